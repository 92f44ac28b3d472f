//! How much sooner `--workers 16` spends a budget than one job, with processes that sleep.
//!
//! `cargo bench -p diffevo-cli --bench workers`. This program is also the objective.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use diffevo::engine::Rng;
use serde_json::Value;

const BUDGET: &str = "1000";
const SEEDS: [&str; 3] = ["1", "2", "3"];
/// The sleep is log-normal, with this mean in seconds and this deviation of its logarithm.
const MEAN_SLEEP: f64 = 0.1;
const SIGMA: f64 = 0.5;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.split_first() {
        Some((first, values)) if first == "simulate" => simulate(values),
        Some(_) if arguments.iter().any(|it| it == "--bench") => compare(),
        _ => {}
    }
}

/// Prints Rastrigin's function, after a time that the point fixes.
fn simulate(values: &[String]) {
    let mut hasher = DefaultHasher::new();
    values.hash(&mut hasher);
    let factor = (SIGMA * Rng::new(hasher.finish()).normal() - SIGMA * SIGMA / 2.0).exp();
    thread::sleep(Duration::from_secs_f64(MEAN_SLEEP * factor));
    let offsets = values.iter().map(|value| value.parse::<f64>().expect("a number") - 1.3);
    let cost: f64 = offsets.map(|x| x * x + 10.0 - 10.0 * (std::f64::consts::TAU * x).cos()).sum();
    println!("{cost:?}");
}

fn compare() {
    let [one, many, planned] =
        [["--jobs", "1"], ["--jobs", "16"], ["--workers", "16"]].map(|options| {
            let mut times = SEEDS.map(|seed| seconds_for_each_evaluation(options, seed));
            times.sort_by(f64::total_cmp);
            let median = times[SEEDS.len() / 2];
            println!("{:12}  {:6.1} ms for each evaluation", options.join(" "), 1e3 * median);
            median
        });
    println!("--jobs 16 is {:.1} times as fast as one job", one / many);
    println!("--workers 16 is {:.1} times as fast as one job", one / planned);
}

fn seconds_for_each_evaluation(options: [&str; 2], seed: &str) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_diffevo"));
    command.args([
        "minimize",
        "--var",
        "x1..x10=-5:5",
        "--budget",
        BUDGET,
        "--json",
        "--seed",
        seed,
    ]);
    command.args(options).arg("--").arg(env::current_exe().expect("it has a path")).arg("simulate");
    let start = Instant::now();
    let output = command.output().expect("diffevo starts");
    let elapsed = start.elapsed().as_secs_f64();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let result: Value = serde_json::from_slice(&output.stdout).expect("the result is JSON");
    elapsed / result["evaluations"].as_f64().expect("the result counts its evaluations")
}
