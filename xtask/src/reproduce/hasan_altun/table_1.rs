//! Table 1, in the small box in which it was measured.

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use de_experiment::{Experiment, Results, Sample};
use de_stats::{Moments, Summary};

use super::published::{Entry, RUNS, TABLE_1};
use super::{GENERATIONS, SCALE, experiment, with_the_three};
use crate::reproduce::chapter::{Chapter, Finding};
use crate::reproduce::protocol::Protocol;
use crate::reproduce::rule::{Figure, Verdict};
use crate::reproduce::suites::Cec2015;

pub(super) fn add_to(chapter: &mut Chapter, protocol: &Protocol, suite: &Cec2015) -> Result<()> {
    let experiment = in_the_small_box(protocol, suite, &suite.source)?;
    table(chapter, suite, &with_the_three(experiment, SCALE).run()?)
}

pub(super) fn in_the_small_box(
    protocol: &Protocol,
    suite: &Cec2015,
    title: &str,
) -> Result<Experiment<'static>> {
    let boxed = suite.problems.iter().map(|problem| problem.clone().with_range(-5.0, 5.0));
    let boxed = boxed.collect::<Result<Vec<_>, _>>()?;
    Ok(experiment(protocol, &format!("Table 1, {title}"), &boxed).generations(GENERATIONS))
}

/// Each sample with its function's number and its entry in the paper, if that can be read.
fn entries(results: &Results) -> impl Iterator<Item = (usize, Option<Entry>, &Sample)> {
    results.samples().iter().enumerate().map(|(index, sample)| {
        (index / 3 + 1, TABLE_1.get(index / 3).map(|entries| entries[index % 3]), sample)
    })
}

fn table(chapter: &mut Chapter, suite: &Cec2015, results: &Results) -> Result<()> {
    let name = format!("Table 1 ({})", suite.source);
    let mut table = Table::new([
        "function",
        "algorithm",
        "mean: paper",
        "ours",
        "median: paper",
        "ours",
        "deviation: paper",
        "ours",
    ]);
    for (function, entry, sample) in entries(results) {
        let generated = if sample.problem().is_generated() { " (generated)" } else { "" };
        let (row, algorithm) = (format!("f{function}{generated}"), sample.algorithm());
        let mut cells =
            [if algorithm == "DE" { &row } else { "" }, algorithm].map(Cell::from).to_vec();
        for (statistic, finding) in ["mean", "median"].into_iter().zip(compare(entry, sample)?) {
            cells.extend(
                chapter.claim([&name, &row, &format!("{algorithm}, {statistic}")], finding),
            );
        }
        let deviations =
            [entry.map(|entry| entry[1]), sample.summary().map(|ours| ours.deviation())];
        table.row(cells.into_iter().chain(deviations.map(Cell::from)));
    }
    let method = format!(
        "The final cost over {} runs at F = {SCALE}. The paper measured on the suite's pre-release data \
         and in the box [-5, 5], which excludes the optimum; no other data can match it. Runs last \
         {GENERATIONS} generations, which gives E1DE twice the evaluations, as the paper's times suggest. \
         Verdicts are on the costs less their bias. The paper's f15 is illegible in our copy.",
        results.samples()[0].runs().len()
    );
    chapter.section(name, method).table(table);
    Ok(())
}

/// The mean and the median.
pub(super) fn compare(entry: Option<Entry>, sample: &Sample) -> Result<[Finding; 2]> {
    let bias = sample.problem().optimum().map_or(0.0, |optimum| optimum.value());
    let errors = sample.errors();
    let ours = Summary::of(&errors)?;
    let shown =
        |cost: f64| Cell::number(cost, format!("{cost:.*}", if cost < 1e6 { 4 } else { 0 }));
    let finding = |index: usize, error: f64, judge: fn(&Figure, &[f64]) -> Result<Verdict>| {
        let verdict = entry.map_or(Ok(Verdict::NotComparable), |entry| {
            judge(
                &Figure::with_deviation(Moments::new(entry[index] - bias, entry[1], RUNS)?),
                &errors,
            )
        })?;
        let verdict = verdict.if_comparable(!sample.problem().is_generated());
        anyhow::Ok(Finding::new(
            entry.map(|entry| shown(entry[index])),
            shown(error + bias),
            verdict,
        ))
    };
    Ok([finding(0, ours.mean(), Figure::judge)?, finding(2, ours.median(), Figure::judge_median)?])
}
