use super::tally::Tally;
use crate::{Bounds, Points, Population, Real, StopReason};

/// A view of a run between two batches, for observers and stop rules.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a, T = f64> {
    pub(super) tally: &'a Tally<T>,
    pub(super) population: Option<&'a Population<T>>,
    pub(super) bounds: &'a Bounds<T>,
    pub(super) stop_reason: Option<StopReason>,
}

impl<'a, T: Real> Progress<'a, T> {
    /// The number of evaluations so far.
    pub fn evaluations(&self) -> u64 {
        self.tally.evaluations
    }

    /// The most evaluations that the run may make, if they are limited.
    pub fn budget(&self) -> Option<u64> {
        Some(self.tally.limit).filter(|&limit| limit != u64::MAX)
    }

    /// The number of generations completed; 0 for the first population.
    pub fn generations(&self) -> u64 {
        self.tally.generations
    }

    /// The best point so far, once there is a valid one.
    pub fn best_point(&self) -> Option<&'a [T]> {
        self.tally.best().map(|best| best.point)
    }

    /// The value that the objective gave at the best point.
    pub fn best_cost(&self) -> Option<f64> {
        self.tally.best().map(|best| best.fitness.cost())
    }

    /// Whether a point that meets every constraint has been found.
    pub fn is_feasible(&self) -> bool {
        self.tally.best().is_some_and(|best| best.fitness.is_feasible())
    }

    /// The members, if the algorithm has any at the moment. They are as the algorithm sees them:
    /// variables are not decoded, and costs are negated when maximising.
    pub fn population(&self) -> Option<&'a Population<T>> {
        self.population
    }

    /// A copy of the [`population`](Self::population) in the user's terms: each point as it was
    /// evaluated, with the cost that the objective gave.
    pub fn decoded_population(&self) -> Option<Points<T>> {
        let mut members = Points::clone(self.population?);
        members.tolerate(0.0);
        for index in 0..members.len() {
            self.bounds.decode(members.point_mut(index));
            members.fitness_mut()[index] = self.tally.oriented(members.fitness()[index]);
        }
        Some(members)
    }

    /// Why the run ended, if it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    /// The seed that repeats the run.
    pub fn seed(&self) -> u64 {
        self.tally.seed
    }
}
