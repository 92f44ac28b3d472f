//! Project tasks, run as `cargo xtask TASK`.

mod dependencies;

use clap::Parser;

/// Tasks for the diffevo workspace.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check that operator crates use de-core alone, and classic DE neither nalgebra nor rayon
    Dependencies,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Dependencies => dependencies::run(),
    }
}
