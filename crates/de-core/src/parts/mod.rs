//! The traits that operators implement, and the values that pass between them.

mod context;
mod differential;
mod generation;
mod mutant;
mod repair;
mod trial;

pub use context::Context;
pub use differential::{Control, Crossover, Donors, Mutation, Target};
pub use generation::{Initializer, Parents, Stage, Survival, Variation};
pub(crate) use mutant::Difference;
pub use mutant::Mutant;
pub use repair::{Escape, Repair};
pub use trial::Trial;

use crate::{Error, Member, Points, Population, Real, Setup};

/// The hooks that every part of an [`Evolution`](crate::Evolution) has. All do nothing by default,
/// so a part without settings or memory needs only `impl<T: Real> Part<T> for Mine {}`.
///
/// A part that holds other parts passes each hook on to them.
pub trait Part<T: Real = f64>: Send {
    /// Checks the settings and allocates, once for a run that starts with `members` members.
    fn prepare(&mut self, _setup: &Setup<T>, _members: usize) -> Result<(), Error> {
        Ok(())
    }

    /// The fewest members that the part can work with.
    fn min_population(&self) -> usize {
        1
    }

    /// Called before the parents of each generation are chosen.
    #[inline]
    fn begin_generation(&mut self, _population: &Population<T>, _context: &mut Context<'_, T>) {}

    /// Called for each evaluated trial before survival, while its target is still a member.
    #[inline]
    fn learn(
        &mut self,
        _trial: Member<'_, T>,
        _population: &Population<T>,
        _context: &mut Context<'_, T>,
    ) {
    }

    /// Calls [`learn`](Self::learn) for each trial, so that a batch costs one dynamic call.
    /// There is no need to override it.
    fn learn_batch(
        &mut self,
        trials: &Points<T>,
        population: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        trials.iter().for_each(|trial| self.learn(trial, population, context));
    }
}
