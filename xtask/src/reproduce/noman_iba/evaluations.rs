//! Table 2, the evaluations to an error of 1e-6, and Table 4, the tests of its rows.

use anyhow::{Context, Result};
use de_experiment::Sample;
use de_experiment::report::{Cell, Table};
use de_stats::{Moments, Summary, student_t};

use super::published::{BUDGET, Entry, ROWS, RUNS, TABLE_2, TABLE_4};
use super::{ACCURACY, CLASSIC_FUNCTIONS, Rows, label, lead, moments, scope};
use crate::reproduce::chapter::{Chapter, Finding, TEXT, plus_minus};
use crate::reproduce::rule::{Contest, Figure, Verdict};

pub(super) fn add_table_2(chapter: &mut Chapter, by_dimension: [&Rows; 2]) -> Result<()> {
    let header = ["function", "runs", "DE: paper", "DE: ours", "genDE: paper", "genDE: ours"];
    let mut printed =
        Table::new(["N", "function", "algorithm", "paper", "ours", "successful runs only"]);
    for ((dimension, published), rows) in TABLE_2.into_iter().zip(by_dimension) {
        let mut table = Table::new(header);
        for (row, samples) in rows.iter().enumerate() {
            let mut cells = lead(row, samples);
            for (sample, entry) in samples.iter().zip(published[row]) {
                let column = format!("{}, N = {dimension}", sample.algorithm());
                let place = ["Table 2", &label(row, sample), &column];
                let judged = chapter.claim(place, compare(entry, sample)?);
                if row < CLASSIC_FUNCTIONS.len() {
                    let labels = [dimension.into(), ROWS[row].into(), sample.algorithm().into()];
                    let successful = successful_runs(entry, sample);
                    printed.row(labels.into_iter().chain(judged.clone()).chain([successful]));
                }
                cells.extend(judged);
            }
            table.row(cells);
        }
        let contest =
            Contest::of(rows.iter().map(|row| (evaluations(&row[1]), evaluations(&row[0]))))?;
        let place = [TEXT, &format!("{}, N = {dimension}", scope(rows)), "evaluations to 1e-6"];
        chapter.contest(place, "genDE beats classic DE", contest);
        let method = "P = 30. The mean and deviation of the evaluations to an error of 1e-6, a failed \
            run counting as 500,000, and in brackets the runs that succeeded.";
        chapter.section(format!("Table 2: evaluations at N = {dimension}"), method).table(table);
    }
    let method = "Evaluations to 1e-6 over 25 runs, and in brackets the successes. A failure counts as \
        500,000, so one can move a mean by a third. The last column leaves failures out on both sides.";
    chapter.print(format!("Table 2, the classic functions. {method}\n\n{printed}"));
    chapter
        .section("Table 2: the classic functions without their failed runs", method)
        .table(printed);
    Ok(())
}

/// How far the mean of our successful runs lies from that of the paper's, if both have any.
fn successful_runs((mean, _, solved): Entry, sample: &Sample) -> Cell {
    let published = (mean * RUNS as f64 - (BUDGET * (RUNS - solved) as u64) as f64) / solved as f64;
    let times = sample.runs().iter().flat_map(|run| run.hitting_time(ACCURACY));
    let ours = Summary::of(&times.map(|time| time as f64).collect::<Vec<_>>());
    let excess =
        ours.ok().filter(|_| solved > 0).map(|ours| 100.0 * (ours.mean() / published - 1.0));
    excess.map(|excess| Cell::number(excess, format!("{excess:+.1}%"))).into()
}

pub(super) fn compare(entry: Entry, sample: &Sample) -> Result<Finding> {
    let solved = sample.runs().iter().flat_map(|run| run.hitting_time(ACCURACY)).count();
    let verdict = Figure::with_deviation(moments(entry)?).judge(&evaluations(sample))?;
    Ok(Finding::new(
        shown(Moments::new(entry.0, entry.1, RUNS)?, entry.2),
        shown(Moments::of(&evaluations(sample))?, solved),
        verdict.if_comparable(!sample.problem().is_generated()),
    ))
}

pub(super) fn add_table_4(chapter: &mut Chapter, by_dimension: [&Rows; 2]) -> Result<()> {
    let mut table =
        Table::new(["function", "N", "paper", "from the paper's Table 2", "from our runs"]);
    for (name, dimension, published) in TABLE_4 {
        let (part, row) = locate(name, dimension)?;
        let recomputed = recomputed(part, row)?;
        let verdict = Figure::without_deviation(published, 1).judge_exactly(recomputed);
        let place = ["Table 4", name, &format!("N = {dimension}, recomputed from Table 2")];
        let judged = chapter.claim(place, Finding::new(published, recomputed, verdict));

        let samples = &by_dimension[part][row];
        let [de, gen_de] = [0, 1].map(|index| evaluations(&samples[index]));
        let test = student_t(Moments::of(&gen_de)?, Moments::of(&de)?);
        let verdict = Verdict::of_test(test)
            .if_comparable(!samples[0].problem().is_generated() && samples[0].runs().len() >= RUNS);
        let place =
            ["Table 4", &label(row, &samples[0]), &format!("N = {dimension}, from our runs")];
        let [_, ours] = chapter.claim(place, Finding::new(published, test.p_value(), verdict));
        table.row([place[1].into(), dimension.into()].into_iter().chain(judged).chain([ours]));
    }
    let method = "Student's test of DE against genDE. The paper's deviations divide by 25, and are \
        converted. A p-value depends on the number of runs and varies by chance, so ours is \
        comparable only with 25 runs, and is judged by what it claims: that genDE needs fewer \
        evaluations, with p < 0.01.";
    chapter.section("Table 4: p-values", method).table(table);
    Ok(())
}

/// The half of Table 2 and the row in it.
fn locate(name: &str, dimension: usize) -> Result<(usize, usize)> {
    let part = TABLE_2.iter().position(|&(known, _)| known == dimension);
    part.zip(ROWS.iter().position(|&known| known == name)).context("Table 2 has no such row")
}

fn recomputed(part: usize, row: usize) -> Result<f64> {
    let [de, gen_de] = TABLE_2[part].1[row].map(moments);
    Ok(student_t(de?, gen_de?).p_value())
}

pub(super) fn evaluations(sample: &Sample) -> Vec<f64> {
    sample.runs().iter().map(|run| run.hitting_time(ACCURACY).unwrap_or(BUDGET) as f64).collect()
}

fn shown(evaluations: Moments, solved: usize) -> Cell {
    match solved {
        0 => Cell::number(evaluations.mean(), "never"),
        _ => plus_minus(evaluations, &format!(" ({solved})")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_4_follows_from_table_2() {
        for (name, dimension, published) in TABLE_4 {
            let (part, row) = locate(name, dimension).unwrap();
            assert!((recomputed(part, row).unwrap() / published - 1.0).abs() < 0.01, "{name}");
        }
    }
}
