//! The plainest driver of ask and tell: one point after another on this thread.

use std::convert::Infallible;

use super::{Engine, shown};
use crate::{Error, Fitness, Real, Solution, StopReason};

impl<T: Real> Engine<'_, T> {
    /// Asks and tells until the run ends, with `objective` giving a cost or a [`Fitness`].
    ///
    /// # Errors
    /// [`Error::NoValidPoint`] if no evaluation gave a finite cost.
    pub fn run<F: Into<Fitness>>(
        self,
        mut objective: impl FnMut(&[T]) -> F,
    ) -> Result<Solution<T>, Error> {
        self.try_run(|point| Ok::<F, Infallible>(objective(point)))
    }

    /// Like [`run`](Self::run), for an objective that can fail.
    ///
    /// # Errors
    /// The first error of the objective ends the run, as an [`Error::Objective`] that carries the
    /// best point so far.
    pub fn try_run<F: Into<Fitness>, E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        mut self,
        mut objective: impl FnMut(&[T]) -> Result<F, E>,
    ) -> Result<Solution<T>, Error> {
        let (armed, dimension) = (self.interrupt.is_armed(), self.bounds.dimension());
        while self.prepare_batch() {
            let mut halt = None;
            let mut done = 0;
            let (coordinates, fitness) = self.batch.split_fitness();
            let coordinates = if self.bounds.has_integers() { &self.shown } else { coordinates };
            for slot in fitness {
                if armed && let Some(reason) = self.interrupt.due() {
                    halt = Some(Ok(reason));
                    break;
                }
                match objective(&coordinates[done * dimension..][..dimension]) {
                    Ok(outcome) => *slot = self.tally.oriented(outcome.into()),
                    Err(cause) => {
                        halt = Some(Err(cause));
                        break;
                    }
                }
                done += 1;
            }
            let Some(halt) = halt else {
                self.advance();
                continue;
            };
            let coordinates = shown(&self.bounds, &self.batch, &self.shown);
            self.tally.record(coordinates, &self.batch.fitness()[..done]);
            self.end(*halt.as_ref().unwrap_or(&StopReason::Error));
            halt.map_err(|cause| Error::objective(cause, self.salvage()))?;
        }
        self.solution()
    }
}
