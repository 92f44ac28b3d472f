//! The basic functions that sum one wave over many scales. Both split the scales into runs that
//! advance together, so that the processor is not left waiting on one long recurrence.

use crate::simd::{Instructions, Vector, reduce, sum};

#[inline(always)]
pub(super) fn weierstrass(simd: impl Instructions, z: &[f64]) -> f64 {
    0.5 * sum!(simd, |z| waves(z))
}

/// Σ 4 sin²(π 3ᵏ t) / 2ᵏ for k up to 20. If u = 4 sin² θ, then 4 sin² 3θ = u (3 - u)².
///
/// A step can multiply a rounding error by 9, so runs must not be longer than these of seven.
#[inline(always)]
fn waves<I: Instructions>(t: Vector<I>) -> Vector<I> {
    const FASTER: f64 = 2187.0;
    const FAINTER: f64 = 1.0 / 128.0;
    let mut waves = [t, FASTER * t, FASTER * FASTER * t];
    for wave in &mut waves {
        *wave = 4.0 * wave.sin_pi_squared();
    }
    let (mut totals, mut weight) = (waves, 1.0);
    for _ in 1..7 {
        weight *= 0.5;
        for run in 0..3 {
            waves[run] = waves[run] * (3.0 - waves[run]).square();
            totals[run] = totals[run] + weight * waves[run];
        }
    }
    totals[0] + FAINTER * (totals[1] + FAINTER * totals[2])
}

#[inline(always)]
pub(super) fn katsuura(simd: impl Instructions, z: &[f64], indices: &[f64]) -> f64 {
    // The product of this many factors cannot overflow in any dimension.
    const FACTORS: usize = 32;
    let n = z.len() as f64;
    let exponent = 10.0 / (n * Vector::splat(simd, n).fifth_root().first());
    let mut logarithm = 0.0;
    for (z, indices) in z.chunks(FACTORS).zip(indices.chunks(FACTORS)) {
        // Π (1 + a) - 1, built up without ever adding the 1.
        logarithm += libm::log1p(reduce(
            simd,
            [z, indices],
            #[inline(always)]
            |[z, i]| i * teeth(z),
            #[inline(always)]
            |a, b| a * (1.0 + b) + b,
        ));
    }
    10.0 / (n * n) * libm::expm1(exponent * logarithm)
}

/// The distances from `a` to the nearest multiple of 2⁻ʲ, summed for j from 1 to 32.
#[inline(always)]
fn teeth<I: Instructions>(a: Vector<I>) -> Vector<I> {
    const FINER: f64 = 256.0;
    let (mut distances, mut scale) = ([a; 4], 2.0);
    for distance in &mut distances {
        *distance = (a * scale).fraction().abs();
        scale *= FINER;
    }
    let (mut totals, mut spacing) = (distances, 1.0);
    for _ in 1..8 {
        spacing *= 0.5;
        for run in 0..4 {
            distances[run] = distances[run].min(spacing - distances[run]);
            totals[run] = totals[run] + distances[run];
        }
    }
    0.5 * (totals[0] + (totals[1] + (totals[2] + totals[3] / FINER) / FINER) / FINER)
}
