use std::fmt;

use crate::{Fitness, Real, StopReason};

/// The best point of a run, and how the run went.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<T = f64> {
    pub(super) point: Vec<T>,
    pub(super) fitness: Fitness,
    pub(super) evaluations: u64,
    pub(super) generations: u64,
    pub(super) found_at: u64,
    pub(super) stop_reason: StopReason,
    pub(super) seed: u64,
    pub(super) notes: Vec<String>,
}

impl<T: Real> Solution<T> {
    /// The best point, exactly as it was evaluated.
    pub fn point(&self) -> &[T] {
        &self.point
    }

    /// The value that the objective gave there, also when maximising.
    pub fn cost(&self) -> f64 {
        self.fitness.cost()
    }

    /// Whether the point meets every constraint. If not, it is the least violating one found.
    pub fn is_feasible(&self) -> bool {
        self.fitness.is_feasible()
    }

    /// The sum of the amounts by which the point breaks the constraints.
    pub fn violation(&self) -> f64 {
        self.fitness.violation()
    }

    /// The number of evaluations made.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The number of generations completed, not counting the first population.
    pub fn generations(&self) -> u64 {
        self.generations
    }

    /// The number of the evaluation that found the point, from 1.
    pub fn found_at(&self) -> u64 {
        self.found_at
    }

    /// Why the run ended.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// The seed that repeats the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Remarks for the user, such as that a journal could not be replayed exactly.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds a remark for the user.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// The same solution with `f64` coordinates.
    pub fn widen(self) -> Solution<f64> {
        let Self { point, fitness, evaluations, generations, found_at, stop_reason, seed, notes } =
            self;
        let point = point.into_iter().map(T::widen).collect();
        Solution { point, fitness, evaluations, generations, found_at, stop_reason, seed, notes }
    }
}

impl<T: Real> fmt::Display for Solution<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "cost {:?} at {:?}", self.cost(), self.point)?;
        if !self.is_feasible() {
            write!(formatter, ", infeasible by {:?},", self.violation())?;
        }
        let Self { evaluations, seed, stop_reason, .. } = self;
        write!(formatter, " after {evaluations} evaluations with seed {seed}: {stop_reason}")?;
        self.notes.iter().try_for_each(|note| write!(formatter, "; {note}"))
    }
}
