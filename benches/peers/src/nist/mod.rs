//! The share of runs that reach the certified fit on NIST's nonlinear regressions.

mod dataset;
mod models;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use dataset::Dataset;

use crate::contender::{Contender, DEFAULT_FIELD};
use crate::rivals::Task;
use crate::solved;

const EVALUATIONS_PER_VARIABLE: u64 = 10_000;
const TOLERANCE: f64 = 1e-6;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// A folder of .dat files from NIST's Statistical Reference Datasets.
    folder: PathBuf,
    /// Our algorithms by name, auto-without-INGREDIENT, metalforge, genoxide or genoxide-l-shade.
    #[arg(long, value_delimiter = ',', default_value = DEFAULT_FIELD)]
    algorithms: Vec<Contender>,
    /// Runs on each file, with the seeds from 1 up.
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
}

impl Options {
    pub fn run(self) -> Result<()> {
        let datasets = self.read_folder()?;
        for contender in &self.algorithms {
            let problems = datasets.iter().map(|dataset| (dataset.name.as_str(), dataset));
            let line = solved::count(problems, self.runs, |dataset, seed| {
                solves(contender, dataset, seed)
            })?;
            println!("NIST {:<28} {line}", contender.name);
        }
        Ok(())
    }

    fn read_folder(&self) -> Result<Vec<Dataset>> {
        let folder = self.folder.display();
        let mut datasets = Vec::new();
        for entry in self.folder.read_dir().with_context(|| format!("cannot read {folder}"))? {
            let path = entry?.path();
            if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dat")) {
                datasets
                    .push(Dataset::read(&path).with_context(|| format!("in {}", path.display()))?);
            }
        }
        ensure!(!datasets.is_empty(), "{folder} holds no .dat file");
        datasets.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(datasets)
    }
}

fn solves(contender: &Contender, dataset: &Dataset, seed: u64) -> Result<bool> {
    let budget = EVALUATIONS_PER_VARIABLE * dataset.bounds.len() as u64;
    let enough = dataset.certified_cost * (1.0 + TOLERANCE);
    let task = Task::new(&dataset.bounds, budget, seed);
    let best = contender.solve(task, enough, |parameters, _| dataset.cost(parameters))?;
    Ok(best.is_some_and(|best| best.cost <= enough))
}
