//! A quadratic that stands in for the cost, and how far it can be trusted.

use std::collections::VecDeque;

use crate::frame::Frame;
use crate::quadratic::Quadratic;

/// The points that are kept for each coefficient of the model.
const MEMORY: f64 = 2.0;
/// The share of those points, the best ones, that the model is fitted to.
const FITTED_SHARE: f64 = 0.75;
/// A model that makes no error ranks up to this many generations, with no evaluation.
const MOST_FREE_GENERATIONS: f64 = 12.0;
/// A model that orders this share of the pairs wrongly ranks no generation.
const USELESS_ERROR: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct Surrogate {
    /// The latest positions that had a cost.
    archive: VecDeque<(Vec<f64>, f64)>,
    /// The model, in the whitened coordinates of its frame.
    model: Option<(Quadratic, Frame)>,
    /// The share of the pairs of new points that the model ordered wrongly, as a running mean.
    error: Option<f64>,
}

impl Surrogate {
    /// Measures the model's error on a generation, and adds that to the archive. A point with no
    /// cost is given as infinite.
    pub(super) fn record(&mut self, generation: Vec<(Vec<f64>, f64)>) {
        if self.model.is_some() {
            let guesses: Vec<_> = generation.iter().map(|it| (self.at(&it.0), it.1)).collect();
            let error = discordance(&guesses);
            self.error = Some(self.error.map_or(error, |earlier| 0.5 * (earlier + error)));
        }
        for sample in generation.into_iter().filter(|it| it.1.is_finite()) {
            let room = (MEMORY * Quadratic::coefficients(sample.0.len()) as f64) as usize;
            self.archive.push_front(sample);
            self.archive.truncate(room);
        }
    }

    pub(super) fn fit(&mut self, frame: &Frame) {
        let mut samples: Vec<_> =
            self.archive.iter().map(|it| (frame.whitened(&it.0), it.1, 0.0)).collect();
        samples.sort_by(|a, b| a.1.total_cmp(&b.1));
        if let Some(first) = samples.first() {
            let least = (1.2 * Quadratic::coefficients(first.0.len()) as f64) as usize + 1;
            samples.truncate(least.max((FITTED_SHARE * samples.len() as f64) as usize));
        }
        let count = samples.len() as f64;
        for (rank, sample) in samples.iter_mut().enumerate() {
            let root = 1.0 - 0.95 * rank as f64 / count;
            sample.2 = root * root;
        }
        self.model = Quadratic::fit(&samples).map(|model| (model, frame.clone()));
    }

    /// How many generations can be ranked by the model alone.
    pub(super) fn free_generations(&self) -> usize {
        let error = self.error.filter(|_| self.model.is_some()).unwrap_or(1.0);
        // In few variables a generation goes further, and soon leaves the fitted points behind.
        let most =
            self.archive.front().map_or(0.0, |it| it.0.len() as f64).min(MOST_FREE_GENERATIONS);
        (most * (1.0 - error / USELESS_ERROR)).round() as usize
    }

    /// The expected cost, but for a constant.
    pub(super) fn at(&self, position: &[f64]) -> f64 {
        self.model.as_ref().map_or(0.0, |(model, frame)| model.at(&frame.whitened(position)))
    }

    pub(super) fn minimum(&self) -> Option<Vec<f64>> {
        let (model, frame) = self.model.as_ref()?;
        Some(frame.position(&model.minimum(3.0 * (frame.mean.len() as f64).sqrt())?))
    }
}

/// The share of the pairs that the two numbers put in opposite orders. A tie counts half.
fn discordance(pairs: &[(f64, f64)]) -> f64 {
    let couples =
        pairs.iter().enumerate().flat_map(|(i, a)| pairs[..i].iter().map(move |b| (a, b)));
    let wrong = couples.map(|(a, b)| match (a.1 == b.1, (a.0 < b.0) == (a.1 < b.1)) {
        (true, _) if a.0 != b.0 => 0.5,
        (false, false) => 1.0,
        _ => 0.0,
    });
    wrong.sum::<f64>() / (pairs.len() * (pairs.len() - 1) / 2) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discordance_counts_the_pairs_in_the_wrong_order() {
        assert_eq!(discordance(&[(1.0, 1.0), (2.0, 5.0), (3.0, 9.0)]), 0.0);
        assert_eq!(discordance(&[(1.0, 5.0), (2.0, 1.0), (3.0, 5.0)]), 0.5);
    }
}
