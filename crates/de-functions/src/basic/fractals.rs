//! The basic functions that sum one wave over many scales.

use crate::elementary::{fifth_root, fraction, lesser, sin_pi_squared, square};
use crate::lanes::{reduce, sum};

#[inline(always)]
pub(super) fn weierstrass(z: &[f64]) -> f64 {
    0.5 * sum(
        [z],
        #[inline(always)]
        |[z]| waves(z),
    )
}

/// Σ 4 sin²(π 3ᵏ t) / 2ᵏ for k up to 20. If u = 4 sin² θ, then 4 sin² 3θ = u (3 - u)².
///
/// A step can multiply a rounding error by 9, so there are three runs of seven terms. They advance
/// together, which also keeps the processor busy.
#[inline(always)]
fn waves(t: f64) -> f64 {
    const FASTER: f64 = 2187.0;
    const FAINTER: f64 = 1.0 / 128.0;
    let mut waves = [t, FASTER * t, FASTER * FASTER * t];
    for wave in &mut waves {
        *wave = 4.0 * sin_pi_squared(*wave);
    }
    let (mut totals, mut weight) = (waves, 1.0);
    for _ in 1..7 {
        weight *= 0.5;
        for run in 0..3 {
            waves[run] *= square(3.0 - waves[run]);
            totals[run] += weight * waves[run];
        }
    }
    totals[0] + FAINTER * (totals[1] + FAINTER * totals[2])
}

#[inline(always)]
pub(super) fn katsuura(z: &[f64], indices: &[f64]) -> f64 {
    // The product of this many factors cannot overflow in any dimension.
    const RUN: usize = 32;
    let mut logarithm = 0.0;
    for (z, indices) in z.chunks(RUN).zip(indices.chunks(RUN)) {
        logarithm += libm::log1p(reduce(
            [z, indices],
            #[inline(always)]
            |[z, i]| {
                i * ((eight_teeth(z, 1) + eight_teeth(z, 9))
                    + (eight_teeth(z, 17) + eight_teeth(z, 25)))
            },
            |a, b| a * (1.0 + b) + b,
        ));
    }
    let n = z.len() as f64;
    10.0 / (n * n) * libm::expm1(10.0 / (n * fifth_root(n)) * logarithm)
}

/// The distances from `a` to the nearest multiple of 2⁻ʲ, summed for eight j from `first` on.
#[inline(always)]
fn eight_teeth(a: f64, first: u32) -> f64 {
    let scale = f64::from(1u32 << first);
    let mut distance = fraction(a * scale).abs();
    let (mut total, mut spacing) = (distance, 1.0);
    for _ in 1..8 {
        spacing *= 0.5;
        distance = lesser(distance, spacing - distance);
        total += distance;
    }
    total / scale
}
