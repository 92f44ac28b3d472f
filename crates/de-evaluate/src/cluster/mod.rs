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
    /// If this process has done so before.
    pub fn join() -> Result<Self, Error> {
        let again =
            || Error::environment("MPI is already initialised: join the cluster once", None);
        Ok(Self { link: Link::new().ok_or_else(again)? })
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
        let (rank, mut narrow) = (self.rank(), Vec::new());
        let mut answer = move |point: &[f64]| {
            narrow.clear();
            narrow.extend(point.iter().copied().map(T::narrow));
            match catch_unwind(AssertUnwindSafe(|| objective(&narrow))) {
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

    fn serve(&self, mut answer: impl FnMut(&[f64]) -> Reply) {
        while !self.link.has_left(0) {
            match self.link.receive().1 {
                Message::Point(point) => self.link.send(0, &Message::Reply(answer(&point))),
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
