//! The evidence for two settings that the paper leaves out.

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use diffevo::operators::{Clamp, Redraw};

use super::published::{TABLE_1, TABLE_2};
use super::{ACCURACY, QUICK_RUNS, Rows, classic_problems, de, errors, evaluations, label, run};
use crate::reproduce::chapter::Chapter;
use crate::reproduce::protocol::Protocol;
use crate::reproduce::suites::Suites;

/// `largest` holds the runs of Table 1 with the most members, where repair matters most.
pub(super) fn add_to(
    chapter: &mut Chapter,
    protocol: &Protocol,
    suites: &Suites,
    largest: &Rows,
) -> Result<()> {
    let (members, published) = TABLE_1[TABLE_1.len() - 1];
    let runs = protocol.runs(QUICK_RUNS, 5);
    let experiment = protocol
        .experiment("Noman and Iba: boundary rules")
        .algorithm("redraw", de(members).repair(Redraw))
        .algorithm("clamp", de(members).repair(Clamp));
    let mut problems = classic_problems(30)?;
    problems.extend(suites.cec2005(30).into_iter().filter(|problem| !problem.is_generated()));
    let mut table = Table::new(["function", "paper", "no repair", "redraw", "clamp"]);
    for (row, samples) in run(experiment, problems, runs)?.iter().enumerate() {
        let mut cells = vec![Cell::from(label(row, &samples[0]))];
        for (index, sample) in [&largest[row][0]].into_iter().chain(samples).enumerate() {
            let compared = errors::compare(row, published[row][0], sample)?.cells();
            cells.extend(compared.into_iter().skip(index.min(1)));
        }
        table.row(cells);
    }
    let method = format!(
        "The paper names no boundary rule. These are the errors of DE at P = {members}, with {runs} \
         runs for each rule that repairs. The marks are not counted as verdicts."
    );
    chapter.section("Other boundary rules", method).table(table);
    population_sizes(chapter, protocol)
}

fn population_sizes(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    let sizes = [20, 30, 40, 50].map(|members| (format!("P = {members}"), de(members)));
    let header = ["N", "paper"].into_iter().chain(sizes.iter().map(|size| size.0.as_str()));
    let mut table = Table::new(header);
    for (dimension, published) in TABLE_2 {
        let experiment = protocol.experiment(format!("Noman and Iba: sizes at N = {dimension}"));
        let experiment = experiment.algorithms(sizes.clone()).target(ACCURACY);
        let sphere = classic_problems(dimension)?[..1].to_vec();
        let mut cells = vec![Cell::from(dimension)];
        for (index, sample) in run(experiment, sphere, 5)?[0].iter().enumerate() {
            let compared = evaluations::compare(published[0][0], sample)?.cells();
            cells.extend(compared.into_iter().skip(index.min(1)));
        }
        table.row(cells);
    }
    let method = "Table 2 gives no population size. These are the evaluations of DE on the sphere, \
        over 5 runs. The marks are not counted as verdicts.";
    chapter.section("Other population sizes for Table 2", method).table(table);
    Ok(())
}
