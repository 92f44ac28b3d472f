use crate::{Error, Fitness, Real, Solution, StopReason};

/// The counts of a run and its best point.
#[derive(Debug)]
pub(super) struct Tally<T> {
    pub(super) seed: u64,
    pub(super) maximize: bool,
    pub(super) limit: u64,
    pub(super) evaluations: u64,
    pub(super) generations: u64,
    /// The number of the evaluation that found the best point, from 1.
    found_at: u64,
    /// As the strategy sees it: negated when maximising.
    best: Fitness,
    best_point: Vec<T>,
}

impl<T: Real> Tally<T> {
    pub(super) fn new(dimension: usize, seed: u64, maximize: bool, limit: u64) -> Self {
        let (best, best_point) = (Fitness::FAILED, vec![T::zero(); dimension]);
        Self {
            seed,
            maximize,
            limit,
            evaluations: 0,
            generations: 0,
            found_at: 0,
            best,
            best_point,
        }
    }

    /// Counts evaluations of the rows of `coordinates`, and keeps the first best of them.
    #[inline]
    pub(super) fn record(&mut self, coordinates: &[T], outcomes: &[Fitness]) {
        let mut winner = None;
        for (index, &fitness) in outcomes.iter().enumerate() {
            if fitness < self.best {
                (self.best, winner) = (fitness, Some(index));
            }
        }
        if let Some(index) = winner {
            let dimension = self.best_point.len();
            self.best_point.copy_from_slice(&coordinates[index * dimension..][..dimension]);
            self.found_at = self.evaluations + index as u64 + 1;
        }
        self.evaluations += outcomes.len() as u64;
    }

    /// Turns the user's fitness into the strategy's, or back.
    #[inline(always)]
    pub(super) fn oriented(&self, fitness: Fitness) -> Fitness {
        if self.maximize { fitness.negated() } else { fitness }
    }

    #[inline]
    pub(super) fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.evaluations)
    }

    pub(super) fn since_improvement(&self) -> u64 {
        self.evaluations - self.found_at
    }

    pub(super) fn has_reached(&self, target: f64) -> bool {
        self.best.is_valid() && self.best <= self.oriented(Fitness::new(target))
    }

    /// The best valid point, with the fitness that the user gave it.
    pub(super) fn best(&self) -> Option<(&[T], Fitness)> {
        self.best.is_valid().then(|| (&self.best_point[..], self.oriented(self.best)))
    }

    pub(super) fn solution(&self, stop_reason: StopReason) -> Result<Solution<T>, Error> {
        let Self { seed, evaluations, generations, found_at, .. } = *self;
        let (point, fitness) = self.best().ok_or(Error::NoValidPoint { evaluations })?;
        let point = point.to_vec();
        Ok(Solution {
            point,
            fitness,
            evaluations,
            generations,
            found_at,
            stop_reason,
            seed,
            notes: vec![],
        })
    }
}
