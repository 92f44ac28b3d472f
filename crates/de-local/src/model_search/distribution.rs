//! A normal distribution that adapts to the ranks of its samples, with the rules and constants of
//! Hansen's *The CMA Evolution Strategy: A Tutorial* (2016).

use crate::frame::Frame;
use crate::vector::{add_scaled, cholesky, dot};

#[derive(Debug)]
pub(super) struct Distribution {
    pub(super) frame: Frame,
    covariance: Vec<f64>,
    /// The evolution paths: fading sums of the moves of the mean, as they are and whitened.
    path: Vec<f64>,
    sigma_path: Vec<f64>,
}

impl Distribution {
    /// A new distribution. The `frame` must have no correlations.
    pub(super) fn new(frame: Frame) -> Self {
        let zeros = vec![0.0; frame.mean.len()];
        Self { covariance: frame.lower.clone(), frame, path: zeros.clone(), sigma_path: zeros }
    }

    /// The standard deviation along an axis.
    pub(super) fn deviation(&self, axis: usize) -> f64 {
        let Frame { sigma, widths, .. } = &self.frame;
        widths[axis] * sigma * self.covariance[axis * (widths.len() + 1)].sqrt()
    }

    /// Moves towards the first of the `ranked` positions and away from the last. No deviation
    /// falls below its entry of `floors`. `None` once the covariance has collapsed.
    pub(super) fn adapt(&mut self, ranked: &[&[f64]], floors: &[f64]) -> Option<()> {
        let size = self.path.len();
        let (n, rates) = (size as f64, Rates::new(size as f64, ranked.len()));
        let (mut shift, longest) = (vec![0.0; size], n.sqrt() + 2.0 * n / (n + 2.0));
        let kept = 1.0 - rates.rank_one - rates.rank_mu * rates.weights.iter().sum::<f64>();
        self.covariance.iter_mut().for_each(|entry| *entry *= kept);
        for (position, &weight) in ranked.iter().zip(&rates.weights) {
            // A position that was not drawn from the distribution may be very far from the mean.
            let mut z = self.frame.whitened(position);
            let length = dot(&z, &z).sqrt();
            z.iter_mut().for_each(|entry| *entry *= (longest / length).min(1.0));
            add_scaled(&mut shift, weight.max(0.0), &z);
            let weight = if weight < 0.0 { weight * n / dot(&z, &z).max(0.1 * n) } else { weight };
            add_outer(&mut self.covariance, rates.rank_mu * weight, &self.frame.shaped(&z));
        }
        let follow = |path: &mut [f64], rate: f64, step: &[f64]| {
            path.iter_mut().for_each(|entry| *entry *= 1.0 - rate);
            add_scaled(path, (rate * (2.0 - rate) * rates.parents).sqrt(), step);
        };
        follow(&mut self.sigma_path, rates.sigma_path, &shift);
        let expected = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let ratio = dot(&self.sigma_path, &self.sigma_path).sqrt() / expected;
        if ratio < 1.4 + 2.0 / (n + 1.0) {
            follow(&mut self.path, rates.path, &self.frame.shaped(&shift));
        }
        add_outer(&mut self.covariance, rates.rank_one, &self.path);
        self.frame.mean = self.frame.position(&shift);
        self.frame.sigma *= libm::exp((rates.sigma_path / rates.damping * (ratio - 1.0)).min(1.0));
        let widest = (0..size).map(|axis| self.deviation(axis) / self.frame.widths[axis]);
        self.frame.sigma /= (2.0 * widest.fold(0.0, f64::max)).max(1.0);
        for (axis, entry) in self.covariance.iter_mut().step_by(size + 1).enumerate() {
            let floor = floors[axis] / self.frame.widths[axis] / self.frame.sigma;
            *entry = (*entry * (1.0 + 1e-14)).max(floor * floor);
        }
        self.frame.lower = cholesky(&self.covariance, size)?;
        Some(())
    }
}

/// Adds `weight v vᵀ` to the lower triangle of `matrix`.
fn add_outer(matrix: &mut [f64], weight: f64, v: &[f64]) {
    for (i, row) in matrix.chunks_exact_mut(v.len()).enumerate() {
        add_scaled(&mut row[..=i], weight * v[i], v);
    }
}

/// The learning rates. The tutorial's symbols are μ_eff, c_σ, d_σ, c_c, c_1 and c_μ.
struct Rates {
    weights: Vec<f64>,
    parents: f64,
    sigma_path: f64,
    damping: f64,
    path: f64,
    rank_one: f64,
    rank_mu: f64,
}

impl Rates {
    fn new(n: f64, count: usize) -> Self {
        let raw = |rank: usize| libm::log((count + 1) as f64 / (2 * rank) as f64);
        let mut weights: Vec<f64> = (1..=count).map(raw).collect();
        let (good, bad) = weights.split_at_mut(count / 2);
        let sums = [good.iter().sum::<f64>(), -bad.iter().sum::<f64>()];
        let (parents, losers) =
            (sums[0] * sums[0] / dot(good, good), sums[1] * sums[1] / dot(bad, bad));
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + parents);
        let rank_mu = 2.0 * (parents - 1.75 + 1.0 / parents) / ((n + 2.0) * (n + 2.0) + parents);
        let rank_mu = rank_mu.min(1.0 - rank_one);
        let repulsion = (1.0 + rank_one / rank_mu)
            .min(1.0 + 2.0 * losers / (parents + 2.0))
            .min((1.0 - rank_one - rank_mu) / (n * rank_mu));
        good.iter_mut().for_each(|weight| *weight /= sums[0]);
        bad.iter_mut().for_each(|weight| *weight *= repulsion / sums[1]);
        let sigma_path = (parents + 2.0) / (n + parents + 5.0);
        let damping =
            1.0 + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + sigma_path;
        let path = (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n);
        Self { weights, parents, sigma_path, damping, path, rank_one, rank_mu }
    }
}
