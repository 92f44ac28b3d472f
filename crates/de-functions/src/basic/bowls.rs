//! The basic functions without a periodic term.

use crate::simd::{Instructions, Vector, reduce, sum};

#[inline(always)]
pub(super) fn sphere(simd: impl Instructions, z: &[f64]) -> f64 {
    sum!(simd, |z| z * z)
}

#[inline(always)]
pub(super) fn weighted_sphere(simd: impl Instructions, z: &[f64], weights: &[f64]) -> f64 {
    sum!(simd, |z, weights| weights * z * z)
}

#[inline(always)]
pub(super) fn rotated_ellipsoid(_: impl Instructions, z: &[f64]) -> f64 {
    let (mut prefix, mut total) = (0.0, 0.0);
    for z in z {
        prefix += z;
        total += prefix * prefix;
    }
    total
}

#[inline(always)]
pub(super) fn max_norm(simd: impl Instructions, z: &[f64]) -> f64 {
    if sphere(simd, z).is_nan() {
        return f64::NAN;
    }
    reduce(
        simd,
        [z],
        #[inline(always)]
        |[z]| z.abs(),
        #[inline(always)]
        |a, b| a.max(b),
    )
}

#[inline(always)]
pub(super) fn sum_of_powers(_: impl Instructions, z: &[f64]) -> f64 {
    // Not `powi`, whose rounding differs between platforms.
    let power = |(z, mut exponent): (&f64, usize)| {
        let (mut base, mut product) = (z.abs(), 1.0);
        while exponent > 0 {
            product *= if exponent % 2 == 1 { base } else { 1.0 };
            (base, exponent) = (base * base, exponent / 2);
        }
        product
    };
    z.iter().zip(1..).map(power).sum()
}

#[inline(always)]
pub(super) fn zakharov(simd: impl Instructions, z: &[f64], indices: &[f64]) -> f64 {
    let p = 0.5 * sum!(simd, |z, indices| indices * z);
    sphere(simd, z) + p * p * (1.0 + p * p)
}

/// Rosenbrock's term for (a + 1, b + 1), multiplied out so that tiny values survive.
#[inline(always)]
pub(super) fn valley<I: Instructions>(a: Vector<I>, b: Vector<I>) -> Vector<I> {
    100.0 * (a * (a + 2.0) - b).square() + a * a
}

#[inline(always)]
pub(super) fn rosenbrock(simd: impl Instructions, z: &[f64]) -> f64 {
    let (a, b) = (&z[..z.len() - 1], &z[1..]);
    sum!(simd, |a, b| valley(a, b))
}

// With q = Σ z² and s = Σ z, the definitions' r is q - 2 s + n and their t is s - n.
#[inline(always)]
pub(super) fn happy_cat(simd: impl Instructions, z: &[f64]) -> f64 {
    let (q, s, n) = (sphere(simd, z), sum!(simd, |z| z), z.len() as f64);
    (q - 2.0 * s).abs().sqrt().sqrt() + 0.5 * q / n
}

#[inline(always)]
pub(super) fn hg_bat(simd: impl Instructions, z: &[f64]) -> f64 {
    let (q, s, n) = (sphere(simd, z), sum!(simd, |z| z), z.len() as f64);
    ((q - s) * (q - 3.0 * s + 2.0 * n)).abs().sqrt() + 0.5 * q / n
}
