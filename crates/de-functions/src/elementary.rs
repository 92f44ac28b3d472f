//! Sines and roots without branches or calls, so that loops over them vectorise.

use std::f64::consts::FRAC_1_PI;

#[inline(always)]
pub(crate) fn square(value: f64) -> f64 {
    value * value
}

/// The signed distance to the nearest whole number. Exact.
#[inline(always)]
pub(crate) fn fraction(value: f64) -> f64 {
    value - value.round_ties_even()
}

/// The lesser value, in the form that compiles to one instruction. NaN in `b` comes through.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// sin(pi r) for |r| <= 1/2, from the polynomial through eight Chebyshev nodes.
#[inline(always)]
fn central_sine(r: f64) -> f64 {
    const COEFFICIENTS: [f64; 8] = [
        -2.113362735205297e-5,
        0.0004659870158043378,
        -0.0073703643265304155,
        0.08214587881631043,
        -0.599264528825224,
        2.5501640398618677,
        -5.1677127800497855,
        std::f64::consts::PI.next_down(),
    ];
    let mut total = COEFFICIENTS[0];
    for coefficient in &COEFFICIENTS[1..] {
        total = total * (r * r) + coefficient;
    }
    r * total
}

/// sin²(pi t). It is (1 - cos(2 pi t)) / 2 without the cancellation near zero.
#[inline(always)]
pub(crate) fn sin_pi_squared(t: f64) -> f64 {
    square(central_sine(fraction(t)))
}

/// 1 - cos(angle).
#[inline(always)]
pub(crate) fn versine(angle: f64) -> f64 {
    2.0 * sin_pi_squared(angle * (0.5 * FRAC_1_PI))
}

#[inline(always)]
pub(crate) fn sine(angle: f64) -> f64 {
    let half_turns = 2.0 * fraction(angle * (0.5 * FRAC_1_PI));
    let size = half_turns.abs();
    central_sine(lesser(size, 1.0 - size).copysign(half_turns))
}

/// The fifth root of zero or of a positive normal number.
#[inline(always)]
pub(crate) fn fifth_root(value: f64) -> f64 {
    // A fifth of the bits, negated, is value^(-1/5) within 4%; Newton's method does the rest.
    const BIAS: u64 = 0x4CB8_A800 << 32;
    let mut inverse = f64::from_bits(BIAS - (value.to_bits() >> 32) * (u64::from(u32::MAX) / 5));
    for _ in 0..4 {
        inverse *= 1.2 - 0.2 * (value * inverse) * square(square(inverse));
    }
    value * square(square(inverse))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sines_and_roots_agree_with_libm() {
        let mut rng = de_core::Rng::new(1);
        for _ in 0..20_000 {
            let angle = 40.0 * rng.uniform() - 20.0;
            assert!((sine(angle) - libm::sin(angle)).abs() < 5e-15, "{angle}");
            assert!((versine(angle) - 1.0 + libm::cos(angle)).abs() < 6e-15, "{angle}");
            let value = libm::exp(15.0 * angle);
            assert!((fifth_root(value).powi(5) / value - 1.0).abs() < 2e-14, "{value}");
        }
        assert_eq!(fifth_root(0.0), 0.0);
    }
}
