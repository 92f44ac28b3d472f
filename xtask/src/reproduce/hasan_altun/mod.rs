//! Hasan and Altun, "Two enhanced differential evaluation algorithms for expensive optimization"
//! (2016).

mod published;

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use de_experiment::{Experiment, Results, Sample};
use de_functions::Problem;
use de_stats::{Moments, Summary};
use diffevo::algorithms::{Classic, E1de, E2de};
use diffevo::operators::{Clamp, Wheel};

use super::chapter::{Chapter, Finding, HEADLINE, TEXT};
use super::protocol::Protocol;
use super::rule::{Contest, Figure, Verdict};
use super::suites::{Cec2015, Suites};
use published::{RUNS, TABLE_1};

const MEMBERS: usize = 50;
const CROSSOVER_RATE: f64 = 0.7;
/// The paper says only that F lies between 0 and 1.
const SCALE: f64 = 0.5;
const BUDGET: u64 = 10_000;
/// Those of DE within the budget.
const GENERATIONS: u64 = BUDGET / MEMBERS as u64 - 1;
const QUICK_RUNS: usize = 6;

// The published medians lie exactly on the bounds, which takes clamping.
fn de() -> Classic {
    Classic::new().population(MEMBERS).scale(SCALE).crossover_rate(CROSSOVER_RATE).repair(Clamp)
}

fn e1de() -> E1de {
    E1de::new().population(MEMBERS).scale(SCALE).crossover_rate(CROSSOVER_RATE).repair(Clamp)
}

fn e2de(wheel: Wheel) -> E2de {
    let algorithm = E2de::new().wheel(wheel).population(MEMBERS);
    algorithm.scale(SCALE).crossover_rate(CROSSOVER_RATE).repair(Clamp)
}

fn experiment(protocol: &Protocol, title: &str, problems: &[Problem]) -> Experiment<'static> {
    let experiment = protocol.experiment(format!("Hasan and Altun: {title}"));
    experiment.problems(problems.to_vec()).runs(protocol.runs(QUICK_RUNS, RUNS))
}

pub(super) fn reproduce(protocol: &Protocol, suites: &Suites) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Hasan and Altun: E1DE and E2DE",
        "In “Two enhanced differential evaluation algorithms for expensive optimization” (2016), E1DE \
         makes two trials for each target, and E2DE takes its donors in turn from a wheel. The \
         functions are those of CEC 2015 expensive.",
    );
    for suite in suites.cec2015() {
        table_1(&mut chapter, protocol, suite)?;
    }
    whole_range(&mut chapter, protocol, &suites.cec2015()[0])?;
    for (statement, reason) in [
        ("Results improve by 86%", "the paper does not say of what"),
        ("Time improves by 54%", "its seconds are those of MATLAB on one PC"),
    ] {
        chapter
            .claim([TEXT, "abstract", ""], Finding::new(statement, reason, Verdict::NotComparable));
    }
    Ok(chapter)
}

fn table_1(chapter: &mut Chapter, protocol: &Protocol, suite: &Cec2015) -> Result<()> {
    let boxed = suite.problems.iter().map(|problem| problem.clone().with_range(-5.0, 5.0));
    let name = format!("Table 1 ({})", suite.source);
    let results = experiment(protocol, &name, &boxed.collect::<Result<Vec<_>, _>>()?)
        .algorithm("DE", de())
        .algorithm("E1DE", e1de())
        .algorithm("E2DE", e2de(Wheel::restarting()))
        .generations(GENERATIONS)
        .run()?;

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
    for (function, samples) in results.samples().chunks(3).enumerate() {
        let generated = if samples[0].problem().is_generated() { " (generated)" } else { "" };
        let row = format!("f{}{generated}", function + 1);
        for (algorithm, sample) in samples.iter().enumerate() {
            let published = TABLE_1.get(function).map(|entries| entries[algorithm]);
            let labels =
                [if algorithm == 0 { &row } else { "" }, sample.algorithm()].map(Cell::from);
            table.row(labels.into_iter().chain(judge(chapter, [&name, &row], published, sample)?));
        }
    }
    let method = format!(
        "D = 10, NP = 50, CR = 0.7, F = 0.5 and clamping, in the box [-5, 5]. {} runs of {GENERATIONS} \
         generations, which gives E1DE twice the 10,000 evaluations, as the paper's times suggest. \
         E2DE has the restarting wheel. Verdicts are on the costs less their bias of 100 F. The \
         paper measured on the suite's pre-release data, and no other data can match it. Its f15 \
         is illegible in our copy.",
        results.samples()[0].runs().len()
    );
    chapter.section(name, method).table(table);
    Ok(())
}

fn judge(
    chapter: &mut Chapter,
    [table, row]: [&str; 2],
    published: Option<published::Entry>,
    sample: &Sample,
) -> Result<Vec<Cell>> {
    let bias = sample.problem().optimum().map_or(0.0, |optimum| optimum.value());
    let errors = sample.errors();
    let ours = Summary::of(&errors)?;
    let shown =
        |cost: f64| Cell::number(cost, format!("{cost:.*}", if cost < 1e6 { 4 } else { 0 }));
    let mut cells = Vec::new();
    for (statistic, index, error) in [("mean", 0, ours.mean()), ("median", 2, ours.median())] {
        let verdict = published.map_or(Ok(Verdict::NotComparable), |entry| {
            let figure = Figure::with_deviation(Moments::new(entry[index] - bias, entry[1], RUNS)?);
            if statistic == "mean" { figure.judge(&errors) } else { figure.judge_median(&errors) }
        })?;
        cells.extend(chapter.claim(
            [table, row, &format!("{}, {statistic}", sample.algorithm())],
            Finding::new(
                published.map(|entry| shown(entry[index])),
                shown(error + bias),
                verdict.if_comparable(!sample.problem().is_generated()),
            ),
        ));
    }
    cells.extend([published.map(|entry| entry[1]).into(), ours.deviation().into()]);
    Ok(cells)
}

fn whole_range(chapter: &mut Chapter, protocol: &Protocol, suite: &Cec2015) -> Result<()> {
    let results = experiment(protocol, "equal evaluations", &suite.problems)
        .algorithm("DE", de())
        .algorithm("E1DE", e1de())
        .algorithm("E2DE", e2de(Wheel::restarting()))
        .algorithm("E2DE (wrapping wheel)", e2de(Wheel::wrapping()))
        .algorithm("E2DE (shuffled wheel)", e2de(Wheel::shuffled()))
        .budget(BUDGET)
        .run()?;
    let doubled = experiment(protocol, "equal generations", &suite.problems)
        .algorithm("E1DE", e1de())
        .generations(GENERATIONS)
        .run()?;

    let errors = |results: &Results, name: &str| -> Vec<Vec<f64>> {
        let samples = results.samples().iter().filter(|sample| sample.algorithm() == name);
        samples.map(Sample::errors).collect()
    };
    let row = format!("[-100, 100], {}", suite.source);
    let mut contest = |table, measure, from, name: &str| -> Result<()> {
        let pairs = errors(from, name).into_iter().zip(errors(&results, "DE"));
        chapter.contest(
            [table, &row, measure],
            &format!("{name} beats classic DE"),
            Contest::of(pairs)?,
        );
        Ok(())
    };
    for (index, name) in results.algorithms().iter().enumerate().skip(1) {
        let table = if index < 3 { HEADLINE } else { TEXT };
        contest(table, "error after 10,000 evaluations", &results, name)?;
    }
    contest(TEXT, "error at equal generations", &doubled, "E1DE")?;

    let method = "The same settings on the suite's own range, with 10,000 evaluations for every \
        algorithm: the mean and deviation of the error. +, = and − say whether an algorithm beats \
        DE on that function (Mann-Whitney test with Holm's correction, at 0.05).";
    chapter.section(format!("The three algorithms on {row}"), method).table(results.error_table());
    Ok(())
}
