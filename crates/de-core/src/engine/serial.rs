//! The plainest driver of ask and tell: one point after another on this thread.

use std::convert::Infallible;

use super::Engine;
use crate::error::Cause;
use crate::{Constraint, Error, Fitness, Real, Solution, StopReason};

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
    pub fn try_run<F: Into<Fitness>, E: Into<Cause>>(
        mut self,
        mut objective: impl FnMut(&[T]) -> Result<F, E>,
    ) -> Result<Solution<T>, Error> {
        let (is_armed, dimension) = (self.interrupt.is_armed(), self.bounds().dimension());
        while self.advance() {
            if self.queue.told() > 0 {
                // Some points were told by hand, and the loop below would evaluate them again.
                return self.run_numbered(|point, _| objective(point).map(Into::into));
            }
            let mut halt = None;
            let mut done = 0;
            let (coordinates, fitness) = self.queue.oldest_mut().asked_mut().split_fitness();
            for slot in fitness {
                if is_armed && let Some(reason) = self.interrupt.due() {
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
            self.close_batch(done, halt)?;
        }
        self.solution()
    }

    /// Like [`try_run`](Self::try_run), for an objective that returns the cost and writes the
    /// signed value of each [declared constraint](super::EngineBuilder::constraints). A value that
    /// it leaves unset is NaN, which fails the evaluation.
    ///
    /// # Errors
    /// As for [`try_run`](Self::try_run).
    pub fn try_run_constrained<E: Into<Cause>>(
        mut self,
        mut objective: impl FnMut(&[T], &mut [f64]) -> Result<f64, E>,
    ) -> Result<Solution<T>, Error> {
        let (constraints, declared) = (self.screen.constraints.clone(), self.screen.declared());
        let mut judge = |point: &[T], values: &mut [f64]| {
            let cost = objective(point, values)?;
            Ok::<_, E>(Fitness::constrained(cost, Constraint::violation(&constraints, values)))
        };
        while self.advance() {
            if self.queue.told() > 0 {
                return self.run_numbered(judge);
            }
            let (asked, mut done, mut halt) = (self.queue.oldest_mut().asked_mut(), 0, None);
            while done < asked.len() && halt.is_none() {
                let (point, values) = asked.split_values(done);
                let values = &mut values[..declared];
                match self.interrupt.due().map_or_else(|| Ok(judge(point, values)), Err) {
                    Ok(Ok(fitness)) => {
                        asked.fitness_mut()[done] = self.tally.oriented(fitness);
                        done += 1;
                    }
                    Ok(Err(cause)) => halt = Some(Err(cause)),
                    Err(reason) => halt = Some(Ok(reason)),
                }
            }
            self.close_batch(done, halt)?;
        }
        self.solution()
    }

    /// The general form of the loops above, which is slower.
    #[cold]
    fn run_numbered<E: Into<Cause>>(
        mut self,
        mut objective: impl FnMut(&[T], &mut [f64]) -> Result<Fitness, E>,
    ) -> Result<Solution<T>, Error> {
        let mut values = vec![f64::NAN; self.screen.declared()];
        self.ask_again();
        while let Some((number, point)) = self.ask_numbered() {
            values.fill(f64::NAN);
            match objective(point, &mut values) {
                Ok(fitness) => self.tell_numbered(number, fitness, &values)?,
                Err(cause) => self.close_batch(0, Some(Err(cause)))?,
            }
        }
        self.solution()
    }

    /// Moves on from the oldest batch, or ends the run after the first `done` points of it.
    #[inline]
    fn close_batch<E: Into<Cause>>(
        &mut self,
        done: usize,
        halt: Option<Result<StopReason, E>>,
    ) -> Result<(), Error> {
        let Some(halt) = halt else {
            self.close_oldest();
            return Ok(());
        };
        self.tally.record(self.queue.oldest().asked(), 0..done, true);
        self.end(*halt.as_ref().unwrap_or(&StopReason::Error));
        halt.map(drop).map_err(|cause| Error::objective(cause, self.salvage()))
    }
}
