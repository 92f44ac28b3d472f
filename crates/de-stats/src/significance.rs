use std::cmp::Ordering;
use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

/// The outcome of a test of whether two samples differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Significance {
    statistic: f64,
    p_value: f64,
    direction: Ordering,
}

impl Significance {
    /// `excess` is positive if the first sample tends to be the greater.
    pub(crate) fn new(statistic: f64, p_value: f64, excess: f64) -> Self {
        let direction = excess.partial_cmp(&0.0).unwrap_or(Ordering::Equal);
        let p_value = if direction.is_eq() { 1.0 } else { p_value.min(1.0) };
        Self { statistic, p_value, direction }
    }

    /// The test's statistic. Each test says which that is.
    pub fn statistic(&self) -> f64 {
        self.statistic
    }

    /// The chance of a difference at least this large, in either direction, if there is really
    /// none. It is never NaN.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// Whether the first sample tends to be less or greater than the second, significantly or not.
    pub fn direction(&self) -> Ordering {
        self.direction
    }
}

/// The chance that a standard normal value lies farther than `distance` from 0.
pub(crate) fn normal_tails(distance: f64) -> f64 {
    erfc(distance / SQRT_2)
}
