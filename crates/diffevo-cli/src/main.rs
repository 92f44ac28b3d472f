//! The `diffevo` program: minimises a cost that a program in any language prints.
//!
//! ```text
//! diffevo minimize --var x=-5:5 --var n=1:8:int --budget 300 -- python3 sim.py {x} {n}
//! ```

use std::process::ExitCode;

fn main() -> ExitCode {
    diffevo_cli::run(&std::env::args_os().collect::<Vec<_>>())
}
