use de_core::{Context, Error, Parents, Part, Population, Real, Setup, check};

/// Lets the best members and some random others breed (Noman and Iba, section 3).
///
/// The sizes are shares of the current population, rounded down, so the pool follows a population
/// that shrinks. At least one member breeds.
#[derive(Clone, Debug)]
pub struct ParentPool {
    elite_share: f64,
    pool_share: f64,
    order: Vec<usize>,
    is_elite: Vec<bool>,
}

impl ParentPool {
    /// A pool of `pool_share` of the members, in which the best `elite_share` of all members have
    /// a place. The default is the paper's `new(0.25, 0.5)`: P₁ = P/4 and P₂ = P/2 - P₁.
    pub fn new(elite_share: f64, pool_share: f64) -> Self {
        Self { elite_share, pool_share, order: Vec::new(), is_elite: Vec::new() }
    }
}

impl Default for ParentPool {
    fn default() -> Self {
        Self::new(0.25, 0.5)
    }
}

impl<T: Real> Part<T> for ParentPool {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        let Self { elite_share: elite, pool_share: pool, .. } = *self;
        check::that(pool > 0.0 && pool <= 1.0, "pool_share", pool, "above 0 and at most 1")?;
        let requirement = format_args!("from 0 to the pool_share, {pool}");
        check::that((0.0..=pool).contains(&elite), "elite_share", elite, requirement)
    }
}

impl<T: Real> Parents<T> for ParentPool {
    fn choose(
        &mut self,
        population: &Population<T>,
        parents: &mut Vec<usize>,
        context: &mut Context<'_, T>,
    ) {
        let members = population.len();
        // The nudge keeps 0.29 of 100 from being rounded down to 28.
        let count = |share: f64| (share * members as f64 + 1e-9) as usize;
        population.rank(count(self.elite_share), parents);

        self.is_elite.clear();
        self.is_elite.resize(members, false);
        parents.iter().for_each(|&index| self.is_elite[index] = true);
        self.order.clear();
        self.order.extend((0..members).filter(|&index| !self.is_elite[index]));
        while parents.len() < count(self.pool_share).max(1) {
            parents.push(self.order.swap_remove(context.rng.below(self.order.len())));
        }
    }
}
