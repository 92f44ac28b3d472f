//! Measures how many evaluations a second rank 0 can serve, on Linux.
//!
//! ```text
//! cargo build --release -p diffevo --features mpi --example cluster_rate
//! mpirun -n 17 target/release/examples/cluster_rate [FOLDER FOR THE JOURNAL]
//! ```
//!
//! The objective takes no time. The rate is for each second of processor time of the thread that
//! serves, so it does not depend on how many cores the ranks share.

use std::error::Error;
use std::{env, fs};

use diffevo::{Cluster, Search};

const BUDGET: u64 = 20_000;
const REPEATS: u64 = 5;
const WORKERS: usize = 256;

/// The processor time of this thread so far.
fn thread_seconds() -> Result<f64, Box<dyn Error>> {
    let statistics = fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(statistics.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e9)
}

fn rastrigin(x: &[f64]) -> f64 {
    x.iter().map(|v| v * v - 10.0 * (std::f64::consts::TAU * v).cos()).sum()
}

fn main() -> Result<(), Box<dyn Error>> {
    let cluster = Cluster::join()?;
    let folder =
        tempfile::tempdir_in(env::args_os().nth(1).map_or_else(env::temp_dir, Into::into))?;
    for (dimension, has_journal) in [(10, false), (10, true), (100, false), (100, true)] {
        let mut rates = Vec::new();
        for seed in 1..=REPEATS {
            let mut search = Search::new(vec![(-4.0, 6.0); dimension]).workers(WORKERS).seed(seed);
            if has_journal {
                search = search.journal(folder.path().join(format!("{dimension}-{seed}.csv")));
            }
            let start = thread_seconds()?;
            if let Some(best) = search.budget(BUDGET).minimize_on(&cluster, rastrigin)? {
                rates.push(best.evaluations() as f64 / (thread_seconds()? - start));
            }
        }
        rates.sort_by(f64::total_cmp);
        if let Some(median) = rates.get(rates.len() / 2) {
            let journal = if has_journal { "with a journal" } else { "with no journal" };
            println!("{dimension} variables, {journal}: {median:.0} evaluations a second");
        }
    }
    Ok(())
}
