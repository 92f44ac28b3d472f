//! How much faster two threads are than one: `cargo bench -p diffevo-benches --bench threads`.
//!
//! The objective takes 1 ms. One that computes needs two idle cores, and one that waits does not.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use diffevo::{Error, Search, algorithms};

const DELAY: Duration = Duration::from_millis(1);
const BUDGET: u64 = 2000;
const REPEATS: usize = 3;
const CASES: [(&str, usize); 7] = [
    ("auto", 2),
    ("auto", 3),
    ("auto", 5),
    ("auto", 10),
    ("auto", 30),
    ("classic", 10),
    ("l-shade", 10),
];

/// A fixed amount of work, which takes longer if its thread has to share a core.
fn compute(steps: u64) {
    black_box((0..steps).fold(black_box(2.0_f64), |value, _| (value + 1.0).sqrt()));
}

fn steps_in(duration: Duration) -> u64 {
    let time = |_| {
        let start = Instant::now();
        compute(100_000);
        start.elapsed()
    };
    let fastest = (0..100).map(time).min().unwrap_or(duration);
    (100_000.0 * duration.div_duration_f64(fastest)) as u64
}

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
}

fn search(name: &str, dimension: usize) -> Result<Search<'static>, Error> {
    let search = Search::new(vec![(-5.0, 5.0); dimension]).budget(BUDGET).seed(1);
    Ok(search.algorithm(algorithms::by_name(name)?))
}

/// The shortest time of a search on one thread, and on two.
fn times(name: &str, dimension: usize, delay: &(dyn Fn() + Sync)) -> Result<[Duration; 2], Error> {
    let mut shortest = [Duration::MAX; 2];
    for threads in [1, 2].repeat(REPEATS) {
        let start = Instant::now();
        search(name, dimension)?.threads(threads).minimize_parallel(|x| {
            delay();
            rosenbrock(x)
        })?;
        shortest[threads - 1] = shortest[threads - 1].min(start.elapsed());
    }
    Ok(shortest)
}

fn main() -> Result<(), Error> {
    let steps = steps_in(DELAY);
    let delays: [(_, &(dyn Fn() + Sync)); 2] =
        [("computes", &|| compute(steps)), ("waits", &|| thread::sleep(DELAY))];
    println!("objective  algorithm   D  1 thread  2 threads  ratio");
    for (kind, delay) in delays {
        for (name, dimension) in CASES {
            let [one, two] = times(name, dimension, delay)?;
            let ratio = one.div_duration_f64(two);
            println!("{kind:9}  {name:9}  {dimension:2}  {one:8.2?}  {two:9.2?}  {ratio:5.2}");
        }
    }
    Ok(())
}
