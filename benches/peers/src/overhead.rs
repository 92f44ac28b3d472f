//! The time that `auto` itself takes for an evaluation, with and without constraints.

use std::time::{Duration, Instant};

use anyhow::Result;
use diffevo::Search;
use diffevo::engine::Rng;

const RUNS: u64 = 5;
/// The variables, the constraints and the budget.
const CASES: [(usize, usize, u64); 4] =
    [(10, 0, 100_000), (30, 0, 300_000), (10, 20, 10_000), (100, 200, 30_000)];

#[derive(Debug, clap::Args)]
pub struct Options {}

impl Options {
    pub fn run(self) -> Result<()> {
        println!("variables  constraints  evaluations  microseconds for each, median of {RUNS}");
        for (dimension, constraints, budget) in CASES {
            let times = (1..=RUNS).map(|seed| own_time(dimension, constraints, budget, seed));
            let mut times = times.collect::<Result<Vec<_>>>()?;
            times.sort();
            let each = times[times.len() / 2].as_secs_f64() * 1e6 / budget as f64;
            println!("{dimension:9}  {constraints:11}  {budget:11}  {each:8.2}");
        }
        Ok(())
    }
}

/// The cost is rugged, so that every phase has its turn. Each constraint is a dense, bent plane.
/// The time between two calls counts, so the figure includes one reading of the clock.
fn own_time(dimension: usize, constraints: usize, budget: u64, seed: u64) -> Result<Duration> {
    let mut rng = Rng::new(seed);
    let normals: Vec<f64> = (0..dimension * constraints).map(|_| rng.normal()).collect();
    let search = Search::new(vec![(-4.0, 5.0); dimension]).budget(budget).seed(seed);
    let (mut own, mut since) = (Duration::ZERO, Instant::now());
    let mut objective = |x: &[f64], values: &mut [f64]| {
        own += since.elapsed();
        let bend = x.iter().map(|v| v * v).sum::<f64>() / dimension as f64;
        for (value, normal) in values.iter_mut().zip(normals.chunks(dimension)) {
            *value = normal.iter().zip(x).map(|(a, b)| a * b).sum::<f64>() + bend - 3.0;
        }
        let mixed = x.windows(2).map(|pair| pair[0] + 0.5 * pair[1] - 3.0);
        let cost = mixed.map(|z| z * z - 3.0 * (3.0 * z).cos()).sum();
        since = Instant::now();
        cost
    };
    match constraints {
        0 => search.minimize(|x| objective(x, &mut []))?,
        _ => search.returned_constraints(constraints).minimize_constrained(objective)?,
    };
    Ok(own)
}
