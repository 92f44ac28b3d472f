use super::{Kernel, Lanes, Simd};
use crate::parts::Difference;
use crate::{Mutant, Real, Rng};

/// Differentiation, binomial recombination and the check of the bounds in one pass. One random
/// word decides four coordinates. The output is `true` only if the trial lies in the box.
pub(crate) struct Mix<'a, T> {
    pub(crate) trial: &'a mut [T],
    pub(crate) target: &'a [T],
    pub(crate) mutant: &'a Mutant<'a, T>,
    pub(crate) low: &'a [T],
    pub(crate) high: &'a [T],
    /// The probability of taking from the mutant, times 2¹⁶.
    pub(crate) threshold: u32,
    pub(crate) rng: &'a mut Rng,
}

impl<T: Real> Mix<'_, T> {
    /// The form of the mutant is known where this is inlined, so the choice costs nothing.
    #[inline(always)]
    pub(crate) fn run(self, simd: Simd) -> bool {
        if self.trial.len() < 4 {
            return self.short();
        }
        match (self.mutant.first, self.mutant.second) {
            (Some(first), Some(second)) => simd.run(Wide(self, [first, second])),
            (Some(only), None) | (None, Some(only)) => simd.run(Wide(self, [only])),
            (None, None) => simd.run(Wide(self, [])),
        }
    }

    #[inline(always)]
    fn short(self) -> bool {
        let word = self.rng.word();
        let mut inside = true;
        for (j, value) in self.trial.iter_mut().enumerate() {
            let taken = u32::from((word >> (16 * j)) as u16) < self.threshold;
            *value = std::hint::select_unpredictable(taken, self.mutant.at(j), self.target[j]);
            inside &= (self.low[j] <= *value) & (*value <= self.high[j]);
        }
        inside
    }
}

/// A mix of at least four coordinates, with the differences of its mutant.
struct Wide<'a, T, const N: usize>(Mix<'a, T>, [Difference<'a, T>; N]);

impl<T: Real, const N: usize> Kernel<T> for Wide<'_, T, N> {
    type Output = bool;

    // One loop and one check keep this small enough for the compiler to inline.
    #[inline(always)]
    fn run(self, lanes: impl Lanes<T>) -> bool {
        let Self(Mix { trial, target, mutant, low, high, threshold, rng: shared }, terms) = self;
        let (base, dimension) = (mutant.base, trial.len());
        let fits = |row: &[T]| row.len() >= dimension;
        let mut all_fit = (dimension >= 4) & fits(base) & fits(target) & fits(low) & fits(high);
        for term in &terms {
            all_fit &= fits(term.plus) & fits(term.minus);
        }
        assert!(all_fit, "a row is shorter than the trial");
        // A local copy stays in registers.
        let mut rng = shared.clone();
        let mut escaped = lanes.no_lanes();
        for chunk in 0..dimension.div_ceil(4) {
            // The last four may overlap the others. Deciding a coordinate again keeps the odds.
            let first = (4 * chunk).min(dimension - 4);
            let read = |row: &[T]| row[..dimension][first..].as_chunks::<4>().0[0];
            let mut value = lanes.load(read(base));
            for term in &terms {
                let (plus, minus) = (lanes.load(read(term.plus)), lanes.load(read(term.minus)));
                value = lanes.add_difference(value, lanes.load([term.weight; 4]), plus, minus);
            }
            let value = lanes.choose(rng.word(), threshold, value, lanes.load(read(target)));
            let outside = lanes.outside(value, lanes.load(read(low)), lanes.load(read(high)));
            escaped = lanes.either(escaped, outside);
            trial[first..].as_chunks_mut().0[0] = lanes.store(value);
        }
        *shared = rng;
        lanes.bits(escaped) == 0
    }
}
