//! Sines and roots, without branches or calls.

use std::f64::consts::{FRAC_1_PI, PI};

use super::{Instructions, Vector};

impl<I: Instructions> Vector<I> {
    /// sin(π r) for |r| <= 1/2, from the polynomial through eight Chebyshev nodes.
    #[inline(always)]
    fn central_sine(self) -> Self {
        let r2 = self.square();
        let r4 = r2.square();
        let low = (PI.next_down() - 5.1677127800497855 * r2)
            + (2.5501640398618677 - 0.599264528825224 * r2) * r4;
        let high = (0.08214587881631043 - 0.0073703643265304155 * r2)
            + (0.0004659870158043378 - 2.113362735205297e-5 * r2) * r4;
        self * (low + high * r4.square())
    }

    /// sin²(π t). It is (1 - cos(2π t)) / 2 without the cancellation near zero.
    #[inline(always)]
    pub(crate) fn sin_pi_squared(self) -> Self {
        self.fraction().central_sine().square()
    }

    /// 1 - cos t.
    #[inline(always)]
    pub(crate) fn versine(self) -> Self {
        2.0 * (self * (0.5 * FRAC_1_PI)).sin_pi_squared()
    }

    #[inline(always)]
    pub(crate) fn sin(self) -> Self {
        let half_turns = 2.0 * (self * (0.5 * FRAC_1_PI)).fraction();
        let size = half_turns.abs();
        size.min(1.0 - size).central_sine().times_sign(half_turns)
    }

    /// The fifth root of zero or of a positive normal number.
    #[inline(always)]
    pub(crate) fn fifth_root(self) -> Self {
        // A fifth of the bits, negated, is the inverse root within 4%; Newton does the rest.
        const BIAS: u64 = 0x4CB8_A800 << 32;
        const FIFTH: u64 = u32::MAX as u64 / 5;
        let mut inverse = self.each(|value| f64::from_bits(BIAS - (value.to_bits() >> 32) * FIFTH));
        for _ in 0..4 {
            inverse = inverse * (1.2 - 0.2 * self * inverse * inverse.square().square());
        }
        self * inverse.square().square()
    }
}

#[cfg(test)]
mod tests {
    use crate::simd::{Portable, Vector};

    #[test]
    fn sines_and_roots_agree_with_libm() {
        let mut rng = de_core::Rng::new(1);
        let of = |value| Vector::splat(Portable, value);
        for _ in 0..20_000 {
            let angle = 40.0 * rng.uniform() - 20.0;
            assert!((of(angle).sin().first() - libm::sin(angle)).abs() < 5e-15, "{angle}");
            assert!(
                (of(angle).versine().first() - 1.0 + libm::cos(angle)).abs() < 6e-15,
                "{angle}"
            );
            let value = libm::exp(15.0 * angle);
            assert!(
                (of(value).fifth_root().first().powi(5) / value - 1.0).abs() < 2e-14,
                "{value}"
            );
        }
        assert_eq!(of(0.0).fifth_root().first(), 0.0);
    }
}
