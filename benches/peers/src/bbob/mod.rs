//! The BBOB score: the share of 51 targets, from 1e2 to 1e-8 above the optimum, that a run reaches.

mod plot;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};
use coco_rs::suite::Name;
use coco_rs::{LogLevel, Suite};
use diffevo::Search;
use rayon::prelude::*;

use crate::contender::{Contender, DEFAULT_FIELD};
use crate::rivals::Task;

const DIMENSIONS: [usize; 6] = [2, 3, 5, 10, 20, 40];
const TARGETS: u32 = 51;

/// COCO builds its problems in static buffers.
static BUILDING: std::sync::Mutex<()> = std::sync::Mutex::new(());

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Our algorithms by name, auto-without-INGREDIENT, metalforge, genoxide or genoxide-l-shade.
    #[arg(long, value_delimiter = ',', default_value = DEFAULT_FIELD)]
    algorithms: Vec<Contender>,
    /// From 2, 3, 5, 10, 20 and 40.
    #[arg(long, value_delimiter = ',', default_value = "5,10,20")]
    dimensions: Vec<usize>,
    /// Evaluations for each variable.
    #[arg(long, value_delimiter = ',', default_value = "100,1000,10000")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    budgets: Vec<u64>,
    /// The first instance.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..1_000_000))]
    first_instance: u32,
    /// The number of instances, with one run on each.
    #[arg(long, default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..1000))]
    instances: u32,
    /// From 1 to 24; all by default.
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=24))]
    functions: Vec<u32>,
    /// Give our algorithms no budget or target, and print the evaluations that they choose to make.
    #[arg(long, conflicts_with = "budgets")]
    unlimited: bool,
    /// Also print the score on each function, in percent.
    #[arg(long)]
    each: bool,
    /// Also draw the scores into this SVG file.
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Options {
    pub fn run(mut self) -> Result<()> {
        LogLevel::Error.set();
        if self.functions.is_empty() {
            self.functions = (1..=24).collect();
        }
        // COCO ends the process when it is asked for a problem that it does not have.
        for dimension in &self.dimensions {
            ensure!(
                DIMENSIONS.contains(dimension),
                "BBOB has {DIMENSIONS:?} variables, not {dimension}"
            );
        }
        if self.unlimited {
            self.budgets = vec![10_000];
        }
        let header = self.detail(self.functions.iter().map(|&function| f64::from(function)));
        println!("{:<28} {:>3} {:>7} {:>6}{header}", "BBOB", "D", "budget", "score");
        let mut field = Vec::new();
        for contender in &self.algorithms {
            let mut values = Vec::new();
            for &dimension in &self.dimensions {
                for &budget in &self.budgets {
                    let calls = AtomicU64::new(0);
                    let score =
                        |&function| self.mean_score(contender, function, dimension, budget, &calls);
                    let scores: Vec<f64> =
                        self.functions.par_iter().map(score).collect::<Result<_>>()?;
                    let mean = scores.iter().sum::<f64>() / scores.len() as f64;
                    let detail = self.detail(scores.iter().map(|score| 100.0 * score));
                    let variables = scores.len() * self.instances as usize * dimension;
                    let budget =
                        if self.unlimited { calls.into_inner() / variables as u64 } else { budget };
                    println!(
                        "{:<28} {dimension:>3} {budget:>6}D {mean:>6.3}{detail}",
                        contender.name
                    );
                    values.push(mean);
                }
            }
            field.push(plot::Scores { name: &contender.name, values });
        }
        self.plot
            .iter()
            .try_for_each(|file| plot::draw(file, &self.dimensions, &self.budgets, &field))
    }

    fn detail(&self, cells: impl Iterator<Item = f64>) -> String {
        cells.filter(|_| self.each).map(|cell| format!("{cell:>4.0}")).collect()
    }

    fn mean_score(
        &self,
        contender: &Contender,
        function: u32,
        dimension: usize,
        budget: u64,
        calls: &AtomicU64,
    ) -> Result<f64> {
        let instances = self.first_instance..self.first_instance + self.instances;
        let scores = instances.into_par_iter().map(|instance| {
            let missing = || format!("BBOB has no f{function} in {dimension} variables");
            let building = BUILDING.lock();
            let mut suite = Suite::new(Name::Bbob, &format!("instances: {instance}"), "")
                .with_context(missing)?;
            let mut problem = suite
                .problem_by_function_dimension_instance(
                    function as usize,
                    dimension,
                    instance as usize,
                )
                .with_context(missing)?;
            drop(building);
            let optimum = problem.best_value();
            let seed = u64::from(1000 * instance + function);
            let task = Task {
                bounds: &vec![(-5.0, 5.0); dimension],
                budget: budget * dimension as u64,
                seed,
            };
            let cost = |x: &[f64]| {
                let mut cost = [0.0];
                problem.evaluate_function(x, &mut cost);
                cost[0]
            };
            if self.unlimited {
                let algorithm = contender.ours().context("a peer needs a budget")?;
                let best =
                    Search::new(task.bounds).algorithm(algorithm).seed(seed).minimize(cost)?;
                calls.fetch_add(best.evaluations(), Ordering::Relaxed);
                return Ok(score(best.cost() - optimum));
            }
            // A little under the last target, so that rounding cannot end a run just short of it.
            let least = contender.least_cost(task, optimum + 0.99e-8, cost)?;
            Ok(score(least - optimum))
        });
        Ok(scores.collect::<Result<Vec<f64>>>()?.iter().sum::<f64>() / f64::from(self.instances))
    }
}

fn score(error: f64) -> f64 {
    let reached = (0..TARGETS).filter(|&step| error <= 10f64.powf(2.0 - 0.2 * f64::from(step)));
    reached.count() as f64 / f64::from(TARGETS)
}
