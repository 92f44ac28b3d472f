use std::f64::consts::PI;

use de_core::Rng;

use super::Source;
use crate::{Error, Matrix, Suite};

pub(super) struct Generated {
    pub(super) seed: u64,
    pub(super) suite: Suite,
    pub(super) dimension: usize,
}

impl Generated {
    /// Each file has its own stream, so functions that share official data share generated data.
    fn rng(&self, file: &str) -> Rng {
        let label = format!("{} {} {file}", self.suite.name(), self.dimension);
        Rng::new(
            label.bytes().fold(self.seed, |seed, byte| Rng::new(seed).word() ^ u64::from(byte)),
        )
    }

    fn point(&self, (low, high): (f64, f64), rng: &mut Rng) -> Vec<f64> {
        (0..self.dimension).map(|_| low + (high - low) * rng.uniform()).collect()
    }

    fn whole_numbers(&self, rng: &mut Rng) -> Result<Matrix, Error> {
        Matrix::from_fn(self.dimension, |_, _| rng.below(201) as f64 - 100.0)
    }
}

impl Source for Generated {
    fn is_generated(&self) -> bool {
        true
    }

    fn shifts(&self, file: &str, count: usize, range: (f64, f64)) -> Result<Vec<Vec<f64>>, Error> {
        let mut rng = self.rng(file);
        Ok((0..count).map(|_| self.point(range, &mut rng)).collect())
    }

    fn matrices(&self, file: &str, conditions: &[f64]) -> Result<Vec<Matrix>, Error> {
        let mut rng = self.rng(file);
        conditions.iter().map(|&number| Matrix::random(self.dimension, number, &mut rng)).collect()
    }

    fn permutations(&self, file: &str, count: usize) -> Result<Vec<Vec<usize>>, Error> {
        let mut rng = self.rng(file);
        let mut orders = vec![(0..self.dimension).collect::<Vec<_>>(); count];
        orders.iter_mut().for_each(|order| rng.shuffle(order));
        Ok(orders)
    }

    fn linear_system(&self, file: &str) -> Result<(Vec<f64>, Matrix), Error> {
        let rng = &mut self.rng(file);
        Ok((self.point((-90.0, 90.0), rng), self.whole_numbers(rng)?))
    }

    fn trigonometric_system(&self, file: &str) -> Result<(Vec<f64>, Matrix, Matrix), Error> {
        let rng = &mut self.rng(file);
        Ok((self.point((-PI, PI), rng), self.whole_numbers(rng)?, self.whole_numbers(rng)?))
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    /// At a condition number of 1 this says that the matrix is orthogonal.
    #[test]
    fn matrices_stretch_by_factors_from_1_to_their_condition_number() {
        let conditions = [1.0, 1.0, 2.0, 100.0, 5000.0];
        for n in [2, 10, 30, 50] {
            let source = Generated { seed: 1, suite: Suite::Cec2005, dimension: n };
            for (matrix, most) in source.matrices("M", &conditions).unwrap().iter().zip(conditions)
            {
                let factors =
                    DMatrix::from_fn(n, n, |i, j| matrix.get(i, j).unwrap()).singular_values();
                let faults = [factors.min() - 1.0, factors.max() - most];
                assert!(faults.iter().all(|fault| fault.abs() < 1e-13 * most), "{n}: {faults:?}");
            }
        }
    }
}
