use crate::error::{check_matched, check_ordered};
use crate::ranks::Ranking;
use crate::significance::normal_tails;
use crate::{Error, Significance};

const MOST_EXACT_PAIRS: usize = 50;
const MOST_EXACT_PAIRS_WITH_TIES: usize = 13;

/// Wilcoxon's signed-rank test of whether paired values tend to differ in one direction.
///
/// Equal pairs are dropped, and the other differences are ranked by size. The statistic is the
/// lesser of the rank sums of the positive and the negative ones. The p-value is exact for up to
/// 50 pairs, or up to 13 if there are equal pairs or tied ranks. Otherwise it is the normal
/// approximation, corrected for ties.
pub fn wilcoxon_signed_rank(first: &[f64], second: &[f64]) -> Result<Significance, Error> {
    check_matched(first, second)?;
    check_ordered(first)?;
    check_ordered(second)?;
    let unequal = || first.iter().zip(second).filter(|(a, b)| a != b);
    let sizes: Vec<f64> = unequal().map(|(a, b)| (a - b).abs()).collect();
    let Ranking { ranks, ties } = Ranking::of(&sizes);

    let n = sizes.len() as f64;
    let total = n * (n + 1.0) / 2.0;
    let signed = unequal().zip(&ranks).map(|((a, b), &rank)| if a > b { rank } else { -rank });
    let excess = signed.sum::<f64>() / 2.0;
    let statistic = total / 2.0 - excess.abs();

    let untied = ties == 0.0 && sizes.len() == first.len();
    let most_exact = if untied { MOST_EXACT_PAIRS } else { MOST_EXACT_PAIRS_WITH_TIES };
    let p_value = if first.len() <= most_exact {
        2.0 * chance_of_at_most(statistic, &ranks)
    } else {
        normal_tails(excess.abs() / (total * (2.0 * n + 1.0) / 12.0 - ties / 48.0).sqrt())
    };
    Ok(Significance::new(statistic, p_value, excess))
}

/// The chance that a random subset of `ranks` adds up to at most `sum`.
fn chance_of_at_most(sum: f64, ranks: &[f64]) -> f64 {
    // Shared ranks end in a half, so sums are counted in halves.
    let halves = |rank: f64| (2.0 * rank) as usize;
    let mut subsets = vec![0.0; halves(sum) + 1];
    subsets[0] = 1.0;
    for &rank in ranks {
        for reached in (halves(rank)..subsets.len()).rev() {
            subsets[reached] += subsets[reached - halves(rank)];
        }
    }
    subsets.iter().sum::<f64>() * 0.5_f64.powi(ranks.len() as i32)
}
