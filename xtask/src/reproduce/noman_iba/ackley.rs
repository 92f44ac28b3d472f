//! Whether 25 runs on Ackley's function include a failure is luck, so this makes many sets of them.

use anyhow::Result;
use de_experiment::Run;
use de_experiment::report::{Cell, Table};
use de_functions::Classic as Function;

use super::evaluations::evaluations;
use super::published::{RUNS, TABLE_2};
use super::{ACCURACY, TABLE_2_MEMBERS, de, run};
use crate::reproduce::chapter::Chapter;
use crate::reproduce::protocol::Protocol;

pub(super) fn add_to(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    let (dimension, [_, [(published, ..), _], ..]) = TABLE_2[0];
    let (problem, sets) = (Function::Ackley.problem(dimension)?, 40);
    let experiment = protocol.experiment("Noman and Iba: failures on Ackley's function");
    let experiment = experiment.algorithm("DE", de(TABLE_2_MEMBERS)).target(ACCURACY);
    let sample = &run(experiment, vec![problem.clone()], sets * RUNS)?[0][0];

    let failed: Vec<_> = sample.runs().iter().filter(|run| run.solved_at().is_none()).collect();
    let has_escaped = |run: &Run| {
        let mut coordinates = run.point().into_iter().flatten().zip(problem.initial_range());
        coordinates.any(|(x, (low, high))| !(low..=high).contains(x))
    };
    let counts = evaluations(sample);
    let mean = |counts: &[f64]| counts.iter().sum::<f64>() / counts.len() as f64;
    let near = counts.chunks(RUNS).filter(|set| (mean(set) / published - 1.0).abs() <= 0.1);
    let mut table = Table::new([
        "runs",
        "failed",
        "of those, outside the box",
        "paper",
        "our mean",
        "sets of 25 within 10%",
    ]);
    table.row([
        Cell::from(counts.len()),
        failed.len().into(),
        failed.iter().filter(|run| has_escaped(run)).count().into(),
        published.into(),
        mean(&counts).into(),
        format!("{} of {sets}", near.count()).into(),
    ]);
    let method = "DE on Ackley's function at N = 10, as in Table 2 but with more runs. Without \
        repair, a population can leave the box for the plateau around it and never return.";
    chapter.print(format!("{method}\n\n{table}"));
    chapter.section("Table 2: failed runs on Ackley's function", method).table(table);
    Ok(())
}
