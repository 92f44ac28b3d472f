//! `cargo xtask compare`: runs named algorithms on a suite, into tables and a page.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use de_experiment::Experiment;
use de_functions::{Data, Suite};
use diffevo::algorithms::Named;

use crate::workspace;

/// What to compare, and on what.
#[derive(Debug, Args)]
pub(crate) struct Compare {
    /// cec2005, cec2015-expensive or cec2017
    #[arg(long)]
    suite: Suite,
    /// The number of variables
    #[arg(long, value_name = "D", default_value_t = 10)]
    dimension: usize,
    /// The algorithms' names. Wins and losses are counted against the first
    #[arg(long, value_name = "A,B", value_delimiter = ',', required = true)]
    algorithms: Vec<Named>,
    /// The folder of the suite's official data files [default: generated instances]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Only the functions with these numbers [default: all]
    #[arg(long, value_name = "1,4,9", value_delimiter = ',')]
    functions: Vec<usize>,
    /// The runs of each algorithm on each function
    #[arg(long, value_name = "N", default_value_t = 25)]
    runs: usize,
    /// The evaluations for each run [default: the competition's, 10,000 D or 50 D]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
    /// The seed of the runs, and of generated instances
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The folder for the page and the CSV files [default: target/compare]
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Compare {
    pub(crate) fn run(&self) -> Result<()> {
        let Self { suite, dimension, .. } = *self;
        let data = self.data.as_ref().map_or_else(|| Data::generated(self.seed), Data::official);
        let problems = if self.functions.is_empty() {
            suite.problems(dimension, &data)?
        } else {
            let problem = |&function| suite.problem(function, dimension, &data);
            self.functions.iter().map(problem).collect::<Result<_, _>>()?
        };
        let source = if self.data.is_some() { "" } else { " (generated)" };
        let folder = self.output.clone().unwrap_or_else(|| workspace::output("compare"));
        let mut experiment = Experiment::new()
            .title(format!("{suite}{source}, D = {dimension}"))
            .algorithms(self.algorithms.iter().map(|algorithm| (algorithm.name(), algorithm)))
            .problems(problems)
            .runs(self.runs)
            .budget(self.budget.unwrap_or(suite.budget(dimension)))
            .seed(self.seed)
            .target(1e-8)
            .save_to(&folder);
        if let Some(threads) = self.threads {
            experiment = experiment.threads(threads);
        }
        let results = experiment.run()?;
        println!(
            "{results}\nWrote {} and the CSV files beside it.",
            folder.join("index.html").display()
        );
        Ok(())
    }
}
