use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use diffevo::algorithms::Named;

use super::variables::Declaration;

// No variable is called n, since clap takes `{n}` for a line break.
const EXAMPLE: &str = "\
The program is run with no shell. In its arguments {x} stands for the value of x, or for all of
x1, x2, ..., and {*} for every variable; with no placeholder the values are appended. The last line
that it prints is the cost.

Example:
  diffevo minimize --var x=-5:5 --var k=1:8:int --budget 300 --jobs 2 --journal run.csv \\
      -- python3 sim.py {x} {k}";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Options {
    /// A variable and its range: x=-5:5, n=1:8:int, or x1..x10=-5:5 for ten of them
    #[arg(long = "var", value_name = "NAME=LOW:HIGH[:int]", required = true)]
    pub(super) variables: Vec<Declaration>,
    /// The number of values that follow the cost; each is satisfied at 0 or less
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u16))]
    pub(super) constraints: u16,
    /// Evaluate the points of this CSV file first
    #[arg(long, value_name = "FILE")]
    pub(super) start_from: Option<PathBuf>,
    /// An algorithm in place of the default; `diffevo algorithms` lists them
    #[arg(long, value_name = "NAME")]
    pub(super) algorithm: Option<Named>,
    /// Fix the run [default: the journal's seed, or a random one]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// Append each evaluation to this CSV file, and resume from what it holds
    #[arg(long, value_name = "FILE")]
    pub(super) journal: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub(super) json: bool,

    /// The most evaluations to make [default: up to 10,000 for each variable]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), help_heading = "Stopping")]
    pub(super) budget: Option<u64>,
    /// Stop once a feasible point is this good
    #[arg(long, value_name = "COST", allow_hyphen_values = true, help_heading = "Stopping")]
    pub(super) target: Option<f64>,
    /// Start no evaluation after this time: seconds, or such as 90m or 2h30m
    #[arg(long, value_name = "TIME", value_parser = duration, help_heading = "Stopping")]
    pub(super) time_limit: Option<Duration>,

    /// How many evaluations run at once
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=4096), help_heading = "Evaluating")]
    pub(super) jobs: u16,
    /// Keep the processes alive: each reads a line of values and prints a line with the cost
    #[arg(long, help_heading = "Evaluating")]
    pub(super) persistent: bool,
    /// End an evaluation that takes longer than this, and record it as failed
    #[arg(long, value_name = "TIME", value_parser = duration, help_heading = "Evaluating")]
    pub(super) timeout: Option<Duration>,
    /// Stop if the first N evaluations all fail; 0 never stops
    #[arg(long, value_name = "N", default_value_t = 10, help_heading = "Evaluating")]
    pub(super) give_up_after: u64,
    /// Read every comma that the program prints as a decimal mark, even in 1,234
    #[arg(long, help_heading = "Evaluating")]
    pub(super) decimal_comma: bool,
    /// Evaluate one point at a time on each rank of an MPI job, under mpirun or srun
    #[arg(long, conflicts_with = "jobs", help_heading = "Evaluating")]
    pub(super) mpi: bool,

    /// The program and its arguments
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    pub(super) command: Vec<OsString>,
}

fn duration(text: &str) -> Result<Duration, String> {
    let parsed = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    let fault = "give a time above 0: seconds, or such as 500ms, 90m or 2h30m";
    parsed.filter(|duration| !duration.is_zero()).ok_or_else(|| fault.into())
}
