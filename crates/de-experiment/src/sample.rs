use std::ops::RangeInclusive;

use de_functions::Problem;
use de_stats::{RunLength, RunLengths, Summary, quantile};

use crate::Run;

/// All runs of one algorithm on one problem. There is at least one.
#[derive(Clone, Debug)]
pub struct Sample {
    pub(crate) algorithm: String,
    pub(crate) problem: Problem,
    pub(crate) runs: Vec<Run>,
    pub(crate) tolerance: f64,
    /// The errors that count as 0.
    pub(crate) solved: Option<RangeInclusive<f64>>,
}

impl Sample {
    /// The algorithm's name.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The runs. Those at the same place in the samples of one problem share their seed.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The final error of each run, with those within the
    /// [tolerance](crate::Experiment::tolerance) or the target as 0.
    pub fn errors(&self) -> Vec<f64> {
        self.errors_at(u64::MAX)
    }

    /// The summary of the [errors](Self::errors), unless one of them is infinite.
    pub fn summary(&self) -> Option<Summary> {
        Summary::of(&self.errors()).ok()
    }

    /// The evaluations until each run was [solved](Run::solved_at) or ended, which give the success
    /// rate and the expected running time.
    pub fn run_lengths(&self) -> RunLengths {
        let attempts = self.runs.iter().map(|run| attempt(run, run.solved_at()));
        RunLengths::new(attempts).expect("a sample has a run")
    }

    /// The mean of the least errors so far, as `(evaluations, error)`. A run that has ended keeps
    /// its final error, and errors count as 0 as in [`errors`](Self::errors).
    pub fn mean_curve(&self) -> Vec<(f64, f64)> {
        self.curve(mean)
    }

    /// Like [`mean_curve`](Self::mean_curve), for the median.
    pub fn median_curve(&self) -> Vec<(f64, f64)> {
        self.curve(|errors| quantile(errors, 0.5).unwrap_or(f64::NAN))
    }

    /// The final errors as tests see them. Without rounding, two algorithms that end in the same
    /// local minimum would differ significantly in their last bits.
    pub(crate) fn rounded_errors(&self) -> Vec<f64> {
        let rounded = |error: f64| (error / self.tolerance).round() * self.tolerance;
        let kept = |error| Some(rounded(error)).filter(|value| value.is_finite()).unwrap_or(error);
        self.errors().into_iter().map(kept).collect()
    }

    fn errors_at(&self, evaluations: u64) -> Vec<f64> {
        let is_solved = |error| self.solved.as_ref().is_some_and(|solved| solved.contains(&error));
        let errors = self.runs.iter().map(|run| run.error_at(evaluations));
        errors.map(|error| if is_solved(error) { 0.0 } else { error }).collect()
    }

    fn curve(&self, average: impl Fn(&[f64]) -> f64) -> Vec<(f64, f64)> {
        let longest = self.runs.iter().max_by_key(|run| run.evaluations());
        let moments = longest.into_iter().flat_map(|run| run.trace.moments());
        moments.map(|moment| (moment as f64, average(&self.errors_at(moment)))).collect()
    }
}

pub(crate) fn attempt(run: &Run, hit: Option<u64>) -> RunLength {
    hit.map_or(RunLength::failure(run.evaluations()), RunLength::success)
}

/// Never NaN: one run without a usable cost makes the mean infinite.
pub(crate) fn mean(errors: &[f64]) -> f64 {
    let infinite = if errors.contains(&f64::INFINITY) { f64::INFINITY } else { f64::NEG_INFINITY };
    Summary::of(errors).map_or(infinite, |summary| summary.mean())
}
