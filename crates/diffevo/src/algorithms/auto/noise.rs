//! Estimates the error of the cost, from its digits and from repeated evaluations.

use de_core::Fitness;

/// Costs with more significant digits than this count as not rounded.
const MOST_PRINTED_DIGITS: i32 = 12;
/// The standard deviation of a rounding error, in units of the last digit.
const ROUNDING: f64 = 0.3;
/// Repeats that differ by less than this share are not noise. A sum taken in another order can
/// differ that much.
const LEAST_NOISE: f64 = 1e-13;

/// The error of a cost is `relative` times its size, or `absolute` if that is more.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Noise {
    pub(super) relative: f64,
    pub(super) absolute: f64,
}

impl Noise {
    pub(super) fn at(self, cost: f64) -> f64 {
        (self.relative * cost.abs()).max(self.absolute)
    }

    /// The rounding that these costs show: to a number of significant digits, to a number of
    /// decimals, or to single precision.
    pub(super) fn of_digits(costs: &[f64]) -> Self {
        let places: Vec<_> =
            costs.iter().filter(|it| it.is_normal()).map(|&it| places(it)).collect();
        let Some(last) = places.iter().map(|it| it.1).min().filter(|_| places.len() >= 3) else {
            return Self::default();
        };
        let digits = places.iter().map(|it| it.0 - it.1 + 1).max().unwrap_or(0);
        let longest = places.iter().filter(|it| it.0 - it.1 + 1 == digits).count();
        let finest = places.iter().filter(|it| it.1 == last).count();
        if digits > MOST_PRINTED_DIGITS {
            let is_single = costs.iter().all(|&cost| f64::from(cost as f32) == cost);
            let relative = if is_single { ROUNDING * f64::from(f32::EPSILON) } else { 0.0 };
            Self { relative, absolute: 0.0 }
        } else if finest > longest {
            Self { relative: 0.0, absolute: ROUNDING * libm::exp10(last.into()) }
        } else {
            // The first digit is 3 on average.
            Self { relative: ROUNDING * libm::exp10((1 - digits).into()) / 3.0, absolute: 0.0 }
        }
    }

    /// Updates the estimate from repeats with this `mean` and standard deviation. The noise counts
    /// as relative to the cost, unless the `earlier` repeats show that it does not shrink with the
    /// cost.
    pub(super) fn measure(&mut self, mean: f64, deviation: f64, earlier: Option<(f64, f64)>) {
        let share = (deviation / mean.abs()).min(1.0);
        let Some((first_mean, first_deviation)) = earlier else {
            self.relative = self.relative.max(share);
            return;
        };
        let shrinkage = (mean / first_mean).abs();
        if mean * first_mean <= 0.0
            || shrinkage < 0.3 && deviation > shrinkage.sqrt() * first_deviation
        {
            let absolute =
                if self.absolute > 0.0 { 0.5 * (self.absolute + deviation) } else { deviation };
            *self = Self {
                relative: self.relative.min(first_deviation / first_mean.abs()).min(share),
                absolute,
            };
        } else {
            *self = Self {
                relative: 0.5 * (self.relative + share),
                absolute: self.absolute.min(deviation),
            };
        }
    }
}

/// Whether two evaluations of one point show that the cost is noisy.
pub(super) fn differ(one: Fitness, other: Fitness) -> bool {
    let gap = (one.cost() - other.cost()).abs();
    gap.is_finite() && gap > LEAST_NOISE * one.cost().abs()
}

/// The powers of ten of the first and the last digit in the shortest decimal for `cost`.
fn places(cost: f64) -> (i32, i32) {
    let text = format!("{:e}", cost.abs());
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    let first = power.parse().unwrap_or(0);
    (first, first - digits.len().saturating_sub(2) as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn significant_digits_decimals_and_single_precision_are_told_apart() {
        let error = |costs: &[f64], at: f64| Noise::of_digits(costs).at(at);
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
        assert!(is_near(error(&[123.456, 1.23456, 98765.4], 2.0), 2e-6));
        assert!(is_near(error(&[123.456, 1.234, 98765.432], 2.0), 3e-4));
        assert!(error(&[0.1_f32, 0.7, 3.3].map(f64::from), 1.0) > 1e-8);
        assert_eq!(error(&[0.5, 1.0 / 3.0, 2.0], 1.0), 0.0);
    }
}
