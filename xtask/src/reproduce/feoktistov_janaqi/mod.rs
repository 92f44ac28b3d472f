//! Feoktistov and Janaqi, "New Energetic Selection Principle in Differential Evolution" (2004).

mod potentials;

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use de_experiment::{Results, Sample};
use de_functions::{Classic as Function, Problem};
use de_stats::Moments;
use diffevo::algorithms::{Classic, Energetic};
use diffevo::engine::Replacement;
use diffevo::selection::Barrier;

use super::chapter::{Chapter, Finding, HEADLINE, TEXT, plus_minus};
use super::protocol::Protocol;
use super::rule::{Contest, Figure, evaluations_to_target};

const PUBLISHED_RUNS: usize = 10;
const TARGET: f64 = 1e-6;
const SCALE: f64 = 0.5;
/// The paper's "Cr = 0" means no recombination.
const WHOLE_MUTANT: f64 = 1.0;

/// A row of Tables 1 and 2, with the range and the limit on evaluations that the paper lacks.
struct Case {
    name: &'static str,
    function: Function,
    dimension: usize,
    range: f64,
    budget: u64,
    members: usize,
    k: f64,
    final_members: usize,
    classic_evaluations: f64,
    energetic_evaluations: f64,
    gain: f64,
}

#[rustfmt::skip]
const CASES: [Case; 3] = [
    Case {
        name: "f1", function: Function::Sphere, dimension: 3, range: 5.12, budget: 10_000,
        members: 30, k: 0.5, final_members: 25,
        classic_evaluations: 1088.7, energetic_evaluations: 912.4, gain: 16.19,
    },
    Case {
        name: "f2", function: Function::Rosenbrock, dimension: 2, range: 2.048, budget: 10_000,
        members: 40, k: 0.75, final_members: 28,
        classic_evaluations: 1072.9, energetic_evaluations: 915.3, gain: 14.69,
    },
    Case {
        name: "f3", function: Function::RotatedEllipsoid, dimension: 20, range: 65.536,
        budget: 300_000, members: 200, k: 0.15, final_members: 176,
        classic_evaluations: 106459.8, energetic_evaluations: 94955.6, gain: 10.81,
    },
];

impl Case {
    fn problem(&self) -> Result<Problem> {
        Ok(self.function.problem(self.dimension)?.with_range(-self.range, self.range)?)
    }

    fn classic(&self) -> Classic {
        let de = Classic::new().population(self.members).replacement(Replacement::Immediate);
        de.scale(SCALE).crossover_rate(WHOLE_MUTANT)
    }

    fn energetic(&self) -> Energetic {
        let de = Energetic::new().population(self.members).barrier(Barrier::blend(self.k));
        de.floor(0).scale(SCALE).crossover_rate(WHOLE_MUTANT)
    }

    /// The paper's two algorithms come first, then those of the other readings.
    fn run(&self, protocol: &Protocol) -> Result<Results> {
        let runs = if self.dimension < 10 { 300 } else { protocol.runs(10, 50) };
        let generational = Replacement::Generational;
        Ok(protocol
            .experiment(format!("Feoktistov and Janaqi: {}", self.name))
            .algorithm("classic", self.classic())
            .algorithm("energetic", self.energetic())
            .algorithm("classic, generational", self.classic().replacement(generational))
            .algorithm("energetic, generational", self.energetic().replacement(generational))
            .algorithm("classic, CR = 0", self.classic().crossover_rate(0.0))
            .algorithm("classic with NP_f members", self.classic().population(self.final_members))
            .problem(self.problem()?)
            .runs(runs)
            .budget(self.budget)
            .target(TARGET)
            .run()?)
    }
}

pub(super) fn reproduce(protocol: &Protocol) -> Result<Chapter> {
    let mut chapter = Chapter::new(
        "Feoktistov and Janaqi: energetic selection",
        "“New Energetic Selection Principle in Differential Evolution” (2004) starts with three times \
         the members, and drops those whose cost lies above a barrier.",
    );
    let results = CASES.iter().map(|case| case.run(protocol)).collect::<Result<Vec<_>>>()?;

    let pair = |results: &Results| {
        let [classic, energetic] = [0, 1].map(|it| evaluations_to_target(&results.samples()[it]));
        (energetic, classic)
    };
    let (statement, measure) = ("Energetic selection beats classic DE", "evaluations to 1e-6");
    let overall = Contest::of(results.iter().map(pair))?;
    chapter.contest([HEADLINE, "f1 to f3", measure], statement, overall);
    for (case, results) in CASES.iter().zip(&results) {
        chapter.contest([TEXT, case.name, measure], statement, Contest::of([pair(results)])?);
    }
    tables(&mut chapter, &results)?;
    other_readings(&mut chapter, &results)?;
    potentials::add_to(&mut chapter)?;
    Ok(chapter)
}

fn tables(chapter: &mut Chapter, results: &[Results]) -> Result<()> {
    let mut sizes = Table::new(["function", "D", "NP", "NP₀", "K", "NP_f: paper", "NP_f: ours"]);
    let mut evaluations = Table::new([
        "function",
        "classic: paper",
        "classic: ours",
        "energetic: paper",
        "energetic: ours",
        "gain, %: paper",
        "gain, %: ours",
    ]);
    for (case, results) in CASES.iter().zip(results) {
        let mut judge = |table, column, published: f64, ours: &[f64], shown| -> Result<[Cell; 2]> {
            let verdict = Figure::without_deviation(published, PUBLISHED_RUNS).judge(ours)?;
            let printed = Cell::number(published, published.to_string());
            Ok(chapter.claim([table, case.name, column], Finding::new(printed, shown, verdict)))
        };
        let (classic, energetic) = (&results.samples()[0], &results.samples()[1]);
        let left = energetic.runs().iter().flat_map(|run| run.members()).map(|size| size as f64);
        let left: Vec<_> = left.collect();
        let settings = [case.dimension, case.members, 3 * case.members].map(Cell::from);
        let shown = plus_minus(Moments::of(&left)?, "");
        let judged = judge("Table 1", "NP_f", case.final_members as f64, &left, shown)?;
        let k = Cell::number(case.k, case.k.to_string());
        sizes.row([case.name.into()].into_iter().chain(settings).chain([k]).chain(judged));

        let (before, after) = (successes(classic), successes(energetic));
        let saved = gains(&before, &after)?;
        let judged = [
            judge("Table 2", "NFE_cl", case.classic_evaluations, &before, with_rate(classic))?,
            judge("Table 2", "NFE_es", case.energetic_evaluations, &after, with_rate(energetic))?,
            judge("Table 2", "delta, %", case.gain, &saved, with_error(Moments::of(&saved)?))?,
        ];
        evaluations.row([case.name.into()].into_iter().chain(judged.into_iter().flatten()));
    }
    let method = "Rand/1 with F = 0.5, no recombination, immediate replacement and repair by redraw, \
        on the sphere (±5.12), Rosenbrock's function (±2.048) and the rotated ellipsoid (±65.536). \
        The filter uses β₃ and stops once fewer than NP members are left. NP_f is how many that is.";
    chapter.section("Table 1: population sizes", method).table(sizes);
    let method = "The mean and deviation over the runs that reached 1e-6, and in brackets how many \
        did. The paper has 10 runs and prints no deviation, so its runs are taken to vary like ours. \
        Our gain comes with the standard error that 10 runs would leave.";
    chapter.section("Table 2: evaluations", method).table(evaluations);
    Ok(())
}

fn other_readings(chapter: &mut Chapter, results: &[Results]) -> Result<()> {
    let mut table = Table::new(["reading", "f1", "f2", "f3"]);
    for (index, name) in results[0].algorithms().iter().enumerate().skip(2) {
        let cells = results.iter().map(|results| with_rate(&results.samples()[index]));
        table.row([name.into()].into_iter().chain(cells));
    }
    let mut row = vec![Cell::from("gain in %, if first populations are not counted")];
    for (case, results) in CASES.iter().zip(results) {
        let [before, after] =
            [0, 1].map(|index| Moments::of(&successes(&results.samples()[index])));
        let first = case.members as f64;
        row.push((100.0 * (1.0 - (after?.mean() - 3.0 * first) / (before?.mean() - first))).into());
    }
    table.row(row);
    let method = "Evaluations to 1e-6, as in Table 2. Classic DE with the published NP_f members from \
        the start shows how much of the gain needs no filter.";
    chapter.section("Other readings", method).table(table);
    Ok(())
}

fn successes(sample: &Sample) -> Vec<f64> {
    evaluations_to_target(sample).into_iter().filter(|count| count.is_finite()).collect()
}

fn with_rate(sample: &Sample) -> Cell {
    let lengths = sample.run_lengths();
    let rate = format!(" ({}/{})", lengths.successes().len(), lengths.attempts());
    Moments::of(&successes(sample))
        .map_or_else(|_| rate.as_str().into(), |moments| plus_minus(moments, &rate))
}

/// A mean gain, with the standard error that it would have over the paper's few runs.
fn with_error(gains: Moments) -> Cell {
    let error = gains.deviation() / (PUBLISHED_RUNS as f64).sqrt();
    Cell::number(gains.mean(), format!("{:.1} ± {error:.1}", gains.mean()))
}

/// For pairs of runs, the evaluations saved in per cent of the classic mean. They average to the δ
/// of eq. 21.
fn gains(classic: &[f64], energetic: &[f64]) -> Result<Vec<f64>> {
    let pairs = classic.len().min(energetic.len());
    let mean = Moments::of(&classic[..pairs])?.mean();
    Ok(classic
        .iter()
        .zip(energetic)
        .map(|(before, after)| 100.0 * (before - after) / mean)
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_gains_follow_from_the_published_evaluations() {
        for case in CASES {
            let gains = gains(&[case.classic_evaluations; 2], &[case.energetic_evaluations; 2]);
            assert!((gains.unwrap()[0] - case.gain).abs() < 0.005);
        }
    }
}
