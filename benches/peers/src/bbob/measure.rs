//! What the optimiser sees of a COCO problem, and how its answer is scored.

use coco_rs::suite::Name;
use diffevo::engine::Rng;

/// With e the error of a point and N a standard normal.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Measure {
    /// The cost as it is.
    Exact,
    /// e + 1.5, to six significant digits.
    Printed,
    /// (e + 1.5) (1 + 1e-6 N).
    Jitter,
    /// (e + 1) exp(0.1 N).
    Noisy,
    /// The suite bbob-mixint, in which four fifths of the variables are integers.
    Mixint,
    /// The suite bbob-constrained, with no starting point.
    Constrained,
}

impl Measure {
    /// The suite, its number of functions, and its dimensions.
    pub fn suite(self) -> (Name, u32, &'static [usize]) {
        match self {
            Self::Mixint => (Name::BbobMixint, 24, &[5, 10, 20, 40, 80, 160]),
            Self::Constrained => (Name::BbobConstrained, 54, &[2, 3, 5, 10, 20, 40]),
            _ => (Name::Bbob, 24, &[2, 3, 5, 10, 20, 40]),
        }
    }

    /// Evaluations for each variable.
    pub fn budgets(self) -> Vec<u64> {
        match self {
            Self::Exact => vec![10, 50, 100, 1000, 10_000],
            Self::Constrained => vec![20, 100, 1000],
            _ => vec![100, 1000],
        }
    }

    /// The cost that the optimiser is given.
    pub fn show(self, cost: f64, optimum: f64, rng: &mut Rng) -> f64 {
        let error = cost - optimum;
        match self {
            Self::Printed => format!("{:.5e}", error + 1.5).parse().expect("this is a number"),
            Self::Jitter => (error + 1.5) * (1.0 + 1e-6 * rng.normal()),
            Self::Noisy => (error + 1.0) * (0.1 * rng.normal()).exp(),
            _ => cost,
        }
    }

    /// The cost shown at which a run has reached every target, if that can be told.
    pub fn enough(self, optimum: f64) -> f64 {
        match self {
            Self::Printed | Self::Jitter | Self::Noisy => f64::NEG_INFINITY,
            // A little under the last target, so that rounding cannot end a run just short of it.
            _ => optimum + 0.99 * 0.1_f64.powi(self.decades_below_one()),
        }
    }

    /// The share of the targets that `error` reaches. There are five to a decade, from 100 down.
    pub fn score(self, error: f64) -> f64 {
        let targets = 5 * (2 + self.decades_below_one()) + 1;
        let reached = (0..targets).filter(|&step| error <= 10f64.powf(2.0 - 0.2 * f64::from(step)));
        reached.count() as f64 / f64::from(targets)
    }

    fn decades_below_one(self) -> i32 {
        match self {
            Self::Exact | Self::Mixint => 8,
            Self::Constrained => 6,
            _ => 4,
        }
    }
}
