use std::time::Duration;

use de_core::Cancellation;

use crate::clock::{Stopwatch, poll};
use crate::failure::Cause;

/// What ends one evaluation early.
pub(crate) struct Watch<'a> {
    stopwatch: Stopwatch,
    timeout: Option<Duration>,
    cancellation: Option<&'a Cancellation>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(timeout: Option<Duration>, cancellation: Option<&'a Cancellation>) -> Self {
        Self { stopwatch: Stopwatch::start(), timeout, cancellation }
    }

    pub(crate) fn elapsed(&mut self) -> Duration {
        self.stopwatch.elapsed()
    }

    pub(crate) fn check(&mut self) -> Result<(), Cause> {
        let elapsed = self.elapsed();
        match self.timeout {
            _ if self.is_cancelled_within(Duration::ZERO) => Err(Cause::Cancelled),
            Some(timeout) if elapsed >= timeout => Err(Cause::Timeout(timeout)),
            _ => Ok(()),
        }
    }

    pub(crate) fn is_cancelled_within(&self, patience: Duration) -> bool {
        self.cancellation.is_some_and(|it| poll(patience, || it.is_cancelled()))
    }
}
