use crate::Error;
use crate::error::{check_finite, check_ordered, check_parameter};
use crate::moments::mean_and_deviation;

/// The figures by which a table describes a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    count: usize,
    mean: f64,
    deviation: f64,
    min: f64,
    median: f64,
    max: f64,
}

impl Summary {
    /// The summary of at least one finite value.
    pub fn of(sample: &[f64]) -> Result<Self, Error> {
        check_finite(sample)?;
        let (mean, deviation) = mean_and_deviation(sample);
        let sorted = sorted(sample);
        let [min, median, max] = [0.0, 0.5, 1.0].map(|share| interpolate(&sorted, share));
        Ok(Self { count: sample.len(), mean, deviation, min, median, max })
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The arithmetic mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation, dividing by `count - 1`; 0 for a single value.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }

    /// The least value.
    pub fn min(&self) -> f64 {
        self.min
    }

    /// The middle value, or the mean of the middle two.
    pub fn median(&self) -> f64 {
        self.median
    }

    /// The greatest value.
    pub fn max(&self) -> f64 {
        self.max
    }
}

/// The value below which a `share` of the sample lies, from 0 for the least to 1 for the greatest.
///
/// It interpolates linearly between neighbours, as NumPy and R do by default. Next to an infinite
/// value it is that value, and between the two infinities it is NaN.
pub fn quantile(sample: &[f64], share: f64) -> Result<f64, Error> {
    check_ordered(sample)?;
    check_parameter((0.0..=1.0).contains(&share), "the share", share, "from 0 to 1")?;
    Ok(interpolate(&sorted(sample), share))
}

fn sorted(sample: &[f64]) -> Vec<f64> {
    let mut sorted = sample.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

fn interpolate(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below == above { below } else { below * (1.0 - place.fract()) + above * place.fract() }
}
