use de_core::{Batch, Error, Real, Solution};

use super::Run;
use super::ledger::Fault;
use crate::{Cause, Outcome};

impl<T: Real> Run<'_, T> {
    /// Evaluates one point after another on this thread, until the run ends.
    ///
    /// # Errors
    /// The first error of `objective` or of the journal ends the run, and carries the best point
    /// so far. It is also an error if no evaluation gave a finite cost.
    pub fn evaluate<O: Into<Outcome>, E: Into<Cause>>(
        self,
        mut objective: impl FnMut(&[T]) -> Result<O, E>,
    ) -> Result<Solution<T>, Error> {
        self.drive(|ledger, judge| {
            while let Some((number, point)) = ledger.take() {
                let verdict = judge.judge(point, objective(point));
                ledger.enter(number, verdict);
            }
        })
    }

    /// Like [`evaluate`](Self::evaluate), with an objective that takes a whole batch and gives an
    /// outcome for each point, in their order.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate). A wrong number of outcomes is the objective's error.
    pub fn evaluate_batches<O: Into<Outcome>, E: Into<Cause>>(
        mut self,
        mut objective: impl FnMut(Batch<'_, T>) -> Result<Vec<O>, E>,
    ) -> Result<Solution<T>, Error> {
        self.ledger.take_back();
        self.asked.clear();
        while let Some(batch) = self.ask() {
            let asked = batch.len();
            let cause = match objective(batch) {
                Ok(outcomes) if outcomes.len() == asked => {
                    self.enter(outcomes.into_iter().map(Into::into).enumerate())?;
                    continue;
                }
                Ok(outcomes) => Error::wrong_count(asked, outcomes.len()).into(),
                Err(cause) => cause.into(),
            };
            self.ledger.fail(Fault::Objective(cause));
            break;
        }
        self.finish()
    }
}
