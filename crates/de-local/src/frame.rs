//! The mean and the covariance of a normal distribution of positions.

use de_core::Rng;

use crate::vector::{dot, solve_lower};

/// A map from standard normal z to `mean + widths × σ L z`, where L is the `lower` triangle.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) mean: Vec<f64>,
    pub(crate) sigma: f64,
    pub(crate) widths: Vec<f64>,
    pub(crate) lower: Vec<f64>,
}

impl Frame {
    /// A frame whose L is the identity.
    pub(crate) fn new(mean: Vec<f64>, widths: Vec<f64>, sigma: f64) -> Self {
        let mut lower = vec![0.0; mean.len() * mean.len()];
        lower.iter_mut().step_by(mean.len() + 1).for_each(|entry| *entry = 1.0);
        Self { mean, sigma, widths, lower }
    }

    /// The product L z.
    pub(crate) fn shaped(&self, z: &[f64]) -> Vec<f64> {
        self.lower.chunks_exact(z.len()).enumerate().map(|(i, row)| dot(&row[..=i], z)).collect()
    }

    pub(crate) fn position(&self, z: &[f64]) -> Vec<f64> {
        let mut position = self.shaped(z);
        for ((entry, mean), width) in position.iter_mut().zip(&self.mean).zip(&self.widths) {
            *entry = mean + width * (self.sigma * *entry);
        }
        position
    }

    pub(crate) fn draw(&self, rng: &mut Rng) -> Vec<f64> {
        self.position(&self.mean.iter().map(|_| rng.normal()).collect::<Vec<_>>())
    }

    /// The z of a position.
    pub(crate) fn whitened(&self, position: &[f64]) -> Vec<f64> {
        let offsets = position.iter().zip(&self.mean).zip(&self.widths);
        let mut z: Vec<_> =
            offsets.map(|((x, mean), width)| (x - mean) / width / self.sigma).collect();
        solve_lower(&self.lower, &mut z);
        z
    }
}
