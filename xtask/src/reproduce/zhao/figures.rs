//! The paper's figures of scattered populations and of diversity.

use std::sync::mpsc::{Sender, channel};

use anyhow::Result;
use de_experiment::report::{Axis, Plot};
use de_functions::Classic as Function;
use diffevo::diversity::{Detector, Scatter, diversity};
use diffevo::engine::{Context, Part, Points, Population, Setup, Stage, planned};
use diffevo::{Algorithm, Search};

use super::{MEMBERS, SCALE, THRESHOLD, corrected, de, ide, problem};
use crate::reproduce::chapter::Chapter;

/// When the paper's run scattered.
const GENERATIONS: [u64; 2] = [20, 117];

/// A population just before a scatter, and the members that it moved.
pub(super) struct Snapshot {
    generation: u64,
    before: Population,
    moved: Points,
}

/// Scatters in the paper's generations, whatever the detector says, and may report what it did.
#[derive(Clone)]
pub(super) struct ForcedScatter(pub(super) Option<Sender<Snapshot>>);

impl Part for ForcedScatter {}

impl Stage for ForcedScatter {
    fn apply(&mut self, members: &mut Population, moved: &mut Points, context: &mut Context<'_>) {
        let generation = context.generation;
        if GENERATIONS.contains(&generation) {
            Scatter::new(Detector::variance(f64::MAX)).apply(members, moved, context);
            if let Some(sender) = &self.0 {
                _ = sender.send(Snapshot {
                    generation,
                    before: members.clone(),
                    moved: moved.clone(),
                });
            }
        }
    }
}

pub(super) fn add_to(chapter: &mut Chapter) -> Result<()> {
    let (sender, snapshots) = channel();
    let forced = planned(move |setup: &Setup| {
        de(MEMBERS, SCALE).evolution(setup).stage(ForcedScatter(Some(sender.clone())))
    });
    let title = "Figure 3: diversity, with the two forced scatters";
    let published = diversities(title, 200, de(MEMBERS, SCALE), forced)?;
    let title = "Diversity at NP = 10, F = 0.5, as the detector decides";
    let small = diversities(title, 1000, de(10, 0.5), ide(10, 0.5, corrected()))?;

    let snapshots: Vec<_> = snapshots.try_iter().collect();
    let measures = snapshots.iter().flat_map(|it| Detector::default().measure(&it.before));
    let measures: Vec<_> = measures.map(|measure| format!("{measure:.1}")).collect();
    let method = format!(
        "Runs on Rosenbrock's function with seed 1. The paper's run scatters in generations 20 and \
         117. In ours the corrected δ² is then {}, far above Δ = {THRESHOLD}, so the scatter is \
         forced.",
        measures.join(" and ")
    );
    chapter.section("Scatter and diversity", method);
    for (Snapshot { generation, before, moved }, number) in snapshots.iter().zip(1..) {
        let title = format!("Figure {number}: generation {generation}");
        let mut plot = Plot::new(title, Axis::linear("x₁"), Axis::linear("x₂"));
        for (name, points) in [("before", &**before), ("moved members, after", moved)] {
            plot.scatter(name, points.iter().map(|member| (member.point[0], member.point[1])));
        }
        chapter.plot(plot);
    }
    chapter.plot(published).plot(small);
    Ok(())
}

fn diversities(
    title: &str,
    generations: u64,
    de: impl Algorithm,
    ide: impl Algorithm,
) -> Result<Plot> {
    let problem = problem(Function::Rosenbrock)?;
    let mut plot = Plot::new(title, Axis::linear("generation"), Axis::log("diversity"));
    for (name, algorithm) in [("DE", &de as &dyn Algorithm), ("IDE", &ide)] {
        let (mut curve, mut evaluator) = (Vec::new(), problem.evaluator(1));
        let search = Search::new(problem.initial_range()).algorithm(algorithm).seed(1);
        let search = search.generations(generations).observe(|progress| {
            let generation = progress.generations() as f64;
            curve.extend(progress.population().map(|members| (generation, diversity(members))));
        });
        search.minimize(|x| evaluator.cost(x))?;
        plot.line(name, curve);
    }
    Ok(plot)
}
