use std::cmp::Ordering;
use std::fmt;

use de_stats::{Significance, a12, holm, mann_whitney, wilcoxon_signed_rank};

use crate::Sample;
use crate::protocol::Protocol;

const WELL_FORMED: &str = "samples are equally long, not empty and free of NaN";

/// The two-sided test that decides whether the final errors of two algorithms differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// The Mann-Whitney (Wilcoxon rank-sum) test, which takes the runs as independent.
    #[default]
    RankSum,
    /// Wilcoxon's signed-rank test, on the pairs of runs that share a seed.
    SignedRank,
}

impl Test {
    pub(crate) fn apply(self, first: &[f64], second: &[f64]) -> Significance {
        match self {
            Self::RankSum => mann_whitney(first, second),
            Self::SignedRank => wilcoxon_signed_rank(first, second),
        }
        .expect(WELL_FORMED)
    }
}

impl fmt::Display for Test {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::RankSum => "Mann-Whitney rank-sum test",
            Self::SignedRank => "Wilcoxon signed-rank test",
        })
    }
}

/// How an algorithm fared against a baseline on one problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Its errors are significantly lower.
    Win,
    /// No difference was shown, which does not show that there is none.
    Tie,
    /// Its errors are significantly higher.
    Loss,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Win => "win",
            Self::Tie => "tie",
            Self::Loss => "loss",
        })
    }
}

/// The [`Test`] of an algorithm against a baseline on one problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    verdict: Verdict,
    p_value: f64,
    corrected_p_value: f64,
    a12: f64,
}

impl Comparison {
    /// Compares each sample with its baseline. The pairs are one family for Holm's correction.
    pub(crate) fn family<'a>(
        pairs: impl Iterator<Item = (&'a Sample, &'a Sample)>,
        protocol: &Protocol,
    ) -> Vec<Self> {
        let test = |(sample, baseline): (&Sample, &Sample)| {
            let (errors, baseline) = (sample.rounded_errors(), baseline.rounded_errors());
            (protocol.test.apply(&errors, &baseline), a12(&baseline, &errors).expect(WELL_FORMED))
        };
        let tests: Vec<_> = pairs.map(test).collect();
        let p_values: Vec<_> = tests.iter().map(|(test, _)| test.p_value()).collect();
        let corrected = holm(&p_values).expect("tests give p-values from 0 to 1");
        let judge = |((test, a12), corrected_p_value): ((Significance, f64), f64)| {
            let verdict = match test.direction() {
                Ordering::Less if corrected_p_value <= protocol.level => Verdict::Win,
                Ordering::Greater if corrected_p_value <= protocol.level => Verdict::Loss,
                _ => Verdict::Tie,
            };
            Self { verdict, p_value: test.p_value(), corrected_p_value, a12 }
        };
        tests.into_iter().zip(corrected).map(judge).collect()
    }

    /// The verdict, from the corrected p-value.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The p-value of this problem alone.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// The p-value after Holm's correction over all problems, for this pair of algorithms.
    pub fn corrected_p_value(&self) -> f64 {
        self.corrected_p_value
    }

    /// The chance that a run of the algorithm ends lower than one of the baseline, a tie counting
    /// half.
    pub fn a12(&self) -> f64 {
        self.a12
    }
}
