use crate::Error;
use crate::error::{check_count, check_finite, check_parameter};

/// The mean, deviation and size of a sample of at least two values: all that a t-test needs, and
/// often all that a paper prints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    mean: f64,
    deviation: f64,
    count: usize,
}

impl Moments {
    /// The moments of at least two finite values.
    pub fn of(sample: &[f64]) -> Result<Self, Error> {
        check_count("values", sample.len(), 2)?;
        check_finite(sample)?;
        let (mean, deviation) = mean_and_deviation(sample);
        Self::new(mean, deviation, sample.len())
    }

    /// Published figures whose deviation divides by `count - 1`.
    pub fn new(mean: f64, deviation: f64, count: usize) -> Result<Self, Error> {
        check_count("values", count, 2)?;
        check_parameter(mean.is_finite(), "the mean", mean, "finite")?;
        let usable = deviation.is_finite() && deviation >= 0.0;
        check_parameter(usable, "the deviation", deviation, "finite and not negative")?;
        Ok(Self { mean, deviation, count })
    }

    /// Published figures whose deviation divides by `count`.
    pub fn from_population_deviation(
        mean: f64,
        deviation: f64,
        count: usize,
    ) -> Result<Self, Error> {
        Self::new(mean, deviation, count)?;
        Self::new(mean, deviation * (count as f64 / (count - 1) as f64).sqrt(), count)
    }

    /// The arithmetic mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation, dividing by `count - 1`.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The standard deviation of the mean.
    pub fn standard_error(&self) -> f64 {
        self.deviation / (self.count as f64).sqrt()
    }
}

/// For a sample that is finite and not empty. A constant one gives its value and exactly 0.
pub(crate) fn mean_and_deviation(sample: &[f64]) -> (f64, f64) {
    if sample.iter().all(|&value| value == sample[0]) {
        return (sample[0], 0.0);
    }
    // Scaling by a power of two is exact, and keeps the squares of 1e-200 and 1e200 in range.
    const EXPONENT: u64 = 0x7ff << 52;
    let largest = sample.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    let scale = f64::from_bits(largest.to_bits() & EXPONENT);
    let scaled = || sample.iter().map(|value| value / scale);

    let count = sample.len() as f64;
    let mean = scaled().sum::<f64>() / count;
    let squares: f64 = scaled().map(|value| (value - mean) * (value - mean)).sum();
    (mean * scale, (squares / (count - 1.0)).sqrt() * scale)
}
