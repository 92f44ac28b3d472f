//! Zhao, Sun, Huang and Zhou, "Differential Evolution with Strategy of Improved Population
//! Diversity".

mod figures;
mod readings;

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use de_experiment::{Experiment, Results, Sample};
use de_functions::{Classic as Function, Problem};
use de_stats::Summary;
use diffevo::algorithms::{Classic, Ide};
use diffevo::diversity::{Detector, Scatter};

use super::chapter::{Chapter, Finding, HEADLINE, TEXT};
use super::protocol::Protocol;
use super::rule::{Contest, Figure};

const FUNCTIONS: [Function; 2] = [Function::Sphere, Function::Rosenbrock];
const PUBLISHED_RUNS: usize = 20;
const MEMBERS: usize = 100;
const SCALE: f64 = 0.85;
const THRESHOLD: f64 = 0.001;
const PRECISION: f64 = 0.001;
/// The paper gives neither CR nor a limit. This is 1000 generations of DE.
const BUDGET: u64 = 100_100;
const CROSSOVER_RATE: f64 = 0.9;

type Statistic = fn(&Summary) -> f64;

/// The "variance" is read as a deviation: on Rosenbrock's function no variance could be so large.
const COLUMNS: [(&str, Statistic); 4] = [
    ("average", Summary::mean),
    ("variance", Summary::deviation),
    ("optimum", Summary::min),
    ("worst case", Summary::max),
];

/// For each function, the rows of DE and of IDE.
const TABLE_1: [[[f64; 4]; 2]; 2] = [
    [[2.975e-4, 3.718e-4, 9.595e-5, 7.649e-2], [1.193e-7, 3.253e-8, 7.193e-8, 6.816e-7]],
    [[0.12389, 0.054205, 0.037124, 0.33430], [4.080e-5, 2.263e-6, 5.871e-6, 9.764e-5]],
];

fn problem(function: Function) -> Result<Problem> {
    Ok(function.problem(10)?.with_range(-10.0, 10.0)?)
}

fn de(members: usize, scale: f64) -> Classic {
    Classic::new().population(members).scale(scale).crossover_rate(CROSSOVER_RATE)
}

fn ide(members: usize, scale: f64, scatter: Scatter) -> Ide {
    Ide::new().population(members).scale(scale).crossover_rate(CROSSOVER_RATE).scatter(scatter)
}

fn corrected() -> Scatter {
    Scatter::new(Detector::variance(THRESHOLD).precision(PRECISION))
}

fn run(experiment: Experiment<'_>, problems: &[Function], runs: usize) -> Result<Results> {
    let problems = problems.iter().copied().map(problem).collect::<Result<Vec<_>>>()?;
    Ok(experiment.problems(problems).runs(runs).tolerance(0.0).run()?)
}

pub(super) fn reproduce(protocol: &Protocol) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Zhao et al.: IDE",
        "“Differential Evolution with Strategy of Improved Population Diversity”, by Zhao, Sun, Huang \
         and Zhou, moves members away from the centre when a detector finds their costs too alike. As \
         printed, the detector cannot fire; the corrected one measures the variance of the costs.",
    );
    let printed = Scatter::new(Detector::as_printed(THRESHOLD).precision(PRECISION));
    let experiment = protocol
        .experiment("Zhao et al.: Table 1")
        .algorithm("DE", de(MEMBERS, SCALE))
        .algorithm("IDE", ide(MEMBERS, SCALE, corrected()))
        .algorithm("IDE as printed", ide(MEMBERS, SCALE, printed))
        .budget(BUDGET);
    let repeats = protocol.runs(4, 10);
    let results = run(experiment, &FUNCTIONS, repeats * PUBLISHED_RUNS)?;
    let rows = || results.samples().chunks(3);

    for (table, reading, index) in
        [(HEADLINE, "corrected detector", 1), (TEXT, "printed detector", 2)]
    {
        let contest = Contest::of(rows().map(|row| (row[index].errors(), row[0].errors())))?;
        let place = [table, &format!("sphere and Rosenbrock, {reading}"), "final error"];
        chapter.contest(place, "IDE beats classic DE", contest);
    }
    table_1(&mut chapter, &results, repeats)?;
    readings::add_to(&mut chapter, protocol)?;
    figures::add_to(&mut chapter)?;
    Ok(chapter)
}

fn table_1(chapter: &mut Chapter, results: &Results, repeats: usize) -> Result<()> {
    let sides = COLUMNS.iter().flat_map(|(name, _)| [format!("{name}: paper"), "ours".to_owned()]);
    let header = ["function", "algorithm"].map(str::to_owned).into_iter().chain(sides);
    let mut table = Table::new(header.chain(["runs that scattered".to_owned()]));
    for (samples, published) in results.samples().chunks(3).zip(TABLE_1) {
        for (sample, published) in samples.iter().zip([published[0], published[1], published[1]]) {
            let (function, algorithm) = (sample.problem().name(), sample.algorithm());
            let errors = sample.errors();
            let repeats = errors.chunks(PUBLISHED_RUNS).map(Summary::of);
            let repeats = repeats.collect::<Result<Vec<_>, _>>()?;
            let mut row = vec![Cell::from(function), algorithm.into()];
            for ((column, statistic), published) in COLUMNS.into_iter().zip(published) {
                let ours: Vec<_> = repeats.iter().map(statistic).collect();
                let verdict = Figure::without_deviation(published, 1).judge(&ours)?;
                let place = ["Table 1", &format!("{function}, {algorithm}"), column];
                row.extend(
                    chapter
                        .claim(place, Finding::new(published, Summary::of(&ours)?.mean(), verdict)),
                );
            }
            table.row(row.into_iter().chain([scattered(sample, &samples[0]).into()]));
        }
    }
    let method = format!(
        "D = 10 on [-10, 10], NP = 100, F = 0.85 and Δ = ε = 0.001 as published; CR = 0.9, repair by \
         redraw, {BUDGET} evaluations and a fifth of the members scattered by our choice. Each of \
         our figures is the mean over {repeats} repeats of the paper's 20 runs. “Variance” is read \
         as the deviation. IDE has the corrected detector."
    );
    chapter.section("Table 1: final errors", method).table(table);
    Ok(())
}

/// Until its first scatter, a run of IDE is that of DE with the same seed. Evaluating the moved
/// members then leaves it fewer generations or, at the very end, another best point.
fn scattered(ide: &Sample, de: &Sample) -> usize {
    ide.runs().iter().zip(de.runs()).filter(|(ide, de)| ide != de).count()
}
