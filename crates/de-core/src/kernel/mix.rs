use super::{Kernel, Lanes, Simd};
use crate::parts::Difference;
use crate::{Mutant, Real, Rng};

/// Of this many coordinates some usually escape, so a check on the way would be wasted.
const LONG: usize = 256;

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
            (Some(first), Some(second)) => self.wide(simd, [first, second]),
            (Some(only), None) | (None, Some(only)) => self.wide(simd, [only]),
            (None, None) => self.wide(simd, []),
        }
    }

    #[inline(always)]
    fn wide<const N: usize>(self, simd: Simd, terms: [Difference<'_, T>; N]) -> bool {
        if self.trial.len() < LONG {
            return simd.run(Wide(self, terms));
        }
        let Self { trial, target, mutant, threshold, rng, .. } = self;
        Long { trial, base: mutant.base, target, terms, threshold, rng }.run_apart(simd);
        false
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
            let value = mix_four(lanes, read, [base, target], &terms, rng.word(), threshold);
            let outside = lanes.outside(value, lanes.load(read(low)), lanes.load(read(high)));
            escaped = lanes.either(escaped, outside);
            trial[first..].as_chunks_mut().0[0] = lanes.store(value);
        }
        *shared = rng;
        lanes.bits(escaped) == 0
    }
}

/// A mix of many coordinates, which does not check the bounds.
struct Long<'a, T, const N: usize> {
    trial: &'a mut [T],
    base: &'a [T],
    target: &'a [T],
    terms: [Difference<'a, T>; N],
    threshold: u32,
    rng: &'a mut Rng,
}

impl<T: Real, const N: usize> Long<'_, T, N> {
    /// In a function of its own, the loop has all the registers.
    #[cold]
    #[inline(never)]
    fn run_apart(self, simd: Simd) {
        simd.run(self);
    }
}

impl<T: Real, const N: usize> Kernel<T> for Long<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes<T>) {
        let Self { trial, base, target, mut terms, threshold, rng: shared } = self;
        // Rows cut to one length need no bounds checks in the loop.
        let dimension = trial.len();
        let rows = [&base[..dimension], &target[..dimension]];
        for term in &mut terms {
            (term.plus, term.minus) = (&term.plus[..dimension], &term.minus[..dimension]);
        }
        let mut rng = shared.clone();
        for chunk in 0..dimension / 4 {
            let read = |row: &[T]| row.as_chunks::<4>().0[chunk];
            let value = mix_four(lanes, read, rows, &terms, rng.word(), threshold);
            trial.as_chunks_mut().0[chunk] = lanes.store(value);
        }
        if !dimension.is_multiple_of(4) {
            let read = |row: &[T]| row[dimension - 4..].as_chunks::<4>().0[0];
            let value = mix_four(lanes, read, rows, &terms, rng.word(), threshold);
            trial[dimension - 4..].as_chunks_mut().0[0] = lanes.store(value);
        }
        *shared = rng;
    }
}

/// The four coordinates of the trial that `read` picks from a row.
#[inline(always)]
fn mix_four<T: Real, L: Lanes<T>>(
    lanes: L,
    read: impl Fn(&[T]) -> [T; 4],
    [base, target]: [&[T]; 2],
    terms: &[Difference<'_, T>],
    word: u64,
    threshold: u32,
) -> L::Vector {
    let mut value = lanes.load(read(base));
    for term in terms {
        let (plus, minus) = (lanes.load(read(term.plus)), lanes.load(read(term.minus)));
        value = lanes.add_difference(value, lanes.load([term.weight; 4]), plus, minus);
    }
    lanes.choose(word, threshold, value, lanes.load(read(target)))
}
