//! Table 3: the baselines EA1 and EA2, under three readings of their mutation.

use anyhow::Result;
use de_experiment::Experiment;
use de_experiment::report::Table;
use diffevo::engine::Evolution;
use diffevo::operators::{ArithmeticCrossover, GaussianMutation, Genetic, NoRepair, Uniform};
use diffevo::selection::{Elitism, MuPlusLambda, ParentPool, Tournament};

use super::published::{RUNS, TABLE_1, TABLE_3};
use super::{QUICK_RUNS, Rows, classic_problems, errors, lead, run, scope};
use crate::reproduce::chapter::{Chapter, TEXT};
use crate::reproduce::protocol::Protocol;
use crate::reproduce::rule::Contest;
use crate::reproduce::suites::Suites;

const MEMBERS: usize = 100;
pub(super) const ELITE: usize = 30;
const PROBABILITY: f64 = 0.3;
const DEVIATION: f64 = 0.01;

/// The reading of p_m that fits Table 3.
pub(super) fn mutation() -> GaussianMutation {
    GaussianMutation::per_offspring_and_gene(PROBABILITY, DEVIATION)
}

fn variation(mutation: GaussianMutation) -> Genetic {
    Genetic::new(ArithmeticCrossover::new(1.0), mutation).repair(NoRepair)
}

pub(super) fn ea1(mutation: GaussianMutation) -> Evolution {
    Evolution::new(MEMBERS, Uniform, variation(mutation), Elitism::new(ELITE))
        .parents(Tournament::new(ELITE))
}

fn ea2(mutation: GaussianMutation) -> Evolution {
    Evolution::new(MEMBERS, Uniform, variation(mutation), MuPlusLambda::new())
        .parents(ParentPool::default())
}

fn both(protocol: &Protocol, reading: &str, mutation: GaussianMutation) -> Experiment<'static> {
    let experiment = protocol.experiment(format!("Noman and Iba: EAs, {reading}"));
    experiment.algorithm("EA1", ea1(mutation)).algorithm("EA2", ea2(mutation))
}

/// `differential` holds the runs of DE and genDE at P = 30.
pub(super) fn add_to(
    chapter: &mut Chapter,
    protocol: &Protocol,
    suites: &Suites,
    differential: &Rows,
) -> Result<()> {
    let problems = [classic_problems(30)?, suites.cec2005(30)].concat();
    let rows =
        run(both(protocol, "Table 3", mutation()), problems, protocol.runs(QUICK_RUNS, RUNS))?;
    let mut table = Table::new([
        "function",
        "runs of the EAs",
        "genDE: paper",
        "genDE: ours",
        "EA1: paper",
        "EA1: ours",
        "EA2: paper",
        "EA2: ours",
    ]);
    for (row, samples) in rows.iter().enumerate() {
        let mut cells = lead(row, samples);
        let gen_de = (&differential[row][1], TABLE_1[0].1[row][1]);
        for (sample, entry) in [gen_de].into_iter().chain(samples.iter().zip(TABLE_3[row])) {
            cells.extend(errors::judge(
                chapter,
                ["Table 3", sample.algorithm()],
                row,
                entry,
                sample,
            )?);
        }
        table.row(cells);
    }
    let place = [TEXT, scope(&rows), "error after 500,000 evaluations"];
    let contest = Contest::of(rows.iter().map(|row| (row[0].errors(), row[1].errors())))?;
    chapter.contest(place, "EA1 beats EA2", contest);
    let pairs = differential.iter().zip(&rows).map(|(de, ea)| (de[1].errors(), ea[0].errors()));
    chapter.contest(place, "genDE beats EA1", Contest::of(pairs)?);
    let method = "Errors as in Table 1, whose genDE column at P = 30 is repeated here. The EAs have \
        P = 100 and σ = 0.01, and EA1 an elite of 30. An offspring is chosen for mutation with p_m = \
        0.3, and then each of its genes with 0.3.";
    chapter.section("Table 3: the baselines EA1 and EA2", method).table(table);
    Ok(())
}

pub(super) fn add_other_readings(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    let mut table = Table::new([
        "p_m holds",
        "function",
        "runs",
        "EA1: paper",
        "EA1: ours",
        "EA2: paper",
        "EA2: ours",
    ]);
    for (reading, mutation) in [
        ("per gene", GaussianMutation::per_gene(PROBABILITY, DEVIATION)),
        ("per offspring", GaussianMutation::per_offspring(PROBABILITY, DEVIATION)),
    ] {
        let runs = protocol.runs(QUICK_RUNS, 10);
        let rows = run(both(protocol, reading, mutation), classic_problems(30)?, runs)?;
        for (row, samples) in rows.iter().enumerate() {
            let mut cells = [vec![reading.into()], lead(row, samples)].concat();
            for (sample, entry) in samples.iter().zip(TABLE_3[row]) {
                cells.extend(errors::compare(row, entry, sample)?.cells());
            }
            table.row(cells);
        }
    }
    let method = "The paper does not say to what p_m applies. These are the two simpler readings, on \
        the classic functions. Their marks are not counted as verdicts.";
    chapter.section("Other readings of p_m", method).table(table);
    Ok(())
}
