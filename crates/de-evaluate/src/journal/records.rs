use std::fs::File;
use std::path::Path;

use de_core::Fitness;

use super::header::{Header, Leg};
use super::parse::parse;
use crate::{FileError, FileFault, Variable};

/// The contents of a journal, in the order in which the points were asked for.
#[derive(Clone, Debug)]
pub struct Records {
    pub(super) header: Header,
    /// The latest.
    pub(super) leg: Leg,
    /// Sorted by number.
    pub(super) rows: Vec<Row>,
    /// In the order of the file.
    pub(super) coordinates: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) number: u64,
    pub(super) line: u64,
    /// Where its point starts among the coordinates.
    pub(super) start: usize,
    pub(super) fitness: Fitness,
    pub(super) note: Box<str>,
}

/// One evaluation of a journal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// Its place among the points asked for, from 1. An interrupted batch can leave gaps.
    pub number: u64,
    /// The point.
    pub point: &'a [f64],
    /// The value that the objective gave, also when maximising, and the violation.
    pub fitness: Fitness,
    /// A remark, or why the evaluation failed.
    pub note: &'a str,
}

impl Records {
    /// Reads the journal at `path` without changing it, even while a search appends to it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let file =
            File::open(path).map_err(|cause| FileError::io(path, "open the journal", cause))?;
        let message = "this is no journal yet: it is empty, or ends within its header";
        let parsed = parse(file, path)?;
        Ok(parsed.ok_or_else(|| FileError::new(path, FileFault::NotAJournal, message))?.records)
    }

    /// The variables, in the order of a point's coordinates.
    pub fn variables(&self) -> &[Variable] {
        &self.header.variables
    }

    /// The seed of the latest search that wrote to the journal.
    pub fn seed(&self) -> u64 {
        self.leg.seed
    }

    /// Whether the greatest value was sought.
    pub fn is_maximizing(&self) -> bool {
        self.header.maximize
    }

    /// Every evaluation.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Record<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.get(index))
    }

    pub(super) fn get(&self, index: usize) -> Record<'_> {
        let Row { number, start, fitness, ref note, .. } = self.rows[index];
        Record {
            number,
            point: &self.coordinates[start..][..self.variables().len()],
            fitness,
            note,
        }
    }

    /// How many evaluations have a number up to `number`.
    pub(super) fn count_through(&self, number: u64) -> usize {
        self.rows.partition_point(|row| row.number <= number)
    }
}
