//! Project tasks, run as `cargo xtask TASK`.

use clap::Parser;

/// Tasks for the diffevo workspace.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {}

fn main() -> anyhow::Result<()> {
    match Task::try_parse()? {}
}
