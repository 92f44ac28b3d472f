//! The basic functions without a periodic term.

use crate::elementary::square;
use crate::lanes::{neighbours, reduce, sum};

#[inline(always)]
pub(super) fn sphere(z: &[f64]) -> f64 {
    sum([z], |[z]| z * z)
}

#[inline(always)]
pub(super) fn weighted_sphere(z: &[f64], weights: &[f64]) -> f64 {
    sum([z, weights], |[z, weight]| weight * z * z)
}

#[inline(always)]
pub(super) fn rotated_ellipsoid(z: &[f64]) -> f64 {
    let (mut prefix, mut total) = (0.0, 0.0);
    for z in z {
        prefix += z;
        total += prefix * prefix;
    }
    total
}

#[inline(always)]
pub(super) fn max_norm(z: &[f64]) -> f64 {
    // Sizes are ordered like their bits, which put NaN on top where `f64::max` would drop it.
    reduce([z], |[z]| z.abs(), |a, b| f64::from_bits(a.to_bits().max(b.to_bits())))
}

#[inline(always)]
pub(super) fn sum_of_powers(z: &[f64]) -> f64 {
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
pub(super) fn zakharov(z: &[f64], indices: &[f64]) -> f64 {
    let p2 = square(0.5 * sum([z, indices], |[z, i]| i * z));
    sphere(z) + p2 + p2 * p2
}

/// Rosenbrock's term for (a + 1, b + 1), multiplied out so that tiny values survive.
#[inline(always)]
pub(super) fn valley([a, b]: [f64; 2]) -> f64 {
    100.0 * square(a * (a + 2.0) - b) + a * a
}

#[inline(always)]
pub(super) fn rosenbrock(z: &[f64]) -> f64 {
    sum(neighbours(z), valley)
}

// With q = Σ z² and s = Σ z, the definitions' r is q - 2 s + n and their t is s - n.
#[inline(always)]
pub(super) fn happy_cat(z: &[f64]) -> f64 {
    let (q, s, n) = (sphere(z), sum([z], |[z]| z), z.len() as f64);
    (q - 2.0 * s).abs().sqrt().sqrt() + 0.5 * q / n
}

#[inline(always)]
pub(super) fn hg_bat(z: &[f64]) -> f64 {
    let (q, s, n) = (sphere(z), sum([z], |[z]| z), z.len() as f64);
    ((q - s) * (q - 3.0 * s + 2.0 * n)).abs().sqrt() + 0.5 * q / n
}
