//! The paper's figures of potentials and barriers, and its claim about potential energy.

use anyhow::Result;
use de_experiment::report::{Axis, Plot};
use diffevo::selection::{Barrier, Coefficient, PotentialHistory, Potentials};
use diffevo::{Algorithm, Search};

use super::{CASES, Case, TARGET};
use crate::reproduce::chapter::{Chapter, TEXT};
use crate::reproduce::rule::Contest;

const RUNS: u64 = 25;

/// One run, generation by generation.
#[derive(Default)]
struct Course {
    potentials: Vec<Potentials>,
    sizes: Vec<f64>,
    history: PotentialHistory,
}

impl Course {
    fn of(case: &Case, algorithm: impl Algorithm, seed: u64) -> Result<Self> {
        let problem = case.problem()?;
        let (mut course, mut evaluator) = (Self::default(), problem.evaluator(seed));
        let search = Search::new(problem.initial_range()).algorithm(algorithm).seed(seed);
        let search = search.budget(case.budget).target(TARGET).observe(|progress| {
            if let Some(population) = progress.population() {
                course.potentials.extend(Potentials::of(population));
                course.sizes.push(population.len() as f64);
                course.history.record(population);
            }
        });
        search.minimize(|x| evaluator.cost(x))?;
        Ok(course)
    }

    fn plot(&self, title: &str, barriers: &[(&str, Barrier)]) -> Plot {
        let mut plot = Plot::new(title, Axis::linear("generation"), Axis::log("cost"));
        let potentials = || self.potentials.iter().copied();
        plot.line("φmax", by_generation(potentials().map(Potentials::superior)));
        plot.line("φmin", by_generation(potentials().map(Potentials::inferior)));
        let last = self.potentials.len() as f64 - 1.0;
        for (name, barrier) in barriers {
            let levels =
                potentials().zip(0..).map(|(at, g)| barrier.level(at, f64::from(g) / last));
            plot.line(name, by_generation(levels));
        }
        plot
    }
}

fn by_generation(values: impl Iterator<Item = f64>) -> impl Iterator<Item = (f64, f64)> {
    (0..).map(f64::from).zip(values)
}

pub(super) fn add_to(chapter: &mut Chapter) -> Result<()> {
    for case in &CASES {
        let energies = |algorithm: &dyn Algorithm| -> Result<Vec<f64>> {
            let energy = |seed| Ok(Course::of(case, algorithm, seed)?.history.potential_energy());
            (1..=RUNS).map(energy).collect()
        };
        let contest = Contest::of([(energies(&case.energetic())?, energies(&case.classic())?)])?;
        let statement = "The filter lowers the potential energy";
        chapter.contest([TEXT, case.name, "eq. 12"], statement, contest);
    }

    let case = &CASES[0];
    let classic = Course::of(case, case.classic(), 1)?;
    let energetic = Course::of(case, case.energetic(), 1)?;
    let title = |name, course: &Course| {
        format!("Figure 1: {name}, potential energy {:.0}", course.history.potential_energy())
    };
    let linear = [
        ("β₁, K = 3", Barrier::inferior(3.0)),
        ("β₂, K = 0.7", Barrier::superior(0.7)),
        ("β₃, K = 0.7", Barrier::blend(0.7)),
    ];
    let nonlinear =
        [("β₃, K from 1 to 0, T = 3", Barrier::blend(Coefficient::exponential(1.0, 0.0, 3.0)))];
    let mut sizes = Plot::new(
        "The size of the population",
        Axis::linear("generation"),
        Axis::linear("members"),
    );
    sizes.steps("classic", by_generation(classic.sizes.iter().copied()));
    sizes.steps("energetic", by_generation(energetic.sizes.iter().copied()));

    let method = "One run of each algorithm on f1, with seed 1. The barriers are drawn over the run of \
        classic DE, where they drop no one.";
    chapter
        .section("Potentials and barriers", method)
        .plot(classic.plot(&title("classic", &classic), &[]))
        .plot(energetic.plot(&title("energetic", &energetic), &[]))
        .plot(sizes)
        .plot(classic.plot("Figures 3 and 4: linear barriers", &linear))
        .plot(temperatures())
        .plot(classic.plot("Figure 6: a nonlinear barrier", &nonlinear));
    Ok(())
}

fn temperatures() -> Plot {
    let mut plot = Plot::new("Figure 5: K(g, T)", Axis::linear("g / g_max"), Axis::linear("K"));
    for temperature in [1.0, 3.0, 10.0, 30.0] {
        let k = Coefficient::exponential(1.0, 0.0, temperature);
        let moments = (0..=100).map(|step| f64::from(step) / 100.0);
        plot.line(&format!("T = {temperature}"), moments.map(|moment| (moment, k.at(moment))));
    }
    plot
}
