//! The basic functions that sum one wave over many scales.

use crate::elementary::{fifth_root, fraction, lesser, sin_pi_squared, square};
use crate::lanes::{reduce, sum};

#[inline(always)]
pub(super) fn weierstrass(z: &[f64]) -> f64 {
    // Each step of the recurrence can multiply a rounding error by 9, so it restarts twice.
    const FASTER: f64 = 2187.0;
    const FAINTER: f64 = 1.0 / 128.0;
    0.5 * sum(
        [z],
        #[inline(always)]
        |[z]| {
            seven_waves(z)
                + FAINTER * (seven_waves(FASTER * z) + FAINTER * seven_waves(FASTER * FASTER * z))
        },
    )
}

/// Σ 4 sin²(π 3ᵏ t) / 2ᵏ for k below 7. If u = 4 sin² θ, then 4 sin² 3θ = u (3 - u)².
#[inline(always)]
fn seven_waves(t: f64) -> f64 {
    let mut wave = 4.0 * sin_pi_squared(t);
    let (mut total, mut weight) = (wave, 1.0);
    for _ in 1..7 {
        wave *= square(3.0 - wave);
        weight *= 0.5;
        total += weight * wave;
    }
    total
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
