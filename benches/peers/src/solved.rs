//! Counts the runs that solve their problems.

use anyhow::Result;
use rayon::prelude::*;

/// A line with the share solved over the seeds from 1 to `runs`, and each problem that was missed.
pub fn count<'a, P: Sync + 'a>(
    problems: impl Iterator<Item = (&'a str, &'a P)>,
    runs: u64,
    solves: impl Fn(&P, u64) -> Result<bool> + Sync,
) -> Result<String> {
    let (mut solved, mut total, mut misses) = (0, 0, String::new());
    for (name, problem) in problems {
        let outcomes = (1..=runs).into_par_iter().map(|seed| solves(problem, seed).map(u64::from));
        let count: u64 = outcomes.sum::<Result<_>>()?;
        (solved, total) = (solved + count, total + runs);
        if count < runs {
            misses += &format!(", {name} {count}/{runs}");
        }
    }
    Ok(format!("solved {solved} of {total} ({:.1}%){misses}", 100.0 * solved as f64 / total as f64))
}
