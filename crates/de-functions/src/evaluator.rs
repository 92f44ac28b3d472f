use de_core::Rng;

use crate::Problem;
use crate::landscape::Context;
use crate::simd::{LANES, Lanes, Processor};

/// Keeps the noise independent of a search that was given the same seed.
const NOISE_STREAM: u64 = u64::from_be_bytes(*b"  noise ");

/// Evaluates one problem without allocating. It holds the working space and the state of the noise,
/// so each run or thread takes its own from [`Problem::evaluator`].
#[derive(Clone, Debug)]
pub struct Evaluator {
    problem: Problem,
    space: Vec<f64>,
    context: Context,
}

impl Evaluator {
    pub(crate) fn new(problem: Problem, seed: u64) -> Self {
        let noise = problem.noise.then(|| Rng::new(seed ^ NOISE_STREAM));
        let space = vec![0.0; problem.space + LANES];
        Self { problem, space, context: Context { processor: Processor::detect(), noise } }
    }

    /// The cost at `point`; NaN if its length is not the problem's dimension.
    #[inline]
    pub fn cost(&mut self, point: &[f64]) -> f64 {
        self.unbiased(point) + self.problem.bias
    }

    /// How far the cost at `point` lies above the optimum's, or the cost less the bias if the
    /// optimum is unknown. The bias is never added, so it cannot round a tiny error away.
    #[inline]
    pub fn error(&mut self, point: &[f64]) -> f64 {
        self.unbiased(point) - self.problem.floor
    }

    #[inline]
    fn unbiased(&mut self, point: &[f64]) -> f64 {
        if point.len() != self.problem.dimension() {
            return f64::NAN;
        }
        // Aligned vectors never straddle two cache lines.
        let skipped = self.space.as_ptr().align_offset(size_of::<Lanes>()).min(LANES);
        (self.problem.formula)(point, &mut self.space[skipped..], &mut self.context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Basic, Data, Suite};

    fn compare_with_portable(problem: &Problem) {
        let mut rng = Rng::new(1);
        let (mut tuned, mut portable) = (problem.evaluator(1), problem.evaluator(1));
        portable.context.processor = Processor::Portable;
        let best = problem.optimum().unwrap().point();
        for reach in [1.0, 1.0, 1e-2, 1e-9, 0.0, 1e3].repeat(4) {
            let draw = |((low, high), best): ((f64, f64), &f64)| {
                best + reach * (low + (high - low) * rng.uniform() - best)
            };
            let point: Vec<_> = problem.initial_range().zip(best).map(draw).collect();
            let bits = [&mut tuned, &mut portable].map(|one| one.error(&point).to_bits());
            assert_eq!(bits[0], bits[1], "{problem:?} at {point:?}");
        }
    }

    #[test]
    fn vector_instructions_change_no_bit_of_any_basic_function() {
        for (basic, dimension) in Basic::ALL.iter().flat_map(|b| (2..=9).map(move |d| (b, d))) {
            let (bounds, landscape) = (vec![(-5.0, 5.0); dimension], basic.landscape(dimension));
            let problem = Problem::new(&format!("{basic:?}"), bounds, landscape.unwrap());
            compare_with_portable(&problem.unwrap());
        }
    }

    #[test]
    fn vector_instructions_change_no_bit_of_any_suite() {
        for (suite, dimension) in Suite::ALL.iter().flat_map(|&s| [10, 13, 35].map(|d| (s, d))) {
            suite
                .problems(dimension, &Data::default())
                .unwrap()
                .iter()
                .for_each(compare_with_portable);
        }
    }
}
