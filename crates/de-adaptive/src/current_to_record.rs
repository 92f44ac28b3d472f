use de_core::{Context, Member, Mutant, Mutation, Part, Population, Real, Rng, Target};

use crate::successes::{Tally, holds_its_own};

const RANK_PRESSURE: f64 = 3.0;

/// L-SRTDE's mutation: `x + F (b - x) + F (a - t)`. It keeps a record of the best points ever
/// accepted, as many as there are members, and so suits a survival that forgets good members.
///
/// t is uniform in the record, and b among its best `max(2, 0.7 N exp(-7 s))`, where s is the last
/// generation's success rate. a is the member of rank ρ with odds `exp(-3 ρ / N)`.
///
/// Source: Stanovov and Semenkin, 2024.
#[derive(Clone, Debug)]
#[doc(alias("L-SRTDE", "top population"))]
pub struct CurrentToRecord<T = f64> {
    record: Population<T>,
    elite: Vec<usize>,
    ranking: Vec<usize>,
    tally: Tally,
}

impl<T: Real> CurrentToRecord<T> {
    /// A mutation whose record starts as the first population.
    pub fn new() -> Self {
        Self { record: Population::new(0), elite: vec![], ranking: vec![], tally: Tally::default() }
    }

    /// The best points accepted, followed by those accepted in this generation.
    pub fn record(&self) -> &Population<T> {
        &self.record
    }

    /// Inverts the distribution function of the ranks.
    fn draw_by_rank(&self, rng: &mut Rng) -> usize {
        let depth = -libm::log1p(rng.uniform() * libm::expm1(-RANK_PRESSURE)) / RANK_PRESSURE;
        self.ranking[((depth * self.ranking.len() as f64) as usize).min(self.ranking.len() - 1)]
    }
}

impl<T: Real> Default for CurrentToRecord<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Real> Part<T> for CurrentToRecord<T> {
    fn min_population(&self) -> usize {
        4
    }

    fn begin_generation(&mut self, population: &Population<T>, _: &mut Context<'_, T>) {
        let members = population.len();
        if self.record.len() < members {
            self.record = population.clone();
            self.record.reserve(2 * members);
        }
        self.record.keep_best(members);
        let share = 0.7 * libm::exp(-7.0 * self.tally.take_rate());
        self.record.rank(((share * members as f64) as usize).max(2), &mut self.elite);
        population.rank(members, &mut self.ranking);
    }

    fn learn(&mut self, trial: Member<'_, T>, members: &Population<T>, _: &mut Context<'_, T>) {
        let success = holds_its_own(trial, members);
        self.tally.count(success);
        if success {
            self.record.push(trial);
        }
    }
}

impl<T: Real> Mutation<T> for CurrentToRecord<T> {
    fn donor_count(&self) -> usize {
        0
    }

    fn mutate<'a>(
        &'a mut self,
        target: Target<'a, T>,
        _: &[usize],
        scale: f64,
        context: &mut Context<'_, T>,
    ) -> Mutant<'a, T> {
        // Indices must differ even when they point into different populations, as in the authors'
        // program.
        let rng = &mut *context.rng;
        let best = other_than(&[target.index], || self.elite[rng.below(self.elite.len())]);
        let ranked = other_than(&[best], || self.draw_by_rank(rng));
        let recorded = other_than(&[best, ranked], || rng.below(self.ranking.len()));
        let x = target.point();
        let difference = (scale, target.population.point(ranked), self.record.point(recorded));
        Mutant::two_differences(x, (scale, self.record.point(best), x), difference)
    }
}

fn other_than(taken: &[usize], mut draw: impl FnMut() -> usize) -> usize {
    loop {
        let slot = draw();
        if !taken.contains(&slot) {
            return slot;
        }
    }
}
