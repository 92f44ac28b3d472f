use de_core::{Batch, Error, Real, check};

use super::Run;
use crate::Outcome;

impl<T: Real> Run<'_, T> {
    /// The points to evaluate next, or `None` once the run has ended. Points that the journal
    /// answers are left out. Asking again gives the same points, until all of them are told.
    pub fn ask(&mut self) -> Option<Batch<'_, T>> {
        self.open_batch().then(|| Batch::new(&self.open_points, self.engine.bounds().dimension()))
    }

    /// Takes the costs or [`Outcome`]s of the asked points, in their order. Those already given to
    /// [`tell_one`](Self::tell_one) stay as they were told.
    ///
    /// # Errors
    /// If no points are waiting, or the number of outcomes or of an outcome's values is wrong; the
    /// run is then unchanged. If the journal cannot be written, the error carries the best point.
    pub fn tell<O: Into<Outcome> + Clone>(&mut self, outcomes: &[O]) -> Result<(), Error> {
        let asked = self.waiting()?;
        if outcomes.len() != asked {
            return Err(Error::wrong_count(asked, outcomes.len()));
        }
        let untold = (0..asked).filter(|&index| !self.ledger.has(index));
        let untold: Vec<_> = untold.map(|index| (index, outcomes[index].clone().into())).collect();
        untold.iter().try_for_each(|(_, outcome)| self.constraints.check(outcome))?;
        self.enter(untold)
    }

    /// Takes the cost or [`Outcome`] of the asked point at `index`, and journals it at once. The
    /// points may be told in any order.
    ///
    /// # Errors
    /// As for [`tell`](Self::tell), and if there is no such point or it is already told.
    pub fn tell_one(&mut self, index: usize, outcome: impl Into<Outcome>) -> Result<(), Error> {
        let asked = self.waiting()?;
        let requirement = format_args!("that of one of the {asked} asked points, not yet told");
        check::that(index < asked && !self.ledger.has(index), "index", index, requirement)?;
        let outcome = outcome.into();
        self.constraints.check(&outcome)?;
        self.enter([(index, outcome)])
    }

    fn waiting(&self) -> Result<usize, Error> {
        Some(self.ledger.open.len()).filter(|&asked| asked > 0).ok_or(Error::NothingAsked)
    }

    /// Enters outcomes by their index, and closes the batch if no more can come.
    pub(super) fn enter(
        &mut self,
        outcomes: impl IntoIterator<Item = (usize, Outcome)>,
    ) -> Result<(), Error> {
        let mut abandoned = false;
        let work = self.work();
        for (index, outcome) in outcomes {
            abandoned |= outcome.fitness().is_none();
            work.give(index, Ok(outcome));
        }
        if abandoned || self.ledger.fault.is_some() || self.ledger.missing == 0 {
            self.close_batch()?;
        }
        Ok(())
    }
}
