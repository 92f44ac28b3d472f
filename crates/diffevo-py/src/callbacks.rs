//! Python functions that the engine calls, at places where it expects no error.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use diffevo::Cancellation;
use numpy::PyArray1;
use pyo3::prelude::*;

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds the first exception of such a function, and ends the run.
#[derive(Clone, Default)]
pub(crate) struct Trap {
    pub(crate) cancellation: Cancellation,
    caught: Arc<Mutex<Option<PyErr>>>,
}

impl Trap {
    /// Calls `function`, unless an exception is waiting.
    pub(crate) fn call<R>(&self, function: impl FnOnce(Python<'_>) -> PyResult<R>) -> Option<R> {
        if lock(&self.caught).is_some() {
            return None;
        }
        let catch = |error| {
            *lock(&self.caught) = Some(error);
            self.cancellation.cancel();
        };
        Python::attach(function).map_err(catch).ok()
    }

    /// Raises the waiting exception.
    #[inline]
    pub(crate) fn check(&self) -> PyResult<()> {
        if !self.cancellation.is_cancelled() {
            return Ok(());
        }
        lock(&self.caught).take().map_or(Ok(()), Err)
    }
}

/// One function that gives the values of all requirements, which the engine asks for one by one.
pub(crate) struct Requirements {
    function: Py<PyAny>,
    trap: Trap,
    /// The latest point, and its values.
    latest: Mutex<(Vec<f64>, Vec<f64>)>,
}

impl Requirements {
    pub(crate) fn new(function: Py<PyAny>, trap: Trap) -> Self {
        Self { function, trap, latest: Mutex::default() }
    }

    pub(crate) fn value(&self, point: &[f64], index: usize) -> f64 {
        let mut latest = lock(&self.latest);
        if latest.0 != point {
            let values = self.trap.call(|py| {
                self.function.bind(py).call1((PyArray1::from_slice(py, point),))?.extract()
            });
            *latest = (point.to_vec(), values.unwrap_or_default());
        }
        latest.1.get(index).copied().unwrap_or(f64::NAN)
    }
}
