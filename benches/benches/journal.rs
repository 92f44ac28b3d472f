//! The time and memory of resuming: `cargo bench -p diffevo-benches --bench journal`.
//!
//! Each measurement is a process of its own, so that its peak memory is its own too.

use std::error::Error;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use diffevo::Search;

fn rastrigin(x: &[f64]) -> f64 {
    x.iter().map(|v| v * v + 10.0 - 10.0 * (std::f64::consts::TAU * v).cos()).sum()
}

/// Only Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// User and system time, which other work on the machine hardly changes. Only Linux tells.
fn processor_seconds() -> Option<f64> {
    let statistics = fs::read_to_string("/proc/self/schedstat").ok()?;
    Some(statistics.split_whitespace().next()?.parse::<f64>().ok()? / 1e9)
}

fn measure(step: &str, evaluations: u64, path: &str) -> Result<(), Box<dyn Error>> {
    // A larger budget and another seed are more than replay can follow.
    let (budget, seed) = if step == "continue" { (evaluations + 100, 2) } else { (evaluations, 1) };
    let search = Search::new([(-5.0, 5.0); 10]).budget(budget).seed(seed).journal(path);
    let (start, mut calls) = (Instant::now(), 0);
    search.minimize(|x| {
        calls += 1;
        rastrigin(x)
    })?;
    let (time, peak) = (start.elapsed(), peak_megabytes().unwrap_or(f64::NAN));
    let busy = processor_seconds().unwrap_or(f64::NAN);
    let size = fs::metadata(path)?.len() as f64 / 1e6;
    println!(
        "{evaluations:11}  {step:8}  {calls:7}  {time:8.2?}  {busy:5.2}  {peak:7.0}  {size:7.0}"
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, flag, step, evaluations, path] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--measure"
    {
        return measure(step, evaluations.parse()?, path);
    }
    println!("evaluations  step        calls      time  CPU s  peak MB  file MB");
    for evaluations in ["250000", "500000", "1000000"] {
        let folder = tempfile::tempdir()?;
        for step in ["write", "resume", "continue"] {
            let mut child = Command::new(env::current_exe()?);
            child.args(["--measure", step, evaluations]).arg(folder.path().join("run.csv"));
            child.status()?.success().then_some(()).ok_or("a measurement failed")?;
        }
    }
    Ok(())
}
