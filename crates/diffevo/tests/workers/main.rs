//! With several batches out, the settings and the seed still fix the search.

mod lanes;
mod orders;
mod stopping;
#[cfg(all(feature = "adaptive", feature = "parallel"))]
mod threads;

use diffevo::Search;
use lanes::Lanes;

fn cost(x: &[f64]) -> f64 {
    if x[0] > 4.0 { f64::NAN } else { x.iter().map(|v| v * v - (3.0 * v).cos()).sum() }
}

/// Eight lanes of four points each, which is just the window of eight workers.
fn search<'a>() -> Search<'a> {
    Search::new([(-5.0, 5.0); 3]).algorithm(Lanes).workers(8).seed(7)
}
