//! Sines, exponentials and roots, without branches or calls.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI};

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

    /// 2ᵗ for a whole t from -1022 to 1023.
    #[inline(always)]
    fn power_of_two(self) -> Self {
        // The sum has the biased exponent in its lowest bits.
        (self + (1023 + (1u64 << 52)) as f64).each(|sum| f64::from_bits(sum.to_bits() << 52))
    }

    /// A whole k and a small p for which exp t = 2ᵏ (1 + p).
    #[inline(always)]
    fn split_exponential(self) -> (Self, Self) {
        // ln 2 in two parts, the first so short that its multiples are exact.
        const HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0 << 32);
        const LOW: f64 = (LN_2 - HIGH) + 2.3190468138462996e-17;
        let k = (self * LOG2_E).round();
        let r = (self - k * HIGH) - k * LOW;
        // Taylor's series up to r¹³.
        let (r2, r4) = (r.square(), r.square().square());
        let low = (0.5 + r * (1.0 / 6.0)) + r2 * (1.0 / 24.0 + r * (1.0 / 120.0));
        let middle =
            (1.0 / 720.0 + r * (1.0 / 5040.0)) + r2 * (1.0 / 40320.0 + r * (1.0 / 362880.0));
        let high = (1.0 / 3628800.0 + r * (1.0 / 39916800.0))
            + r2 * (1.0 / 479001600.0 + r * (1.0 / 6227020800.0));
        (k, r + r2 * (low + r4 * (middle + r4 * high)))
    }

    /// exp t for t <= 0.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let (k, p) = self.constant(-750.0).max(self).split_exponential();
        // Two factors reach the subnormal numbers.
        let half = (0.5 * k).floor();
        (1.0 + p) * half.power_of_two() * (k - half).power_of_two()
    }

    /// 1 - exp t for t <= 0, without the cancellation near zero.
    #[inline(always)]
    pub(crate) fn one_minus_exp(self) -> Self {
        let (k, p) = self.constant(-40.0).max(self).split_exponential();
        let power = k.power_of_two();
        (1.0 - power) - power * p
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

    #[test]
    fn exponentials_agree_with_libm_down_to_zero() {
        let mut rng = de_core::Rng::new(1);
        let close = |a: f64, b: f64| a.to_bits().abs_diff(b.to_bits()) <= 2;
        let widths = [1e-200, 1e-3, 1.0, 50.0, 800.0].into_iter().cycle().take(50_000);
        for t in widths.map(|width| -width * rng.uniform()).chain([f64::NEG_INFINITY]) {
            let vector = Vector::splat(Portable, t);
            assert!(close(vector.exp().first(), libm::exp(t)), "{t}");
            assert!(close(vector.one_minus_exp().first(), -libm::expm1(t)), "{t}");
        }
    }
}
