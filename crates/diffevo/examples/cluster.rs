//! Minimises a slow function on every rank of an MPI job. With a journal, a job that was killed
//! resumes when it is started again.
//!
//! ```text
//! cargo build --release -p diffevo --features mpi --example cluster
//! mpirun -n 3 target/release/examples/cluster [JOURNAL]
//! ```

use std::process::ExitCode;
use std::time::Duration;

use diffevo::{Cluster, Error, Search};

/// Rosenbrock's valley, slowed down to stand in for a simulator.
fn simulate(x: &[f64]) -> f64 {
    std::thread::sleep(Duration::from_millis(2));
    x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
}

fn search() -> Result<(), Error> {
    let cluster = Cluster::join()?;
    let mut search = Search::new([(-5.0, 5.0); 6]).workers(3).budget(1500).seed(1);
    if let Some(journal) = std::env::args_os().nth(1) {
        search = search.journal(journal);
    }
    if let Some(best) = search.minimize_on(&cluster, simulate)? {
        println!("{best}");
    }
    Ok(())
}

fn main() -> ExitCode {
    search()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
