use std::array::from_fn;

use super::{Kernel, Lanes, Simd};
use crate::parts::Difference;
use crate::{Mutant, Real, Rng};

/// From this dimension on, most trials leave the box. Checking the bounds during the mix would then
/// save no scan.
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
    fn wide<const N: usize>(mut self, simd: Simd, terms: [Difference<'_, T>; N]) -> bool {
        let dimension = self.trial.len();
        let mut inside = if dimension < LONG {
            simd.run(self.stretch(terms, 0, dimension))
        } else {
            Unchecked(self.stretch(terms, 0, dimension)).run_apart(simd);
            false
        };
        if !dimension.is_multiple_of(4) {
            // The last four coordinates overlap the previous chunk. Deciding one again leaves its
            // probability at CR.
            inside &= simd.run(self.stretch(terms, dimension - 4, 4));
        }
        inside
    }

    /// The `count` coordinates from `first` on.
    #[inline(always)]
    fn stretch<'s, const N: usize>(
        &'s mut self,
        terms: [Difference<'s, T>; N],
        first: usize,
        count: usize,
    ) -> Stretch<'s, T, N> {
        let dimension = self.trial.len();
        let cut = |row: &'s [T]| row[..dimension][first..][..count].as_chunks().0;
        Stretch {
            trial: self.trial[first..][..count].as_chunks_mut().0,
            base: cut(self.mutant.base),
            target: cut(self.target),
            weights: from_fn(|k| terms[k].weight),
            plus: from_fn(|k| cut(terms[k].plus)),
            minus: from_fn(|k| cut(terms[k].minus)),
            low: cut(self.low),
            high: cut(self.high),
            threshold: self.threshold.into(),
            rng: self.rng,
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

/// A part of each row, in chunks of four coordinates.
struct Stretch<'a, T, const N: usize> {
    trial: &'a mut [[T; 4]],
    base: &'a [[T; 4]],
    target: &'a [[T; 4]],
    weights: [T; N],
    plus: [&'a [[T; 4]]; N],
    minus: [&'a [[T; 4]]; N],
    low: &'a [[T; 4]],
    high: &'a [[T; 4]],
    /// It is wider than need be, since copying padding bytes costs time.
    threshold: u64,
    rng: &'a mut Rng,
}

impl<T: Real, const N: usize> Kernel<T> for Stretch<'_, T, N> {
    /// Whether all of it lies in the box.
    type Output = bool;

    // The compiler inlines this only while it is small: run the speed benchmark after a change.
    #[inline(always)]
    fn run(self, lanes: impl Lanes<T>) -> bool {
        let Self { trial, base, target, weights, plus, minus, low, high, threshold, rng } = self;
        // Rows of one length need no bounds checks in the loop.
        let fits = |row: &[[T; 4]]| row.len() == trial.len();
        assert!(fits(base) && fits(target) && fits(low) && fits(high));
        for k in 0..N {
            assert!(fits(plus[k]) && fits(minus[k]));
        }
        // A local copy stays in registers.
        let mut local = rng.clone();
        let mut escaped = lanes.no_lanes();
        for chunk in 0..trial.len() {
            let read = |row: &[[T; 4]]| lanes.load(row[chunk]);
            let mut value = read(base);
            for k in 0..N {
                let weight = lanes.load([weights[k]; 4]);
                value = lanes.add_difference(value, weight, read(plus[k]), read(minus[k]));
            }
            let value = lanes.choose(local.word(), threshold as u32, value, read(target));
            escaped = lanes.either(escaped, lanes.outside(value, read(low), read(high)));
            trial[chunk] = lanes.store(value);
        }
        *rng = local;
        lanes.bits(escaped) == 0
    }
}

/// A stretch whose bounds are not checked: the compiler drops the work for an unused output.
struct Unchecked<'a, T, const N: usize>(Stretch<'a, T, N>);

impl<T: Real, const N: usize> Unchecked<'_, T, N> {
    /// In a function of its own, the loop has all the registers.
    #[cold]
    #[inline(never)]
    fn run_apart(self, simd: Simd) {
        simd.run(self);
    }
}

impl<T: Real, const N: usize> Kernel<T> for Unchecked<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes<T>) {
        self.0.run(lanes);
    }
}
