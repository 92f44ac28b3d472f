//! The one rule by which every verdict is reached.

use std::fmt;

use anyhow::Result;
use de_experiment::Sample;
use de_experiment::report::Cell;
use de_stats::{Moments, Significance, Summary, a12, student_t, van_elteren, welch_t};

const LEVEL: f64 = 0.01;
const NEGLIGIBLE_SHARE: f64 = 0.01;
const GREATEST_RATIO: f64 = 10.0;

pub(super) const STATEMENT: &str = "The rule: two results differ if a two-sided test gives p < \
    0.01. A published figure is reproduced if ours equals it to 1% or to the function's rounding, \
    or if ours does not differ from it by Student's test and our runs come within a factor of 10 \
    of it. A claim that one algorithm beats another is reproduced if their runs, ranked within \
    each problem, differ that way by the rank-sum test, and a published p-value if the paper's \
    test finds that difference in our runs. A figure that we measured on a generated problem, or \
    that cannot be read or measured, is not comparable.";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Reproduced,
    NotReproduced,
    NotComparable,
}

impl Verdict {
    fn of(holds: bool) -> Self {
        if holds { Self::Reproduced } else { Self::NotReproduced }
    }

    /// Judges the claim that the first of two tested samples is the lower.
    pub(super) fn of_test(test: Significance) -> Self {
        Self::of(test.p_value() < LEVEL && test.direction().is_lt())
    }

    pub(super) fn if_comparable(self, comparable: bool) -> Self {
        if comparable { self } else { Self::NotComparable }
    }

    pub(super) fn mark(self) -> char {
        match self {
            Self::Reproduced => '✓',
            Self::NotReproduced => '✗',
            Self::NotComparable => '○',
        }
    }

    pub(super) fn tint(self, cell: Cell) -> Cell {
        match self {
            Self::Reproduced => cell.good(),
            Self::NotReproduced => cell.bad(),
            Self::NotComparable => cell.muted(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::NotComparable => "not comparable",
        })
    }
}

/// A number that a paper prints.
#[derive(Clone, Copy, Debug)]
pub(super) struct Figure {
    value: f64,
    scatter: Scatter,
    rounding: f64,
}

#[derive(Clone, Copy, Debug)]
enum Scatter {
    Published(Moments),
    /// The paper's runs are taken to vary as much as ours.
    LikeOurs {
        runs: usize,
    },
}

impl Figure {
    pub(super) fn with_deviation(published: Moments) -> Self {
        Self { value: published.mean(), scatter: Scatter::Published(published), rounding: 0.0 }
    }

    pub(super) fn without_deviation(value: f64, runs: usize) -> Self {
        Self { value, scatter: Scatter::LikeOurs { runs }, rounding: 0.0 }
    }

    /// Sets the difference that the arithmetic of the function can make.
    pub(super) fn rounding(self, rounding: f64) -> Self {
        Self { rounding, ..self }
    }

    /// Judges a number that has no sampling error.
    pub(super) fn judge_exactly(&self, ours: f64) -> Verdict {
        let negligible = self.rounding.max(NEGLIGIBLE_SHARE * self.value.abs());
        Verdict::of((ours - self.value).abs() <= negligible)
    }

    /// Judges a mean by our `runs`.
    pub(super) fn judge(&self, runs: &[f64]) -> Result<Verdict> {
        self.judge_centre(runs, Summary::mean)
    }

    /// Judges a median, which is taken to be as uncertain as a mean.
    pub(super) fn judge_median(&self, runs: &[f64]) -> Result<Verdict> {
        self.judge_centre(runs, Summary::median)
    }

    fn judge_centre(&self, runs: &[f64], centre: fn(&Summary) -> f64) -> Result<Verdict> {
        let summary = Summary::of(runs)?;
        let ours = |deviation| Moments::new(centre(&summary), deviation, runs.len());
        let test = match self.scatter {
            // Pooling lets the paper's deviation give the test power when our runs are few.
            Scatter::Published(published) => student_t(ours(summary.deviation())?, published),
            Scatter::LikeOurs { runs } => {
                // Both standard errors rest on our deviation, so both go on our side of the test.
                let widening = (1.0 + summary.count() as f64 / runs as f64).sqrt();
                welch_t(ours(widening * summary.deviation())?, Moments::new(self.value, 0.0, 2)?)
            }
        };
        // One wild run inflates a deviation so much that the test alone would accept anything.
        let reach = summary.min() / GREATEST_RATIO..=summary.max() * GREATEST_RATIO;
        let agrees = test.p_value() >= LEVEL && reach.contains(&self.value);
        Ok(if agrees { Verdict::Reproduced } else { self.judge_exactly(centre(&summary)) })
    }
}

/// Whether a challenger's results are lower than a baseline's, on one problem or several.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contest {
    /// The share of pairs of runs that the challenger wins, a tie counting half.
    wins: f64,
    test: Significance,
}

impl Contest {
    /// Takes the challenger's and the baseline's results for each problem.
    pub(super) fn of(problems: impl IntoIterator<Item = (Vec<f64>, Vec<f64>)>) -> Result<Self> {
        // To seven digits, runs that end in the same minimum tie.
        let rounded = |results: Vec<f64>| results.into_iter().map(coarse).collect::<Vec<_>>();
        let problems: Vec<_> =
            problems.into_iter().map(|(ours, theirs)| (rounded(ours), rounded(theirs))).collect();
        let wins = problems.iter().map(|(ours, theirs)| a12(theirs, ours));
        let wins = wins.sum::<Result<f64, _>>()? / problems.len() as f64;
        Ok(Self { wins, test: van_elteren(&problems)? })
    }

    fn differs(self) -> bool {
        self.test.p_value() < LEVEL
    }

    pub(super) fn verdict(self) -> Verdict {
        Verdict::of_test(self.test)
    }

    /// For tables that explore: tinted only if the two differ, either way.
    pub(super) fn cell(self) -> Cell {
        let cell = Cell::from(self.to_string());
        if self.differs() { self.verdict().tint(cell) } else { cell }
    }
}

/// The evaluations that each run took to its target, for a [`Contest`]: a failed run ranks last.
pub(super) fn evaluations_to_target(sample: &Sample) -> Vec<f64> {
    let runs = sample.runs().iter();
    runs.map(|run| run.solved_at().map_or(f64::INFINITY, |count| count as f64)).collect()
}

/// `value` to the 24 leading bits of its mantissa.
fn coarse(value: f64) -> f64 {
    f64::from_bits(value.to_bits() >> 29 << 29)
}

impl fmt::Display for Contest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "wins {:.0}% of pairs, ", 100.0 * self.wins)?;
        match self.test.p_value() {
            p if p >= 0.001 => write!(formatter, "p = {p:.3}"),
            p if p >= 1e-99 => write!(formatter, "p = {p:.0e}"),
            _ => write!(formatter, "p < 1e-99"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{NotReproduced, Reproduced};
    use super::*;

    fn moments(mean: f64, deviation: f64) -> Moments {
        Moments::new(mean, deviation, 25).unwrap()
    }

    /// 25 runs with this mean and deviation.
    fn runs(mean: f64, deviation: f64) -> Vec<f64> {
        [[mean - deviation; 12], [mean + deviation; 12]]
            .concat()
            .into_iter()
            .chain([mean])
            .collect()
    }

    #[test]
    fn a_figure_fails_when_it_differs() {
        let figure = Figure::with_deviation(moments(100.0, 10.0));
        let verdict = |runs: &[f64]| figure.judge(runs).unwrap();
        // The critical difference is 2.68 times the standard error of 2.83.
        let found = [verdict(&runs(107.0, 10.0)), verdict(&runs(108.0, 10.0))];
        assert_eq!(found, [Reproduced, NotReproduced]);
        // For two runs it is 2.79 times 7.35.
        assert_eq!(
            [verdict(&[113.0, 127.0]), verdict(&[114.0, 128.0])],
            [Reproduced, NotReproduced]
        );
    }

    #[test]
    fn a_wild_run_does_not_excuse_runs_that_are_all_far_off() {
        let figure = Figure::with_deviation(moments(1.0, 1.0));
        let verdict = |usual| figure.judge(&[&[usual; 24][..], &[1e9]].concat()).unwrap();
        assert_eq!([verdict(9.0), verdict(11.0)], [Reproduced, NotReproduced]);
    }

    #[test]
    fn a_negligible_difference_passes_however_significant() {
        let verdict = |figure: Figure, mean| figure.judge(&runs(mean, 0.0)).unwrap();
        let hundred = Figure::with_deviation(moments(100.0, 0.0));
        assert_eq!([verdict(hundred, 100.9), verdict(hundred, 101.1)], [Reproduced, NotReproduced]);
        let zero = Figure::without_deviation(0.0, 1).rounding(1e-13);
        assert_eq!([verdict(zero, 1e-14), verdict(zero, 1e-12)], [Reproduced, NotReproduced]);
    }

    #[test]
    fn a_figure_without_a_deviation_is_as_uncertain_as_its_few_runs() {
        // The standard error is 10 √(1/25 + 1/4) = 5.39, and the critical t is 2.80.
        let verdict = |mean| Figure::without_deviation(100.0, 4).judge(&runs(mean, 10.0)).unwrap();
        assert_eq!([verdict(115.0), verdict(115.2)], [Reproduced, NotReproduced]);
    }

    #[test]
    fn a_contest_adds_up_small_wins_whatever_the_scale_of_each_problem() {
        let win = |power| {
            let scale = 10.0_f64.powi(power);
            (vec![scale, 2.0 * scale], vec![3.0 * scale, f64::INFINITY])
        };
        assert_eq!(Contest::of([win(0)]).unwrap().verdict(), NotReproduced);
        assert_eq!(Contest::of((0..6).map(win)).unwrap().verdict(), Reproduced);
        let losses = (0..6).map(win).map(|(ours, theirs)| (theirs, ours));
        assert_eq!(Contest::of(losses).unwrap().verdict(), NotReproduced);
    }
}
