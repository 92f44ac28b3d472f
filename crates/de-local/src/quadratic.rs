//! A quadratic fitted to evaluated points by weighted least squares.

use crate::vector::{add_scaled, cholesky, dot, norm, solve};

/// Products of two variables are only fitted up to this many, since the time grows with D⁶.
const MAX_COUPLED: usize = 12;
/// A fit needs this many points for each coefficient.
const SURPLUS: f64 = 1.1;
const RIDGE: f64 = 1e-11;

/// `gradient · z + zᵀ hessian z / 2`, which is the cost but for a constant.
#[derive(Debug)]
pub(crate) struct Quadratic {
    pub(crate) gradient: Vec<f64>,
    pub(crate) hessian: Vec<f64>,
}

impl Quadratic {
    /// The number of coefficients of the fullest model in `size` variables.
    pub(crate) fn coefficients(size: usize) -> usize {
        1 + 2 * size + if size <= MAX_COUPLED { size * (size - 1) / 2 } else { 0 }
    }

    /// The fullest model that the `samples` allow: linear, with squares, or with all products.
    /// Each is a position, its cost and its weight.
    pub(crate) fn fit(samples: &[(Vec<f64>, f64, f64)]) -> Option<Self> {
        let (size, level) = samples.first().map(|first| (first.0.len(), first.1))?;
        let fits = |&count: &usize| SURPLUS * count as f64 <= samples.len() as f64;
        let count = [Self::coefficients(size), 1 + 2 * size, 1 + size].into_iter().find(fits)?;
        let products = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
        let pairs: Vec<_> =
            (0..size).map(|i| (i, i)).chain(products).take(count - 1 - size).collect();
        let (mut normal, mut right) = (vec![0.0; count * count], vec![0.0; count]);
        let mut terms = Vec::with_capacity(count);
        for (z, cost, weight) in samples {
            terms.clear();
            terms.push(1.0);
            terms.extend(z.iter().copied().chain(pairs.iter().map(|&(i, j)| z[i] * z[j])));
            for (i, row) in normal.chunks_exact_mut(count).enumerate() {
                add_scaled(&mut row[..=i], weight * terms[i], &terms);
            }
            add_scaled(&mut right, weight * (cost - level), &terms);
        }
        // A term that never varies, or that repeats another, gets no weight.
        let least = 1e-30 * normal[0];
        normal.iter_mut().step_by(count + 1).for_each(|entry| *entry += RIDGE * *entry + least);
        solve(&cholesky(&normal, count)?, &mut right);
        let mut hessian = vec![0.0; size * size];
        for (&(i, j), coefficient) in pairs.iter().zip(&right[1 + size..]) {
            hessian[i * size + j] += coefficient;
            hessian[j * size + i] += coefficient;
        }
        let gradient = right[1..=size].to_vec();
        right.iter().all(|it| it.is_finite()).then_some(Self { gradient, hessian })
    }

    pub(crate) fn at(&self, z: &[f64]) -> f64 {
        let rows = self.hessian.chunks_exact(z.len()).zip(&self.gradient).zip(z);
        rows.map(|((row, slope), entry)| entry * (slope + 0.5 * dot(row, z))).sum()
    }

    /// The root of the mean weighted square of its errors at `samples`, with the best constant.
    pub(crate) fn misfit(&self, samples: &[(Vec<f64>, f64, f64)]) -> f64 {
        let errors: Vec<_> = samples.iter().map(|(z, cost, _)| cost - self.at(z)).collect();
        let weights: Vec<_> = samples.iter().map(|it| it.2).collect();
        let level = dot(&errors, &weights) / weights.iter().sum::<f64>();
        let squares: Vec<_> =
            errors.iter().map(|error| (error - level) * (error - level)).collect();
        (dot(&squares, &weights) / samples.len() as f64).sqrt()
    }

    /// The minimum, or else a low point within `radius` of 0, by the damping of Levenberg and
    /// Marquardt.
    pub(crate) fn minimum(&self, radius: f64) -> Option<Vec<f64>> {
        let (size, enough) = (self.gradient.len(), norm(&self.gradient) / radius);
        let dampings =
            (0..24).map(|k| if k == 0 { 0.0 } else { enough * f64::from(1 << k) / 256.0 });
        dampings.into_iter().find_map(|damping| {
            let mut damped = self.hessian.clone();
            damped.iter_mut().step_by(size + 1).for_each(|entry| *entry += damping);
            let mut z: Vec<f64> = self.gradient.iter().map(|slope| -slope).collect();
            solve(&cholesky(&damped, size)?, &mut z);
            (norm(&z) <= radius).then_some(z)
        })
    }
}

#[cfg(test)]
mod tests {
    use de_core::Rng;

    use super::*;

    #[test]
    fn a_quadratic_is_recovered_with_its_minimum() {
        let cost = |z: &[f64]| (z[0] - 1.0).powi(2) + 5.0 * (z[0] + z[1] + 1.0).powi(2) + 7.0;
        let mut rng = Rng::new(1);
        let points = (0..9).map(|_| vec![rng.normal(), rng.normal()]);
        let samples: Vec<_> = points.map(|z| (z.clone(), cost(&z), 1.0)).collect();
        let model = Quadratic::fit(&samples).unwrap();
        assert!((model.at(&[2.0, 3.0]) - (cost(&[2.0, 3.0]) - cost(&[0.0, 0.0]))).abs() < 1e-5);
        let minimum = model.minimum(9.0).unwrap();
        assert!((minimum[0] - 1.0).abs() + (minimum[1] + 2.0).abs() < 1e-6);
        assert!(norm(&model.minimum(0.5).unwrap()) <= 0.5);
        assert!(Quadratic::fit(&samples[..3]).is_none());
    }
}
