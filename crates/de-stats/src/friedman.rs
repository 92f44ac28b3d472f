use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::Error;
use crate::error::{check_count, check_matched, check_ordered};
use crate::ranks::Ranking;

/// The outcome of [`friedman`].
#[derive(Clone, Debug, PartialEq)]
pub struct Friedman {
    mean_ranks: Vec<f64>,
    statistic: f64,
    p_value: f64,
}

impl Friedman {
    /// Each treatment's rank, averaged over the blocks. The least value of a block has rank 1.
    pub fn mean_ranks(&self) -> &[f64] {
        &self.mean_ranks
    }

    /// Friedman's chi-squared, corrected for ties; 0 if every block is constant.
    pub fn statistic(&self) -> f64 {
        self.statistic
    }

    /// The chance of mean ranks at least this far apart if the treatments are all alike, by the
    /// chi-squared approximation.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }
}

/// Friedman's test of whether any of two or more treatments tends to give lower values than the
/// others. Each block holds one value for each treatment, always in the same order.
pub fn friedman(blocks: &[impl AsRef<[f64]>]) -> Result<Friedman, Error> {
    check_count("blocks", blocks.len(), 1)?;
    let first = blocks[0].as_ref();
    check_count("treatments", first.len(), 2)?;
    let mut rank_sums = vec![0.0; first.len()];
    let mut ties = 0.0;
    for block in blocks.iter().map(AsRef::as_ref) {
        check_matched(first, block)?;
        check_ordered(block)?;
        let ranking = Ranking::of(block);
        rank_sums.iter_mut().zip(ranking.ranks).for_each(|(sum, rank)| *sum += rank);
        ties += ranking.ties;
    }

    let (n, k) = (blocks.len() as f64, first.len() as f64);
    let spread: f64 = rank_sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
    let statistic =
        if spread == 0.0 { 0.0 } else { 12.0 * spread / (n * k * (k + 1.0) - ties / (k - 1.0)) };
    let distribution = ChiSquared::new(k - 1.0).expect("there are at least two treatments");
    let mean_ranks = rank_sums.iter().map(|sum| sum / n).collect();
    Ok(Friedman { mean_ranks, statistic, p_value: distribution.sf(statistic) })
}
