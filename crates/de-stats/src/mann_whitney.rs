use crate::error::check_ordered;
use crate::ranks::Ranking;
use crate::significance::normal_tails;
use crate::{Error, Significance};

const LARGEST_EXACT_SAMPLE: usize = 8;

/// The Mann-Whitney (Wilcoxon rank-sum) test of whether one of two independent samples tends to
/// be the greater.
///
/// The statistic U counts the pairs in which the value from `first` is greater, a tie as a half.
/// The p-value is exact if there are no ties and either sample has at most 8 values. Otherwise it
/// is the normal approximation, corrected for ties and for continuity.
pub fn mann_whitney(first: &[f64], second: &[f64]) -> Result<Significance, Error> {
    check_ordered(first)?;
    check_ordered(second)?;
    let Ranking { ranks, ties } = Ranking::of(&[first, second].concat());
    let (m, n) = (first.len() as f64, second.len() as f64);
    let u = ranks[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let excess = u - m * n / 2.0;

    let (small, large) = (first.len().min(second.len()), first.len().max(second.len()));
    let p_value = if ties == 0.0 && small <= LARGEST_EXACT_SAMPLE {
        2.0 * chance_of_at_most(u.min(m * n - u) as usize, small, large)
    } else {
        let variance = m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0)));
        normal_tails((excess.abs() - 0.5) / variance.sqrt())
    };
    Ok(Significance::new(u, p_value, excess))
}

/// The orderings with each U are counted by the coefficients of the Gaussian binomial, the product
/// of (1 - q^(large + i)) / (1 - q^i) for i from 1 to `small`.
fn chance_of_at_most(u: usize, small: usize, large: usize) -> f64 {
    let mut counts = vec![0.0; u + 1];
    counts[0] = 1.0;
    let mut orderings = 1.0;
    for i in 1..=small {
        for power in (large + i..=u).rev() {
            counts[power] -= counts[power - large - i];
        }
        for power in i..=u {
            counts[power] += counts[power - i];
        }
        orderings = orderings * (large + i) as f64 / i as f64;
    }
    counts.iter().sum::<f64>() / orderings
}
