//! Time and memory as the dimension and the population grow.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use diffevo::algorithms::{Classic, LShade};
use diffevo::{Algorithm, Search};

use crate::speed::sphere;

/// Dimension and members.
const CASES: [(usize, usize); 7] = [
    (100, 200),
    (1000, 200),
    (10_000, 200),
    (30, 1000),
    (30, 10_000),
    (30, 100_000),
    (10, 100_000),
];
const COORDINATES_EVALUATED: usize = 100_000_000;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Runs one case. Each needs a process of its own, whose peak of memory is then its own.
    #[arg(long, hide = true)]
    case: Option<usize>,
}

impl Options {
    pub fn run(self) -> Result<()> {
        let Some(case) = self.case else {
            println!("algorithm       D  members  ns/coordinate  memory/population");
            for case in 0..2 * CASES.len() {
                let mut command = Command::new(std::env::current_exe()?);
                ensure!(
                    command.args(["scaling", "--case", &case.to_string()]).status()?.success(),
                    "a case failed"
                );
            }
            return Ok(());
        };
        let (dimension, members) = CASES[case % CASES.len()];
        if case < CASES.len() {
            measure("classic", Classic::new().population(members), dimension, members)
        } else {
            measure("l-shade", LShade::new().population(members), dimension, members)
        }
    }
}

fn measure(name: &str, algorithm: impl Algorithm, dimension: usize, members: usize) -> Result<()> {
    let run = |algorithm: &dyn Algorithm, dimension: usize, budget: usize| {
        let search = Search::new(vec![(-100.0, 100.0); dimension]).algorithm(algorithm);
        search.budget(budget as u64).seed(1).minimize(sphere)
    };
    // Brings the code into memory, so that it is not counted.
    run(&LShade::new(), 4, 1000)?;
    run(&Classic::new(), 4, 1000)?;
    let (before, start) = (peak_bytes()?, Instant::now());
    run(&algorithm, dimension, COORDINATES_EVALUATED / dimension)?;
    let time = start.elapsed().as_nanos() as f64 / COORDINATES_EVALUATED as f64;
    let memory = (peak_bytes()? - before) / (members * dimension * size_of::<f64>()) as f64;
    println!("{name:<9} {dimension:>7} {members:>8} {time:>14.2} {memory:>18.2}");
    Ok(())
}

fn peak_bytes() -> Result<f64> {
    let status =
        std::fs::read_to_string("/proc/self/status").context("this measure needs Linux")?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .context("no peak is reported")?;
    Ok(1024.0 * peak.trim_end_matches("kB").trim().parse::<f64>()?)
}
