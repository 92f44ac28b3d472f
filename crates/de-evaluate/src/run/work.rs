use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use de_core::{Batch, Fitness, Interrupt, Member, Real};

use super::Constraints;
use super::ledger::{Fault, Ledger};
use crate::{Cause, Outcome};

type Violation<'a, T> = dyn Fn(&[T]) -> f64 + Send + Sync + 'a;

/// The open points of a batch, which any number of workers take one at a time.
pub(crate) struct Work<'w, 'a, T> {
    points: Batch<'w, T>,
    next: AtomicUsize,
    interrupt: Interrupt,
    constraints: &'w Constraints<'a, T>,
    violation: Option<&'w Violation<'a, T>>,
    ledger: Mutex<&'w mut Ledger<'a>>,
}

impl<'w, 'a, T: Real> Work<'w, 'a, T> {
    pub(super) fn new(
        points: Batch<'w, T>,
        interrupt: Interrupt,
        constraints: &'w Constraints<'a, T>,
        violation: Option<&'w Violation<'a, T>>,
        ledger: &'w mut Ledger<'a>,
    ) -> Self {
        Self {
            points,
            next: AtomicUsize::new(0),
            interrupt,
            constraints,
            violation,
            ledger: Mutex::new(ledger),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    /// A point that nobody has taken, with its index; none once the run must end.
    pub(crate) fn take(&self) -> Option<(usize, &'w [T])> {
        if self.interrupt.due().is_some() {
            return None;
        }
        let index = self.next.fetch_add(1, Ordering::Relaxed);
        (index < self.len()).then(|| (index, self.points.point(index)))
    }

    /// The journal's number for the point at `index`.
    #[cfg(any(feature = "mpi", feature = "threads"))]
    pub(crate) fn number(&self, index: usize) -> u64 {
        self.ledger().number(index)
    }

    /// Takes the result of the point at `index`.
    pub(crate) fn give(&self, index: usize, result: Result<Outcome, Cause>) {
        let checked = result.and_then(|it| Ok(self.constraints.check(&it).map(|()| it)?));
        let goes_on = match checked {
            Ok(outcome) => self.enter(index, &outcome),
            Err(cause) => {
                self.ledger().fault.get_or_insert(Fault::Objective(cause));
                false
            }
        };
        if !goes_on {
            self.halt();
        }
    }

    /// Evaluates points until none is left. The objective is also given the index of each.
    pub(crate) fn work_through<O: Into<Outcome>, E: Into<Cause>>(
        &self,
        mut objective: impl FnMut(usize, &[T]) -> Result<O, E>,
    ) {
        while let Some((index, point)) = self.take() {
            self.give(index, objective(index, point).map(Into::into).map_err(Into::into));
        }
    }

    /// Ends the run for a cause that is not the objective's.
    #[cfg(feature = "mpi")]
    pub(crate) fn fail(&self, cause: impl Into<Cause>) {
        self.ledger().fault.get_or_insert(Fault::Environment(cause.into()));
        self.halt();
    }

    /// Hands out no more points.
    pub(crate) fn halt(&self) {
        self.next.store(self.len(), Ordering::Relaxed);
    }

    /// Says whether the run can go on.
    fn enter(&self, index: usize, outcome: &Outcome) -> bool {
        let point = self.points.point(index);
        let Some((mut fitness, values)) = self.constraints.judge(point, outcome) else {
            return false;
        };
        if let Some(violation) = self.violation {
            fitness = Fitness::constrained(fitness.cost(), fitness.violation() + violation(point));
        }
        self.ledger().enter(index, Member::new(point, fitness).with_values(&values), outcome.note())
    }

    fn ledger(&self) -> MutexGuard<'_, &'w mut Ledger<'a>> {
        // After a watcher's panic, the evaluations still running are worth journalling.
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
