use crate::Error;
use crate::error::check_ordered;

/// The rank of each value, from 1 for the least. Equal values share the mean of their ranks.
pub fn ranks(sample: &[f64]) -> Result<Vec<f64>, Error> {
    check_ordered(sample)?;
    Ok(Ranking::of(sample).ranks)
}

pub(crate) struct Ranking {
    pub(crate) ranks: Vec<f64>,
    /// The sum of t³ - t over the groups of t equal values, by which ties shrink a variance.
    pub(crate) ties: f64,
}

impl Ranking {
    /// For a sample without NaN.
    pub(crate) fn of(sample: &[f64]) -> Self {
        let mut order: Vec<usize> = (0..sample.len()).collect();
        order.sort_unstable_by(|&a, &b| sample[a].total_cmp(&sample[b]));
        let mut ranking = Self { ranks: vec![0.0; sample.len()], ties: 0.0 };
        let mut ranked = 0.0;
        for group in order.chunk_by(|&a, &b| sample[a] == sample[b]) {
            let size = group.len() as f64;
            group.iter().for_each(|&index| ranking.ranks[index] = ranked + (size + 1.0) / 2.0);
            ranking.ties += size * size * size - size;
            ranked += size;
        }
        ranking
    }
}
