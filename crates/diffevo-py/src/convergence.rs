//! SciPy's test of convergence.

use pyo3::prelude::*;

/// The relative and the absolute tolerance of the members' costs.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Tolerances(f64, f64);

impl Tolerances {
    /// Whether the standard deviation of `costs` is small enough, and SciPy's measure of how near
    /// that is, which reaches 1 with the relative tolerance.
    pub(crate) fn judge(self, costs: impl ExactSizeIterator<Item = f64> + Clone) -> (bool, f64) {
        let (Self(relative, absolute), count) = (self, costs.len() as f64);
        let mean = costs.clone().sum::<f64>() / count;
        let deviation = (costs.map(|cost| (cost - mean).powi(2)).sum::<f64>() / count).sqrt();
        if !deviation.is_finite() {
            return (false, 0.0);
        }
        let share = deviation / (mean.abs() + f64::EPSILON);
        (deviation <= absolute + relative * mean.abs(), relative / (share + f64::EPSILON))
    }
}

#[pyfunction]
pub(crate) fn convergence(costs: Vec<f64>, tolerances: Tolerances) -> (bool, f64) {
    tolerances.judge(costs.into_iter())
}
