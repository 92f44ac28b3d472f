//! The real program, with `examples/simulator.rs` as its objective.

mod bench;
#[cfg(all(feature = "mpi", unix))]
mod cluster;
mod failing;
mod journal;
mod reading;
mod released;
mod report;
mod searching;
#[cfg(unix)]
mod stopping;
#[cfg(target_os = "linux")]
mod terminal;
