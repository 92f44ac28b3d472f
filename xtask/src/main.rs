//! Project tasks, run as `cargo xtask TASK`.

mod compare;
mod dependencies;
mod oracle;
mod reproduce;
mod workspace;

use clap::Parser;

/// Tasks for the diffevo workspace.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the experiments of five papers, and judge their figures and claims
    Reproduce(reproduce::Reproduce),
    /// Compare named algorithms on a benchmark suite
    Compare(compare::Compare),
    /// Check that operator crates use de-core alone, and classic DE neither nalgebra nor rayon
    Dependencies,
    /// Check a CEC suite against reference values, to a relative error of 1e-8
    Oracle(oracle::Oracle),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Reproduce(task) => task.run(),
        Task::Compare(task) => task.run(),
        Task::Dependencies => dependencies::run(),
        Task::Oracle(oracle) => oracle.run(),
    }
}
