//! The steps of the loop, in the order in which they run.

use crate::{Context, Part, Points, Population, Real};

/// Places the first members.
pub trait Initializer<T: Real = f64>: Part<T> {
    /// Appends `count` points of the box to `points`.
    fn initialize(&mut self, count: usize, points: &mut Points<T>, context: &mut Context<'_, T>);
}

/// Chooses who breeds in a generation.
pub trait Parents<T: Real = f64>: Part<T> {
    /// Appends the indices of the breeding members to the empty `parents`. Repeats are allowed.
    fn choose(
        &mut self,
        population: &Population<T>,
        parents: &mut Vec<usize>,
        context: &mut Context<'_, T>,
    );
}

/// Makes trials from parents.
pub trait Variation<T: Real = f64>: Part<T> {
    /// Appends the trials of `parents` to `trials`. Each one's [`Origin`](crate::Origin) names
    /// the member that it challenges.
    fn vary(
        &mut self,
        population: &Population<T>,
        parents: &[usize],
        trials: &mut Points<T>,
        context: &mut Context<'_, T>,
    );
}

/// Chooses who survives.
pub trait Survival<T: Real = f64>: Part<T> {
    /// Lets evaluated `trials` into the population.
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        context: &mut Context<'_, T>,
    );
}

/// Changes the population between generations: drops members, or moves them and has them
/// evaluated again.
pub trait Stage<T: Real = f64>: Part<T> {
    /// Runs after each generation. Points appended to the empty `candidates` are evaluated, at
    /// the cost of the budget, and handed to [`absorb`](Self::absorb).
    fn apply(
        &mut self,
        population: &mut Population<T>,
        candidates: &mut Points<T>,
        context: &mut Context<'_, T>,
    );

    /// Like [`apply`](Self::apply), but runs once, on the first population.
    fn apply_first(
        &mut self,
        _population: &mut Population<T>,
        _candidates: &mut Points<T>,
        _context: &mut Context<'_, T>,
    ) {
    }

    /// Why no further generation should start, once that is so.
    fn stop(&self) -> Option<&'static str> {
        None
    }

    /// Takes the evaluated candidates. By default each replaces its target, better or not.
    fn absorb(
        &mut self,
        population: &mut Population<T>,
        candidates: &Points<T>,
        _context: &mut Context<'_, T>,
    ) {
        for candidate in candidates.iter() {
            population.replace(candidate.origin.target(), candidate);
        }
    }
}
