//! Hasan and Altun, "Two enhanced differential evaluation algorithms for expensive optimization"
//! (2016).

mod published;
mod readings;
mod table_1;

use anyhow::Result;
use de_experiment::{Experiment, Results, Sample};
use de_functions::Problem;
use diffevo::algorithms::{Classic, E1de, E2de};
use diffevo::operators::{Clamp, Wheel};

use super::chapter::{Chapter, Finding, HEADLINE, TEXT};
use super::protocol::Protocol;
use super::rule::{Contest, Verdict};
use super::suites::{Cec2015, Suites};
use published::RUNS;

const MEMBERS: usize = 50;
const CROSSOVER_RATE: f64 = 0.7;
/// The paper says only that F lies between 0 and 1. The page shows how this one fits its table.
const SCALE: f64 = 0.2;
const USUAL_SCALE: f64 = 0.5;
const BUDGET: u64 = 10_000;
/// Those of DE within the budget.
const GENERATIONS: u64 = BUDGET / MEMBERS as u64 - 1;
const QUICK_RUNS: usize = 6;
/// E2DE with the wheel of Figure 3. Plain "E2DE" has the shuffled one, which fits the paper's table.
const AS_PRINTED: &str = "E2DE as printed";

/// Gives an algorithm the paper's settings. Its medians lie exactly on the bounds, which takes
/// clamping.
macro_rules! set {
    ($algorithm:expr, $scale:expr) => {
        $algorithm.population(MEMBERS).scale($scale).crossover_rate(CROSSOVER_RATE).repair(Clamp)
    };
}

fn experiment(protocol: &Protocol, title: &str, problems: &[Problem]) -> Experiment<'static> {
    let experiment = protocol.experiment(format!("Hasan and Altun: {title}"));
    experiment.problems(problems.to_vec()).runs(protocol.runs(QUICK_RUNS, RUNS))
}

fn with_the_three(experiment: Experiment<'_>, scale: f64) -> Experiment<'_> {
    experiment
        .algorithm("DE", set!(Classic::new(), scale))
        .algorithm("E1DE", set!(E1de::new(), scale))
        .algorithm("E2DE", set!(E2de::new().wheel(Wheel::shuffled()), scale))
}

pub(super) fn reproduce(protocol: &Protocol, suites: &Suites) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Hasan and Altun: E1DE and E2DE",
        "In “Two enhanced differential evaluation algorithms for expensive optimization” (2016), \
         E1DE makes two trials for each target, and E2DE takes its donors in turn from a wheel. The \
         functions are those of CEC 2015 expensive. Our E2DE shuffles the wheel for each turn, as its \
         formula's “chosen randomly” allows; as printed in Figure 3, the wheel keeps its order.",
    );
    for scale in [SCALE, USUAL_SCALE] {
        whole_range(&mut chapter, protocol, &suites.cec2015()[0], scale)?;
    }
    for suite in suites.cec2015() {
        table_1::add_to(&mut chapter, protocol, suite)?;
    }
    // Of two sets of data, the pre-release one comes last.
    if let Some(suite) = suites.cec2015().last().filter(|it| !it.problems[0].is_generated()) {
        readings::add_to(&mut chapter, protocol, suite)?;
    }
    for (column, statement, reason) in [
        ("results", "Results improve by 86%", "the paper does not say of what"),
        ("time", "Time improves by 54%", "its seconds are MATLAB's on one PC"),
    ] {
        let finding = Finding::new(statement, reason, Verdict::NotComparable);
        chapter.claim([TEXT, "abstract", column], finding);
    }
    Ok(chapter)
}

fn whole_range(
    chapter: &mut Chapter,
    protocol: &Protocol,
    suite: &Cec2015,
    scale: f64,
) -> Result<()> {
    let titled = |title| experiment(protocol, &format!("F = {scale}, {title}"), &suite.problems);
    let results = with_the_three(titled("equal evaluations"), scale)
        .algorithm(AS_PRINTED, set!(E2de::new().wheel(Wheel::restarting()), scale))
        .algorithm("E2DE wrapping", set!(E2de::new().wheel(Wheel::wrapping()), scale))
        .budget(BUDGET)
        .run()?;
    let doubled = titled("equal generations").algorithm("E1DE", set!(E1de::new(), scale));
    let doubled = doubled.generations(GENERATIONS).run()?;

    let errors = |results: &Results, name: &str| -> Vec<Vec<f64>> {
        let samples = results.samples().iter().filter(|sample| sample.algorithm() == name);
        samples.map(Sample::errors).collect()
    };
    let row = format!("15 functions ({}), F = {scale}", suite.source);
    let mut contest = |table, measure, from, name: &str| -> Result<()> {
        let contest = Contest::of(errors(from, name).into_iter().zip(errors(&results, "DE")))?;
        let column = format!("{name}, {measure}");
        chapter.contest([table, &row, &column], &format!("{name} beats classic DE"), contest);
        Ok(())
    };
    for (index, name) in results.algorithms().iter().enumerate().skip(1) {
        let table = if index < 4 && scale == SCALE { HEADLINE } else { TEXT };
        contest(table, "equal evaluations", &results, name)?;
    }
    contest(TEXT, "equal generations", &doubled, "E1DE")?;

    let method = format!(
        "D = 10, NP = 50, CR = 0.7 and clamping, on the suite's own range of [-100, 100] ({}): the mean \
         and deviation of the error over {} runs of 10,000 evaluations. Against DE, + is a win, = a tie \
         and − a loss (rank-sum test with Holm's correction, at 0.05).",
        suite.source,
        results.samples()[0].runs().len()
    );
    chapter
        .section(format!("Equal evaluations at F = {scale}"), method)
        .table(results.error_table());
    Ok(())
}
