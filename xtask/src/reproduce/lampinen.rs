//! Lampinen, "Global Optimization by Differential Evolution". It has no table, so what it says of
//! its three boundary rules is demonstrated.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use de_experiment::Sample;
use de_experiment::report::{Axis, Cell, Plot, Table};
use de_functions::Problem;
use diffevo::algorithms::Classic;
use diffevo::operators::{NoRepair, Rebuild, Redraw};

use super::chapter::{Chapter, Finding, HEADLINE, TEXT};
use super::protocol::Protocol;
use super::rule::{Contest, Figure, evaluations_to_target};

const DIMENSION: usize = 5;
const RUNS: usize = 25;
const BUDGET: u64 = 30_000;
const TARGET: f64 = 1e-8;
const RULES: [&str; 3] = ["redraw", "rebuild", "no repair"];
/// Where the sphere's optimum lies in each coordinate. The box is [-1, 1].
const OPTIMA: [(&str, f64); 3] =
    [("optimum at the centre", 0.0), ("optimum near a corner", 0.9), ("optimum outside", 3.0)];

struct Demonstration {
    sample: Sample,
    evaluations_outside: u64,
}

pub(super) fn reproduce(protocol: &Protocol) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Lampinen: classic DE",
        "“Global Optimization by Differential Evolution” defines DE/rand/1/bin and three rules for a \
         trial that leaves the box. It has no table, so what it says of them is demonstrated.",
    );
    let mut table =
        Table::new(["sphere", "rule", "solved", "evaluations", "mean error", "points outside"]);
    let (mut plots, mut all) = (Vec::new(), Vec::new());
    for (name, optimum) in OPTIMA {
        let demonstrations = demonstrate(protocol, name, optimum)?;
        let mut plot = Plot::new(name, Axis::linear("evaluations"), Axis::log("median error"));
        for (rule, shown) in RULES.into_iter().zip(&demonstrations) {
            plot.line(rule, shown.sample.median_curve());
            let lengths = shown.sample.run_lengths();
            let outside = shown.evaluations_outside as f64;
            let outside = if rule == "no repair" {
                Cell::from(outside)
            } else {
                let verdict = Figure::without_deviation(0.0, 1).judge_exactly(outside);
                let place = ["boundary rules", name, &format!("{rule}: points outside the box")];
                let [_, measured] = chapter.claim(place, Finding::new(0.0, outside, verdict));
                measured
            };
            table.row([
                name.into(),
                rule.into(),
                lengths.successes().len().into(),
                Some(lengths.expected_running_time()).filter(|time| time.is_finite()).into(),
                shown.sample.summary().map(|errors| errors.mean()).into(),
                outside,
            ]);
        }
        plots.push(plot);
        all.push(demonstrations);
    }

    let [redraw, _, free] = [0, 1, 2].map(|rule| all[2][rule].sample.errors());
    let statement = "DE without repair finds an optimum that redraw cannot";
    let place = [HEADLINE, "outside the initial box", "final error"];
    chapter.contest(place, statement, Contest::of([(free, redraw)])?);
    for ((name, _), rules) in OPTIMA.into_iter().zip(&all).take(2) {
        let [redraw, rebuild] = [0, 1].map(|rule| evaluations_to_target(&rules[rule].sample));
        let statement = "Redraw is more efficient than rebuild";
        chapter.contest(
            [TEXT, name, "evaluations to 1e-8"],
            statement,
            Contest::of([(redraw, rebuild)])?,
        );
    }

    let method = format!(
        "The paper's first guess, F = 0.9, CR = 0.9 and NP = 10 D, on a sphere in {DIMENSION} \
         variables whose first members lie in [-1, 1]. Its optimum has 0, 0.9 or 3 in every \
         coordinate. {RUNS} runs of up to {BUDGET} evaluations, solved at an error of {TARGET:e}. \
         Points outside the box are summed over the runs."
    );
    chapter.section("The three boundary rules", method).table(table);
    plots.into_iter().for_each(|plot| _ = chapter.plot(plot));
    Ok(chapter)
}

fn demonstrate(protocol: &Protocol, name: &str, optimum: f64) -> Result<Vec<Demonstration>> {
    let de = Classic::new().population(10 * DIMENSION).scale(0.9).crossover_rate(0.9);
    let algorithms =
        [de.clone().repair(Redraw), de.clone().repair(Rebuild::default()), de.repair(NoRepair)];
    let run = |(rule, algorithm)| {
        let outside = Arc::new(AtomicU64::new(0));
        let counter = Arc::clone(&outside);
        let sphere = move |x: &[f64]| {
            if x.iter().any(|value| value.abs() > 1.0) {
                counter.fetch_add(1, Ordering::Relaxed);
            }
            x.iter().map(|value| (value - optimum) * (value - optimum)).sum()
        };
        let problem = Problem::from_fn(name, [(-1.0, 1.0); DIMENSION], sphere)?;
        let experiment = protocol.experiment(format!("Lampinen: {name}, {rule}"));
        let results = experiment
            .algorithm(rule, algorithm)
            .problem(problem.with_optimum(&[optimum; DIMENSION], 0.0)?)
            .runs(RUNS)
            .budget(BUDGET)
            .target(TARGET)
            .run()?;
        let evaluations_outside = outside.load(Ordering::Relaxed);
        Ok(Demonstration { sample: results.samples()[0].clone(), evaluations_outside })
    };
    RULES.into_iter().zip(algorithms).map(run).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_search_without_repair_leaves_the_box_and_finds_the_optimum_there() {
        let shown = demonstrate(&Protocol::new(false), "outside", 3.0).unwrap();
        let outcome = |shown: &Demonstration| {
            (shown.evaluations_outside > 0, shown.sample.run_lengths().success_rate())
        };
        assert!(shown.iter().map(outcome).eq([(false, 0.0), (false, 0.0), (true, 1.0)]));
    }
}
