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
            for (point, slot) in coordinates.chunks_exact(dimension).zip(fitness) {
                if is_armed && let Some(reason) = self.interrupt.due() {
                    halt = Some(Ok(reason));
                    break;
                }
                match objective(point) {
                    Ok(outcome) => *slot = self.tally.oriented(outcome.into()),
                    Err(cause) => {
                        halt = Some(Err(cause));
                        break;
                    }
                }
                done += 1;
            }
            match halt {
                None => self.close_oldest(),
                Some(halt) => self.halt(done, halt)?,
            }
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
        if constraints.is_empty() {
            return self.try_run(|point| objective(point, &mut []));
        }
        let is_armed = self.interrupt.is_armed();
        let mut judge = |point: &[T], values: &mut [f64]| {
            let cost = objective(point, values)?;
            Ok::<_, E>(Fitness::constrained(cost, Constraint::violation(&constraints, values)))
        };
        while self.advance() {
            if self.queue.told() > 0 {
                return self.run_numbered(judge);
            }
            let (mut done, mut halt) = (0, None);
            for (point, slot, values) in self.queue.oldest_mut().asked_mut().rows() {
                if is_armed && let Some(reason) = self.interrupt.due() {
                    halt = Some(Ok(reason));
                    break;
                }
                match judge(point, &mut values[..declared]) {
                    Ok(fitness) => *slot = self.tally.oriented(fitness),
                    Err(cause) => {
                        halt = Some(Err(cause));
                        break;
                    }
                }
                done += 1;
            }
            match halt {
                None => self.close_oldest(),
                Some(halt) => self.halt(done, halt)?,
            }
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
                Err(cause) => self.halt(0, Err(cause))?,
            }
        }
        self.solution()
    }

    /// Ends the run after the first `done` points of the oldest batch.
    #[cold]
    fn halt<E: Into<Cause>>(
        &mut self,
        done: usize,
        halt: Result<StopReason, E>,
    ) -> Result<(), Error> {
        self.tally.record(self.queue.oldest().asked(), 0..done, true);
        self.end(*halt.as_ref().unwrap_or(&StopReason::Error));
        halt.map(drop).map_err(|cause| Error::objective(cause, self.salvage()))
    }
}
