use std::thread;

use de_core::{Error, Real, Solution};

use super::{Run, STACK, Work};
use crate::{Cause, Outcome};

impl<T: Real> Run<'_, T> {
    /// Like [`evaluate`](Self::evaluate), on as many threads as the current `rayon` pool has. Each
    /// takes one point whenever it is free. The result does not depend on their number.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate). Evaluations that are running are finished first.
    pub fn evaluate_parallel<O: Into<Outcome>, E: Into<Cause>>(
        self,
        objective: impl Fn(&[T]) -> Result<O, E> + Sync,
    ) -> Result<Solution<T>, Error> {
        self.share_out(|work| work.work_through(|_, point| objective(point)))
    }

    /// Has `worker` run on each thread of the current pool, for each batch.
    fn share_out(self, worker: impl Fn(&Work<'_, '_, T>) + Sync) -> Result<Solution<T>, Error> {
        self.drive(|work| {
            let share = || {
                let _guard = HaltOnPanic(work);
                worker(work);
            };
            // This thread is one of the workers, so a batch of one point wakes no other.
            rayon::in_place_scope(|scope| {
                for _ in 1..rayon::current_num_threads().min(work.len()) {
                    scope.spawn(|_| share());
                }
                share();
            });
        })
    }

    /// Like [`evaluate_parallel`](Self::evaluate_parallel), in a pool of its own.
    ///
    /// # Errors
    /// Also if `threads` is not from 1 to 4096, or they cannot be started.
    pub fn evaluate_on_threads<O: Into<Outcome>, E: Into<Cause>>(
        self,
        threads: usize,
        objective: impl Fn(&[T]) -> Result<O, E> + Sync,
    ) -> Result<Solution<T>, Error> {
        self.pool(threads)?.install(|| self.evaluate_parallel(&objective))
    }

    /// Like [`evaluate_on_threads`](Self::evaluate_on_threads), for an objective that is also given
    /// the [number](crate::Finished::number) of each evaluation.
    ///
    /// # Errors
    /// As for [`evaluate_on_threads`](Self::evaluate_on_threads).
    pub fn evaluate_numbered<O: Into<Outcome>, E: Into<Cause>>(
        self,
        threads: usize,
        objective: impl Fn(u64, &[T]) -> Result<O, E> + Sync,
    ) -> Result<Solution<T>, Error> {
        self.pool(threads)?.install(|| {
            self.share_out(|work| work.work_through(|index, x| objective(work.number(index), x)))
        })
    }

    fn pool(&self, threads: usize) -> Result<rayon::ThreadPool, Error> {
        de_core::check::that((1..=4096).contains(&threads), "threads", threads, "from 1 to 4096")?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        pool.map_err(|cause| {
            let message = format!("cannot start {threads} threads: {cause}");
            Error::environment(message, self.engine.salvage())
        })
    }
}

/// Keeps the other threads from working through the whole batch before a panic surfaces.
struct HaltOnPanic<'r, 'w, 'a, T: Real>(&'r Work<'w, 'a, T>);

impl<T: Real> Drop for HaltOnPanic<'_, '_, '_, T> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.halt();
        }
    }
}
