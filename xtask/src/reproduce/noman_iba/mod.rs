//! Noman and Iba, "A New Generation Alternation Model for Differential Evolution" (2006).

mod ackley;
mod baselines;
mod copied_elite;
mod errors;
mod evaluations;
mod published;
mod readings;
mod second_look;

use anyhow::Result;
use de_experiment::report::Cell;
use de_experiment::{Experiment, Sample};
use de_functions::{Classic as Function, Problem};
use de_stats::Moments;
use diffevo::algorithms::{Classic, GenDe};
use diffevo::operators::NoRepair;

use super::chapter::Chapter;
use super::protocol::Protocol;
use super::suites::Suites;
use published::{BUDGET, Entry, ROWS, RUNS};

const CLASSIC_FUNCTIONS: [Function; 5] = [
    Function::Sphere,
    Function::Ackley,
    Function::Griewank,
    Function::Rastrigin,
    Function::Rosenbrock,
];
const QUICK_RUNS: usize = 2;
const ACCURACY: f64 = 1e-6;
/// Table 2 gives no population size. This one matches in both dimensions.
const TABLE_2_MEMBERS: usize = 30;

/// For each row of a table, a sample for each algorithm.
type Rows = Vec<Vec<Sample>>;

pub(super) fn reproduce(protocol: &Protocol, suites: &Suites) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Noman and Iba: genDE",
        "“A New Generation Alternation Model for Differential Evolution” (2006) lets half of the members \
         breed, the best quarter among them, and keeps the best of members and trials. F1 to F10 are \
         those of CEC 2005.",
    );
    let runs = protocol.runs(QUICK_RUNS, RUNS);
    let all = |dimension, members, target: Option<f64>| -> Result<Rows> {
        // The classic rows of Table 2 always get all of their runs.
        let classic_runs = if members == TABLE_2_MEMBERS { RUNS } else { runs };
        let mut rows = Rows::new();
        for (part, problems, runs) in [
            ("classic", classic_problems(dimension)?, classic_runs),
            ("CEC", suites.cec2005(dimension), runs),
        ] {
            let title = format!("Noman and Iba: N = {dimension}, P = {members}, {part}");
            let both = protocol.experiment(title).algorithm("DE", de(members));
            let both = both.algorithm("genDE", gen_de(members));
            rows.extend(run(target.into_iter().fold(both, Experiment::target), problems, runs)?);
        }
        Ok(rows)
    };
    let by_size = published::TABLE_1.iter().map(|&(members, _)| all(30, members, None));
    let by_size = by_size.collect::<Result<Vec<_>>>()?;
    let in_ten = all(10, TABLE_2_MEMBERS, Some(ACCURACY))?;

    errors::add_to(&mut chapter, &by_size)?;
    evaluations::add_table_2(&mut chapter, [&in_ten, &by_size[0]])?;
    ackley::add_to(&mut chapter, protocol)?;
    baselines::add_to(&mut chapter, protocol, suites, &by_size[0])?;
    evaluations::add_table_4(&mut chapter, [&in_ten, &by_size[0]])?;
    errors::add_curves(&mut chapter, &by_size[0]);
    baselines::add_other_readings(&mut chapter, protocol)?;
    readings::add_to(&mut chapter, protocol, suites, &by_size[by_size.len() - 1])?;
    second_look::add_to(&mut chapter, protocol, suites)?;
    Ok(chapter)
}

fn de(members: usize) -> Classic {
    Classic::new().population(members).scale(0.9).crossover_rate(0.9).repair(NoRepair)
}

fn gen_de(members: usize) -> GenDe {
    GenDe::new().population(members).scale(0.9).crossover_rate(0.9).repair(NoRepair)
}

fn classic_problems(dimension: usize) -> Result<Vec<Problem>> {
    CLASSIC_FUNCTIONS.iter().map(|function| Ok(function.problem(dimension)?)).collect()
}

fn run(experiment: Experiment<'_>, problems: Vec<Problem>, runs: usize) -> Result<Rows> {
    let experiment = experiment.problems(problems).runs(runs).budget(BUDGET);
    let results = experiment.tolerance(0.0).ladder([ACCURACY]).run()?;
    Ok(results.samples().chunks(results.algorithms().len()).map(<[_]>::to_vec).collect())
}

/// What a claim about all `rows` was measured on.
fn scope(rows: &Rows) -> &'static str {
    if rows.iter().any(|row| row[0].problem().is_generated()) {
        "15 functions (10 generated)"
    } else {
        "15 functions"
    }
}

/// The first cells of a row: its function and our number of runs.
fn lead(row: usize, samples: &[Sample]) -> Vec<Cell> {
    vec![label(row, &samples[0]).into(), samples[0].runs().len().into()]
}

fn label(row: usize, sample: &Sample) -> String {
    format!("{}{}", ROWS[row], if sample.problem().is_generated() { " (generated)" } else { "" })
}

fn moments((mean, deviation, _): Entry) -> Result<Moments> {
    Ok(Moments::from_population_deviation(mean, deviation, RUNS)?)
}
