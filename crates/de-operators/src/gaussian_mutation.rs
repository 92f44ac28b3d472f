use de_core::{Context, Error, Real, check};

/// Adds `N(0, 1) σ (high - low)` to coordinates.
///
/// Noman and Iba do not say whether its probability holds for each gene or for each offspring.
/// Their results fit [both at once](Self::per_offspring_and_gene).
#[derive(Clone, Copy, Debug)]
pub struct GaussianMutation {
    probability: f64,
    deviation: f64,
    per_gene: bool,
    per_offspring: bool,
}

impl GaussianMutation {
    /// Mutates each coordinate with this probability. σ = `deviation` is a share of the range.
    pub fn per_gene(probability: f64, deviation: f64) -> Self {
        Self { probability, deviation, per_gene: true, per_offspring: false }
    }

    /// Mutates all coordinates with this probability, and otherwise none.
    pub fn per_offspring(probability: f64, deviation: f64) -> Self {
        Self { probability, deviation, per_gene: false, per_offspring: true }
    }

    /// Chooses an offspring with this probability, and then mutates each of its coordinates with
    /// the same probability.
    pub fn per_offspring_and_gene(probability: f64, deviation: f64) -> Self {
        Self { probability, deviation, per_gene: true, per_offspring: true }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::fraction("the probability of mutation", self.probability)?;
        check::non_negative("the deviation of mutation", self.deviation)
    }

    #[inline]
    pub(crate) fn mutate<T: Real>(&self, child: &mut [T], context: &mut Context<'_, T>) {
        let Context { rng, bounds, .. } = context;
        if self.per_offspring && !rng.chance(self.probability) {
            return;
        }
        // Deciding for 64 genes at once saves a branch on each that cannot be predicted.
        for (block, genes) in child.chunks_mut(64).enumerate() {
            let mut chosen = (0..genes.len()).fold(0_u64, |chosen, gene| {
                chosen | u64::from(!self.per_gene || rng.chance(self.probability)) << gene
            });
            while chosen != 0 {
                let gene = chosen.trailing_zeros() as usize;
                let step = rng.normal() * self.deviation * bounds.width(64 * block + gene);
                genes[gene] = genes[gene] + T::narrow(step);
                chosen &= chosen - 1;
            }
        }
    }
}
