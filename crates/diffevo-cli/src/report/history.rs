//! What a page is drawn from.

use de_evaluate::{Record, Records, Variable};
use diffevo::engine::{Constraint, Fitness};

/// The course of a search.
#[derive(Debug)]
pub struct History<'a> {
    /// In the order of a point's coordinates.
    pub variables: &'a [Variable],
    /// In the order of a row's values.
    pub constraints: &'a [Constraint],
    /// Whether the greatest value was sought.
    pub is_maximizing: bool,
    /// The seed of the search.
    pub seed: u64,
    /// The known points, and then the evaluations in the order of asking.
    pub rows: Vec<Row<'a>>,
    /// The point that the search reported, if that need not be the best row.
    pub answer: Option<Answer<'a>>,
}

/// One point of a [`History`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// Its place among the evaluations, from 1. It is 0 for a known point.
    pub number: u64,
    /// The value of each variable.
    pub point: &'a [f64],
    /// The cost and the violation.
    pub fitness: Fitness,
    /// The signed value of each constraint.
    pub values: &'a [f64],
    /// A remark, or why the evaluation failed.
    pub note: &'a str,
}

/// The point that a search reported.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    /// The point, with the means of its repeats.
    pub mean: Row<'a>,
    /// How many evaluations the cost is the mean of.
    pub repeats: u64,
    /// Their standard deviation.
    pub spread: f64,
}

impl<'a> From<Record<'a>> for Row<'a> {
    fn from(Record { number, point, fitness, values, note, .. }: Record<'a>) -> Self {
        Self { number, point, fitness, values, note }
    }
}

impl<'a> From<&'a Records> for History<'a> {
    fn from(records: &'a Records) -> Self {
        let answer = records.answer();
        Self {
            variables: records.variables(),
            constraints: records.constraints(),
            is_maximizing: records.is_maximizing(),
            seed: records.seed(),
            rows: records.known().chain(records.iter()).map(Row::from).collect(),
            answer: answer.map(|it| Answer {
                mean: it.mean.into(),
                repeats: it.repeats,
                spread: it.spread,
            }),
        }
    }
}

impl<'a> History<'a> {
    /// The rows without the known points.
    pub(super) fn evaluations(&self) -> &[Row<'a>] {
        &self.rows[self.rows.partition_point(|row| row.number == 0)..]
    }

    /// What the objective gives.
    pub(super) fn measure(&self) -> &'static str {
        if self.is_maximizing { "value" } else { "cost" }
    }

    /// The rows that were better than all before them.
    pub(super) fn improvements(&self) -> Vec<Row<'a>> {
        let (sign, mut best) = (if self.is_maximizing { -1.0 } else { 1.0 }, Fitness::FAILED);
        let improves = |row: &Row<'_>| {
            let fitness = Fitness::constrained(sign * row.fitness.cost(), row.fitness.violation());
            let improves = fitness.is_valid() && fitness < best;
            best = best.min(fitness);
            improves
        };
        self.rows.iter().copied().filter(improves).collect()
    }
}
