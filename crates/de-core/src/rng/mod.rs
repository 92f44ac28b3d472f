mod ziggurat;

use std::convert::Infallible;
use std::hint::select_unpredictable;

use rand_core::{Rng as _, SeedableRng, TryRng};
use rand_pcg::Pcg64Mcg;

use crate::rarely;

/// The random numbers of a run: a PCG generator and the distributions that operators need.
///
/// A seed gives the same values on every platform. It also implements the `rand_core` traits, so
/// the distributions of `rand_distr` can draw from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    /// A generator whose whole sequence is fixed by `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// 64 random bits.
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A uniform value in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// `true` with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// An exactly uniform index in `0..count`, or 0 if `count` is 0.
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        let mut index = [0];
        self.digits(count as u64, |_| count as u64, &mut index);
        index[0]
    }

    /// Draws each digit below its `radix` from one word, by Lemire's method. `outcomes` is the
    /// product of the radices.
    #[inline(always)]
    fn digits(&mut self, outcomes: u64, radix: impl Fn(usize) -> u64, digits: &mut [usize]) {
        loop {
            let mut fraction = self.word();
            for (place, digit) in digits.iter_mut().enumerate() {
                let product = u128::from(fraction) * u128::from(radix(place));
                (*digit, fraction) = ((product >> 64) as usize, product as u64);
            }
            if fraction >= outcomes {
                return;
            }
            // This is reached about once in 2^64 / outcomes draws.
            rarely();
            if fraction >= outcomes.wrapping_neg() % outcomes {
                return;
            }
        }
    }

    /// Fills `picks` with distinct indices in `0..count`, none of them `excluded`. Every ordered
    /// choice is exactly as likely as any other.
    ///
    /// # Panics
    /// Unless `count` is above the length of `picks`.
    #[inline(always)]
    pub fn distinct(&mut self, count: usize, excluded: usize, picks: &mut [usize]) {
        assert!(count > picks.len(), "there are too few indices to pick from");
        let options = |place: usize| (count - 1 - place) as u64;
        match (0..picks.len()).try_fold(1u64, |product, place| product.checked_mul(options(place)))
        {
            Some(outcomes) => self.digits(outcomes, options, picks),
            None => {
                rarely();
                for (place, pick) in picks.iter_mut().enumerate() {
                    *pick = self.below(options(place) as usize);
                }
            }
        }
        // Each pick counts only the indices left by those before it: step over them.
        for earlier in (0..picks.len()).rev() {
            for later in earlier + 1..picks.len() {
                picks[later] += usize::from(picks[later] >= picks[earlier]);
            }
        }
        picks.iter_mut().for_each(|pick| *pick += usize::from(*pick >= excluded));
    }

    /// A standard normal value.
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        ziggurat::draw(self)
    }

    /// A standard Cauchy value: the tangent of a uniform angle.
    #[inline(always)]
    pub fn cauchy(&mut self) -> f64 {
        // The half step keeps both coordinates away from zero.
        let point =
            |word: u64| [f64::from(word as i32) + 0.5, f64::from((word >> 32) as i32) + 0.5];
        let is_in_disc = |[x, y]: [f64; 2]| x * x + y * y < (1_u64 << 62) as f64;
        loop {
            // One point in five misses the disc. Drawing two makes the branch predictable.
            let words = [self.word(), self.word()];
            let word = select_unpredictable(is_in_disc(point(words[0])), words[0], words[1]);
            let [x, y] = point(word);
            if is_in_disc([x, y]) {
                return x / y;
            }
        }
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<I>(&mut self, items: &mut [I]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

impl TryRng for Rng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
