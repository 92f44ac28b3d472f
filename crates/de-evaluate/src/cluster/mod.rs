mod dispatch;
mod link;
mod reply;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use de_core::{Error, Real, Solution};
use link::{Link, Message};
use reply::Reply;

use crate::{Cause, Outcome, Run};

/// This process's place in an MPI job, as started by `mpirun` or `srun`, or alone.
///
/// Rank 0 searches and journals. Every rank evaluates, rank 0 too, and each point goes to
/// whichever is free. Dropping the cluster waits for the other ranks and finalises MPI.
pub struct Cluster {
    link: Link,
}

impl Cluster {
    /// Initialises MPI.
    ///
    /// # Errors
    /// If this process has done so before, or the MPI library allows it no other threads.
    pub fn join() -> Result<Self, Error> {
        Ok(Self { link: Link::new().map_err(|why| Error::environment(why, None))? })
    }

    /// The number of this process, from 0.
    pub fn rank(&self) -> usize {
        self.link.rank()
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.link.size()
    }

    /// Called by every rank, evaluates the run that rank 0 gets from `start`. Rank 0 is given the
    /// solution, and the others `None`.
    ///
    /// # Errors
    /// On rank 0 alone: that of `start`, those of [`Run::evaluate`], a panic of `objective` on any
    /// rank, or a rank that leaves without taking part. Running evaluations are finished first.
    pub fn evaluate<'a, T: Real, O: Into<Outcome>, E: Into<Cause>>(
        &self,
        start: impl FnOnce() -> Result<Run<'a, T>, Error>,
        mut objective: impl FnMut(&[T]) -> Result<O, E> + Send,
    ) -> Result<Option<Solution<T>>, Error> {
        self.evaluate_numbered(start, move |_, point| objective(point))
    }

    /// Like [`evaluate`](Self::evaluate), for an objective that is also given the
    /// [number](crate::Finished::number) of each evaluation.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn evaluate_numbered<'a, T: Real, O: Into<Outcome>, E: Into<Cause>>(
        &self,
        start: impl FnOnce() -> Result<Run<'a, T>, Error>,
        mut objective: impl FnMut(u64, &[T]) -> Result<O, E> + Send,
    ) -> Result<Option<Solution<T>>, Error> {
        let (rank, mut narrow) = (self.rank(), Vec::new());
        let mut answer = move |number, point: &[f64]| {
            narrow.clear();
            narrow.extend(point.iter().copied().map(T::narrow));
            match catch_unwind(AssertUnwindSafe(|| objective(number, &narrow))) {
                Ok(result) => result.map(Into::into).map_err(Into::into),
                Err(_) => Err("it panicked".into()),
            }
        };
        if rank > 0 {
            self.serve(&mut answer);
            return Ok(None);
        }
        let solution = start().and_then(|run| dispatch::lead(&self.link, run, answer));
        self.link.stop_the_others();
        solution.map(Some)
    }

    fn serve(&self, mut answer: impl FnMut(u64, &[f64]) -> Reply) {
        while !self.link.has_left(0) {
            match self.link.receive().1 {
                Message::Point(number, x) => self.link.send(0, &Message::Reply(answer(number, &x))),
                Message::Stop => break,
                Message::Reply(_) | Message::Left => {}
            }
        }
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Cluster");
        fields.field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}
