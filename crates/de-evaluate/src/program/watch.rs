use std::process::ExitStatus;
use std::time::{Duration, Instant};

use de_core::Cancellation;

use super::failure::Cause;
use super::process::{ended_by_request, poll};

/// How long after the program this process may get the same request to end.
const SIGNAL_LAG: Duration = Duration::from_millis(200);

/// What ends one evaluation early.
pub(super) struct Watch<'a> {
    start: Instant,
    timeout: Option<Duration>,
    cancellation: &'a Cancellation,
}

impl<'a> Watch<'a> {
    pub(super) fn new(timeout: Option<Duration>, cancellation: &'a Cancellation) -> Self {
        Self { start: Instant::now(), timeout, cancellation }
    }

    pub(super) fn check(&self) -> Result<(), Cause> {
        match self.timeout {
            _ if self.cancellation.is_cancelled() => Err(Cause::Cancelled),
            Some(timeout) if self.start.elapsed() >= timeout => Err(Cause::Timeout(timeout)),
            _ => Ok(()),
        }
    }

    /// Why a program ended without an answer. A batch system that ends a job signals all of its
    /// processes, and the point that was being evaluated is not to blame for that.
    pub(super) fn blame(&self, status: ExitStatus) -> Cause {
        let patience = if ended_by_request(status) { SIGNAL_LAG } else { Duration::ZERO };
        if poll(patience, || self.cancellation.is_cancelled()) {
            Cause::Cancelled
        } else {
            Cause::Exit(status)
        }
    }
}
