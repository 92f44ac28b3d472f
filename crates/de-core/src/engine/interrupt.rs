use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::StopReason;

/// A switch that ends a run from another thread or a signal handler. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every run that watches this switch, once its running evaluations return.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A run is cancelled when the flag is set.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// The stop rules that do not wait for the end of a batch: time and cancellation.
///
/// Whoever evaluates a batch checks it before each evaluation and, once it is due, hands in what
/// is finished with [`Engine::tell_partial`](crate::Engine::tell_partial).
#[derive(Clone, Debug)]
pub struct Interrupt {
    pub(super) deadline: Option<Instant>,
    pub(super) cancellation: Option<Cancellation>,
}

impl Interrupt {
    /// Why the run must end now, if it must.
    #[inline]
    pub fn due(&self) -> Option<StopReason> {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            Some(StopReason::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(StopReason::Time)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn is_armed(&self) -> bool {
        self.deadline.is_some() || self.cancellation.is_some()
    }
}
