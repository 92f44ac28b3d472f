//! The share of runs that come within 0.01% of the optimum of constrained problems.

#[path = "../../../crates/diffevo/tests/constrained/problems.rs"]
mod problems;

use anyhow::Result;

use crate::contender::Contender;
use crate::solved;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Our algorithms by name, or auto-without-INGREDIENT.
    #[arg(long, value_delimiter = ',', default_value = "auto,l-shade")]
    algorithms: Vec<Contender>,
    /// Runs on each problem, with the seeds from 1 up.
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
}

impl Options {
    pub fn run(self) -> Result<()> {
        for contender in &self.algorithms {
            let Some(algorithm) = contender.ours() else {
                println!("constrained {:<28} not measured", contender.name);
                continue;
            };
            let problems = problems::PROBLEMS.iter().map(|problem| (problem.name, problem));
            let line = solved::count(problems, self.runs, |problem, seed| {
                Ok(problem.is_solved(algorithm, seed)?)
            })?;
            println!("constrained {:<28} {line}", contender.name);
        }
        Ok(())
    }
}
