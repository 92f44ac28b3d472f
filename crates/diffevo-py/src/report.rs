//! The HTML page about a search.

use std::path::{Path, PathBuf};

use diffevo::engine::Fitness;
use diffevo::evaluate::Records;
use diffevo_cli::report::{self, Answer, History, Row};
use numpy::PyReadonlyArray2;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::error::exception;
use crate::history::HEAD;
use crate::settings::Problem;

#[pyfunction]
pub(crate) fn report_journal(journal: PathBuf, path: PathBuf) -> PyResult<()> {
    let records = Records::read(&journal).map_err(exception)?;
    let title = journal.file_name().unwrap_or_default().to_string_lossy();
    save(&title, &History::from(&records), &[], &path)
}

/// `rows` are those of a history, and `answer` is one more with its repeats and their spread.
#[pyfunction]
pub(crate) fn report_history(
    problem: Problem,
    seed: u64,
    rows: PyReadonlyArray2<'_, f64>,
    answer: (Vec<f64>, u64, f64),
    notes: Vec<String>,
    path: PathBuf,
) -> PyResult<()> {
    let (variables, constraints) = (&problem.variables(), &problem.constraints());
    let width = HEAD + variables.len() + constraints.len();
    if rows.as_array().ncols() != width || answer.0.len() != width {
        return Err(PyValueError::new_err(format!("a row must have {width} numbers")));
    }
    let rows = rows.as_slice()?.chunks_exact(width).map(|it| row(it, variables.len())).collect();
    let (mean, repeats, spread) = (row(&answer.0, variables.len()), answer.1, answer.2);
    let (is_maximizing, answer) = (problem.maximize, Some(Answer { mean, repeats, spread }));
    let history = History { variables, constraints, is_maximizing, seed, rows, answer };
    save(&path.file_stem().unwrap_or_default().to_string_lossy(), &history, &notes, &path)
}

fn row(numbers: &[f64], dimension: usize) -> Row<'_> {
    let (point, values) = numbers[HEAD..].split_at(dimension);
    let fitness = Fitness::constrained(numbers[1], numbers[2]);
    Row { number: numbers[0] as u64, point, fitness, values, note: "" }
}

fn save(title: &str, history: &History<'_>, notes: &[String], path: &Path) -> PyResult<()> {
    let mut page = report::page(title, history);
    if !notes.is_empty() {
        page.heading("Notes").list(notes);
    }
    report::save(&page, path).map_err(|error| PyOSError::new_err(format!("{error:#}")))
}
