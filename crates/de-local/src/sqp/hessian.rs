//! The damped BFGS estimate of the Lagrangian's Hessian (Powell, 1978).

use crate::qp::diagonal_factor;
use crate::vector::{add_scaled, cholesky, dot};

/// An update keeps at least this share of the curvature along its step.
const DAMPING: f64 = 0.2;

#[derive(Debug)]
pub(super) struct Hessian {
    size: usize,
    entries: Vec<f64>,
    /// Rows z with `H⁻¹ = Σ z zᵀ`.
    factor: Vec<f64>,
}

impl Hessian {
    /// A diagonal matrix of positive `curvatures`.
    pub(super) fn diagonal(curvatures: &[f64]) -> Self {
        let size = curvatures.len();
        let mut entries = vec![0.0; size * size];
        entries.iter_mut().step_by(size + 1).zip(curvatures).for_each(|(to, from)| *to = *from);
        Self { size, entries, factor: diagonal_factor(curvatures) }
    }

    pub(super) fn curvature(&self, variable: usize) -> f64 {
        self.entries[variable * (self.size + 1)]
    }

    pub(super) fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.entries.chunks_exact(self.size).map(|row| dot(row, vector)).collect()
    }

    /// The factor of the matrix divided by `stretch` squared.
    pub(super) fn factor(&self, stretch: f64) -> Vec<f64> {
        self.factor.iter().map(|entry| stretch * entry).collect()
    }

    /// Learns that `step` changed the gradient by `change`.
    pub(super) fn update(&mut self, step: &[f64], mut change: Vec<f64>) {
        let mut image = self.times(step);
        let (mut expected, mut found) = (dot(step, &image), dot(step, &change));
        if !(expected.is_normal() && found.is_finite()) {
            return;
        }
        // BFGS quickly corrects a curvature that is too low, but is slow with one that is too high.
        // So the whole matrix shrinks when the step shows less curvature than expected.
        let shrink = if found > 0.0 { (found / expected).clamp(0.5, 1.0) } else { 1.0 };
        image.iter_mut().for_each(|entry| *entry *= shrink);
        expected *= shrink;
        if found < DAMPING * expected {
            let share = (1.0 - DAMPING) * expected / (expected - found);
            change.iter_mut().for_each(|entry| *entry *= share);
            add_scaled(&mut change, 1.0 - share, &image);
            found = DAMPING * expected;
        }
        let mut entries: Vec<f64> = self.entries.iter().map(|entry| shrink * entry).collect();
        for (i, row) in entries.chunks_exact_mut(self.size).enumerate() {
            add_scaled(row, change[i] / found, &change);
            add_scaled(row, -image[i] / expected, &image);
        }
        // Rounding can make a nearly singular matrix indefinite.
        entries.iter_mut().step_by(self.size + 1).for_each(|entry| *entry *= 1.0 + 1e-13);
        if let Some(lower) = cholesky(&entries, self.size) {
            (self.entries, self.factor) = (entries, inverse(&lower, self.size));
        }
    }
}

/// The inverse of a lower triangle.
fn inverse(lower: &[f64], size: usize) -> Vec<f64> {
    let mut inverse = vec![0.0; size * size];
    for (i, row) in lower.chunks_exact(size).enumerate() {
        let (earlier, this) = inverse.split_at_mut(i * size);
        this[i] = 1.0 / row[i];
        for (k, other) in earlier.chunks_exact(size).enumerate() {
            add_scaled(&mut this[..=k], -row[k] / row[i], other);
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_update_meets_the_secant_equation_and_stays_positive() {
        let mut hessian = Hessian::diagonal(&[1.0, 1.0]);
        hessian.update(&[1.0, 0.0], vec![4.0, 2.0]);
        let is_near = |a: &[f64], b: [f64; 2]| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 1e-9;
        assert!(is_near(&hessian.times(&[1.0, 0.0]), [4.0, 2.0]));
        let mut back = [0.0; 2];
        hessian.factor(1.0).chunks(2).for_each(|z| add_scaled(&mut back, dot(z, &[4.0, 2.0]), z));
        assert!(is_near(&back, [1.0, 0.0]));
        hessian.update(&[1.0, 0.0], vec![-9.0, 0.0]);
        assert!(0.0 < hessian.curvature(0) && hessian.curvature(0) < 1.0);
    }
}
