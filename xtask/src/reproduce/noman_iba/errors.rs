//! Table 1 and Figures 1 to 11: the errors of DE and genDE.

use anyhow::Result;
use de_experiment::Sample;
use de_experiment::report::{Axis, Cell, Plot, Table};
use de_stats::Moments;

use super::published::{Entry, ROWS, TABLE_1};
use super::{Rows, label, lead, moments, scope};
use crate::reproduce::chapter::{Chapter, Finding, HEADLINE, TEXT, plus_minus};
use crate::reproduce::rule::{Contest, Figure};

/// The paper subtracts biases of a few hundred, which leaves steps of 6e-14. Only the sphere is
/// computed without a subtraction.
const ROUNDING: f64 = 1e-13;
const FIGURES: [&str; 11] =
    ["F_sph", "F_ack", "F_grw", "F_ros", "F1", "F2", "F3", "F4", "F6", "F7", "F9"];

pub(super) fn add_to(chapter: &mut Chapter, by_size: &[Rows]) -> Result<()> {
    let pair = |row: &Vec<Sample>| (row[1].errors(), row[0].errors());
    let (statement, measure) = ("genDE beats classic DE", "error after 500,000 evaluations");
    let suite = scope(&by_size[0]);
    let overall = Contest::of(by_size.iter().flatten().map(pair))?;
    chapter.contest([HEADLINE, &format!("{suite}, 4 sizes"), measure], statement, overall);

    for ((members, published), rows) in TABLE_1.into_iter().zip(by_size) {
        let place = [TEXT, &format!("{suite}, P = {members}"), measure];
        chapter.contest(place, statement, Contest::of(rows.iter().map(pair))?);
        let mut table = Table::new([
            "function",
            "runs",
            "DE: paper",
            "DE: ours",
            "genDE: paper",
            "genDE: ours",
        ]);
        for (row, samples) in rows.iter().enumerate() {
            let mut cells = lead(row, samples);
            for (sample, entry) in samples.iter().zip(published[row]) {
                let column = format!("{}, P = {members}", sample.algorithm());
                cells.extend(judge(chapter, ["Table 1", &column], row, entry, sample)?);
            }
            table.row(cells);
        }
        let method = "N = 30, F = 0.9, CR = 0.9 and no boundary repair. The mean and deviation of the \
            error after 500,000 evaluations, and in brackets the runs that reached 0. The paper has \
            25 runs.";
        let method = if members == TABLE_1[0].0 { method } else { "The same, with more members." };
        chapter.section(format!("Table 1: errors at P = {members}"), method).table(table);
    }
    Ok(())
}

/// Records the verdict on one entry of a table of errors.
pub(super) fn judge(
    chapter: &mut Chapter,
    [table, column]: [&str; 2],
    row: usize,
    entry: Entry,
    sample: &Sample,
) -> Result<[Cell; 2]> {
    Ok(chapter.claim([table, &label(row, sample), column], compare(row, entry, sample)?))
}

pub(super) fn compare(row: usize, entry: Entry, sample: &Sample) -> Result<Finding> {
    let (errors, published) = (sample.errors(), moments(entry)?);
    let ours = Moments::of(&errors)?;
    let rounding = if ROWS[row] == "F_sph" { 0.0 } else { ROUNDING };
    let verdict = Figure::with_deviation(published).rounding(rounding).judge(&errors)?;
    let bias = sample.problem().optimum().map_or(0.0, |optimum| optimum.value());
    // The paper's errors reach 0 by rounding: against the bias, or against the 1 in Griewank's.
    let offset = if ROWS[row] == "F_grw" { 1.0 } else { bias };
    let zeros = errors.iter().filter(|&&error| offset + error == offset).count();
    let count = |zeros| if zeros > 0 { format!(" ({zeros})") } else { String::new() };
    Ok(Finding::new(
        plus_minus(Moments::new(entry.0, entry.1, published.count())?, &count(entry.2)),
        plus_minus(ours, &count(zeros)),
        verdict.if_comparable(!sample.problem().is_generated()),
    ))
}

pub(super) fn add_curves(chapter: &mut Chapter, rows: &Rows) {
    let method = "The mean over the runs of the least error so far, at N = 30 and P = 30.";
    chapter.section("Figures 1 to 11: convergence", method);
    let shown = rows.iter().enumerate().filter(|&(row, _)| FIGURES.contains(&ROWS[row]));
    for ((row, samples), number) in shown.zip(1..) {
        let title = format!("Figure {number}: {}", label(row, &samples[0]));
        let mut plot = Plot::new(title, Axis::linear("evaluations"), Axis::log("mean error"));
        for sample in samples {
            plot.line(sample.algorithm(), sample.mean_curve());
        }
        chapter.plot(plot);
    }
}
