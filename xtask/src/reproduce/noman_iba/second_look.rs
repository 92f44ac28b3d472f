//! What needs the official data: more runs of two entries, and another reading of EA1.

use anyhow::Result;
use de_experiment::report::{Cell, Table};

use super::baselines::{ELITE, ea1, mutation};
use super::copied_elite::{CopiedElite, OrdinaryWinners};
use super::published::{RUNS, TABLE_1, TABLE_2, TABLE_3};
use super::{
    ACCURACY, CLASSIC_FUNCTIONS, QUICK_RUNS, TABLE_2_MEMBERS, de, errors, evaluations, gen_de,
    lead, run,
};
use crate::reproduce::chapter::Chapter;
use crate::reproduce::protocol::Protocol;
use crate::reproduce::suites::Suites;

/// The row of a CEC function in the paper's tables.
const fn row(function: usize) -> usize {
    CLASSIC_FUNCTIONS.len() + function - 1
}

pub(super) fn add_to(chapter: &mut Chapter, protocol: &Protocol, suites: &Suites) -> Result<()> {
    if suites.cec2005(10)[0].is_generated() {
        return Ok(());
    }
    more_runs(chapter, protocol, suites)?;
    copied_elite(chapter, protocol, suites)
}

fn more_runs(chapter: &mut Chapter, protocol: &Protocol, suites: &Suites) -> Result<()> {
    let runs = protocol.runs(10, 10 * RUNS);
    let mut table = Table::new(["entry", "paper", "ours"]);

    let (members, published) = TABLE_1[1];
    let experiment = protocol.experiment("Noman and Iba: F10 again");
    let experiment = experiment.algorithm("genDE", gen_de(members));
    let sample = &run(experiment, suites.cec2005(30)[9..].to_vec(), runs)?[0][0];
    let finding = errors::compare(row(10), published[row(10)][1], sample)?;
    table.row([Cell::from("Table 1: F10, genDE, P = 50")].into_iter().chain(finding.cells()));

    let (dimension, published) = TABLE_2[0];
    let experiment = protocol.experiment("Noman and Iba: F2 again").target(ACCURACY);
    let experiment = experiment.algorithm("DE", de(TABLE_2_MEMBERS));
    let sample = &run(experiment, suites.cec2005(dimension)[1..2].to_vec(), runs)?[0][0];
    let finding = evaluations::compare(published[row(2)][0], sample)?;
    table.row([Cell::from("Table 2: F2, DE, N = 10")].into_iter().chain(finding.cells()));

    let method = format!(
        "Two entries again, over {runs} runs, to tell chance from a real difference. The marks are \
         not counted as verdicts."
    );
    chapter.section("More runs", method).table(table);
    Ok(())
}

fn copied_elite(chapter: &mut Chapter, protocol: &Protocol, suites: &Suites) -> Result<()> {
    let ea1 = ea1(mutation()).parents(OrdinaryWinners(ELITE)).survival(CopiedElite(ELITE));
    let (functions, runs) = ([1, 2, 4, 7, 8], protocol.runs(QUICK_RUNS, 10));
    let problems = functions.map(|function| suites.cec2005(30).swap_remove(function - 1));
    let experiment = protocol.experiment("Noman and Iba: EA1 with a copied elite");
    let rows = run(experiment.algorithm("EA1", ea1), problems.to_vec(), runs)?;

    let mut table = Table::new(["function", "runs", "paper", "ours"]);
    for (samples, row) in rows.iter().zip(functions.map(row)) {
        let finding = errors::compare(row, TABLE_3[row][0], &samples[0])?;
        table.row(lead(row, samples).into_iter().chain(finding.cells()));
    }
    let method = "The errors of EA1 if a member of the elite that wins a tournament is copied, at no \
        evaluation, and does not breed. The marks are not counted as verdicts.";
    chapter.section("Another reading of EA1's tournament", method).table(table);
    Ok(())
}
