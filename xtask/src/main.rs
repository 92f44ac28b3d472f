//! Project tasks, run as `cargo xtask TASK`.

mod dependencies;
mod oracle;

use clap::Parser;

/// Tasks for the diffevo workspace.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check that operator crates use de-core alone, and classic DE neither nalgebra nor rayon
    Dependencies,
    /// Check a CEC suite against reference values, to a relative error of 1e-8
    Oracle(oracle::Oracle),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Dependencies => dependencies::run(),
        Task::Oracle(oracle) => oracle.run(),
    }
}
