//! The share of runs on CEC 2006 that end feasible and within 0.01% of the best known cost.

mod problems;

use anyhow::Result;
use diffevo::engine::Constraint;
use problems::{PROBLEMS, Problem};

use crate::contender::{CONSTRAINED_FIELD, Contender};
use crate::rivals::Task;
use crate::solved;

const TOLERANCE: f64 = 1e-4;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Our algorithms by name, auto-without-INGREDIENT, slsqp or cobyla.
    #[arg(long, value_delimiter = ',', default_value = CONSTRAINED_FIELD)]
    algorithms: Vec<Contender>,
    /// Evaluations for each variable.
    #[arg(long, value_delimiter = ',', default_value = "100,1000")]
    budgets: Vec<u64>,
    /// Runs on each problem, with the seeds from 1 up.
    #[arg(long, default_value_t = 25, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// Leave out the half of the problems that is kept out of tuning.
    #[arg(long)]
    tuning: bool,
}

impl Options {
    pub fn run(self) -> Result<()> {
        let halves = [("tuned on", true), ("held out", false)];
        for contender in self.algorithms.iter().filter(|it| it.takes_constraints()) {
            for &budget in &self.budgets {
                for (half, is_tuned_on) in halves.into_iter().filter(|it| it.1 || !self.tuning) {
                    let problems = PROBLEMS.iter().filter(|it| it.is_tuned_on == is_tuned_on);
                    let named = problems.map(|problem| (problem.name, problem));
                    let line = solved::count(named, self.runs, |problem, seed| {
                        solves(contender, problem, budget, seed)
                    })?;
                    println!("CEC 2006 {:<20} {budget:>5}D {half}: {line}", contender.name);
                }
            }
        }
        Ok(())
    }
}

fn solves(contender: &Contender, problem: &Problem, budget: u64, seed: u64) -> Result<bool> {
    let mut constraints = vec![Constraint::inequality(); problem.inequalities];
    constraints.extend(vec![Constraint::equality(TOLERANCE); problem.equalities]);
    let bounds = problem.bounds();
    let task = Task {
        constraints: &constraints,
        ..Task::new(&bounds, budget * bounds.len() as u64, seed)
    };
    let enough = problem.optimum + 1e-4 * problem.optimum.abs();
    Ok(contender.solve(task, enough, problem.evaluate)?.is_some_and(|best| best.cost <= enough))
}
