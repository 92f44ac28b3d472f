//! The search for a reading of the paper, or a setting, in which scattering helps.

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use de_experiment::{Results, Sample};
use de_functions::Classic as Function;
use diffevo::Algorithm;
use diffevo::diversity::{Detector, Scatter};
use diffevo::engine::{Context, Part, Points, Population, Setup, Stage, planned};

use super::figures::ForcedScatter;
use super::{
    BUDGET, FUNCTIONS, MEMBERS, PRECISION, PUBLISHED_RUNS, SCALE, corrected, de, ide, run,
};
use crate::reproduce::chapter::Chapter;
use crate::reproduce::protocol::Protocol;
use crate::reproduce::rule::Contest;

/// A scatter whose moved members take their places only if they are better.
#[derive(Clone)]
struct Greedy(Scatter);

impl Part for Greedy {}

impl Stage for Greedy {
    fn apply(&mut self, members: &mut Population, moved: &mut Points, context: &mut Context<'_>) {
        self.0.apply(members, moved, context);
    }

    fn absorb(&mut self, members: &mut Population, moved: &Points, _: &mut Context<'_>) {
        for member in moved.iter() {
            if member.fitness <= members.fitness()[member.origin.target()] {
                members.replace(member.origin.target(), member);
            }
        }
    }
}

pub(super) fn add_to(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    other_readings(chapter, protocol)?;
    small_populations(chapter, protocol)
}

fn other_readings(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    let (plain, with) = (de(MEMBERS, SCALE), |scatter| ide(MEMBERS, SCALE, scatter));
    let forced = planned(|setup: &Setup| plain.evolution(setup).stage(ForcedScatter(None)));
    let greedy = planned(|setup: &Setup| plain.evolution(setup).stage(Greedy(corrected())));
    let eager = Scatter::new(Detector::variance(10.0).precision(PRECISION));
    let at_rate =
        |rate| (plain.clone().crossover_rate(rate), with(corrected()).crossover_rate(rate));
    let (low, high) = (at_rate(0.5), at_rate(1.0));
    let readings: [(&str, &dyn Algorithm, &dyn Algorithm, u64); 8] = [
        ("only the best member moves", &plain, &with(corrected().share(0.0)), BUDGET),
        ("half of the members move", &plain, &with(corrected().share(0.5)), BUDGET),
        ("a move is kept only if it is better", &plain, &greedy, BUDGET),
        ("scatters forced in generations 20 and 117", &plain, &forced, BUDGET),
        ("Δ = 10, so that it fires that early", &plain, &with(eager), BUDGET),
        ("CR = 0.5", &low.0, &low.1, BUDGET),
        ("CR = 1", &high.0, &high.1, BUDGET),
        ("twice the evaluations", &plain, &with(corrected()), 2 * BUDGET),
    ];
    let mut table = table(&["reading"]);
    let runs = protocol.runs(8, PUBLISHED_RUNS);
    for (reading, de, ide, budget) in readings {
        let experiment = protocol.experiment(format!("Zhao et al.: {reading}"));
        let experiment = experiment.algorithm("DE", de).algorithm("IDE", ide).budget(budget);
        add_rows(&mut table, &[reading.into()], &run(experiment, &FUNCTIONS, runs)?)?;
    }
    let method = format!(
        "Table 1 with one choice changed at a time: the median final error of {runs} runs. The \
         paper's IDE is 2,500 and 3,000 times better than its DE. These rows carry no verdict."
    );
    chapter.section("Other readings", method).table(table);
    Ok(())
}

fn small_populations(chapter: &mut Chapter, protocol: &Protocol) -> Result<()> {
    let functions = [Function::Sphere, Function::Rosenbrock, Function::Rastrigin];
    let mut table = table(&["NP", "F"]);
    let runs = protocol.runs(8, 40);
    for (members, scale) in [(10, SCALE), (20, SCALE), (10, 0.5), (20, 0.5)] {
        let experiment = protocol
            .experiment(format!("Zhao et al.: NP = {members}, F = {scale}"))
            .algorithm("DE", de(members, scale))
            .algorithm("IDE", ide(members, scale, corrected()))
            .budget(BUDGET)
            .target(PRECISION);
        let settings = [members.into(), Cell::number(scale, scale.to_string())];
        add_rows(&mut table, &settings, &run(experiment, &functions, runs)?)?;
    }
    let method = format!(
        "Smaller populations and a smaller F, which do converge early: the median final error of \
         {runs} runs. A run ends at the paper's ε = 0.001, and its error then counts as 0. These \
         settings are not the paper's, and carry no verdict."
    );
    chapter.section("Where scattering helps", method).table(table);
    Ok(())
}

fn table(settings: &[&str]) -> Table {
    Table::new(settings.iter().copied().chain(["function", "DE", "IDE", "IDE against DE"]))
}

fn add_rows(table: &mut Table, settings: &[Cell], results: &Results) -> Result<()> {
    let median = |sample: &Sample| sample.summary().map(|errors| errors.median()).into();
    for (index, pair) in results.samples().chunks(2).enumerate() {
        let contest = Contest::of([(pair[1].errors(), pair[0].errors())])?;
        let labels =
            settings.iter().map(|cell| if index == 0 { cell.clone() } else { Cell::default() });
        let measured =
            [pair[0].problem().name().into(), median(&pair[0]), median(&pair[1]), contest.cell()];
        table.row(labels.chain(measured));
    }
    Ok(())
}
