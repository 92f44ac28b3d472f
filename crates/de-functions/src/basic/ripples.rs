//! The basic functions with smooth periodic terms.

use std::f64::consts::{E, FRAC_1_PI};

use super::bowls::{sphere, valley};
use crate::simd::{Instructions, Vector, reduce, sum};

#[inline(always)]
pub(super) fn rastrigin(simd: impl Instructions, z: &[f64]) -> f64 {
    sum!(simd, |z| z * z + 20.0 * z.sin_pi_squared())
}

#[inline(always)]
pub(super) fn ackley(simd: impl Instructions, z: &[f64]) -> f64 {
    let share = 1.0 / z.len() as f64;
    let radius = (sphere(simd, z) * share).sqrt();
    let ripple = sum!(simd, |z| z.sin_pi_squared());
    let rises = Vector(simd, [-0.2 * radius, -2.0 * share * ripple, 0.0, 0.0]).one_minus_exp().1;
    20.0 * rises[0] + E * rises[1]
}

#[inline(always)]
pub(super) fn griewank(simd: impl Instructions, z: &[f64], inverse_roots: &[f64]) -> f64 {
    // 1 - Π cos, built up from each 1 - cos: 1 - (1 - a)(1 - b) = a (1 - b) + b.
    let ripple = reduce(
        simd,
        [z, inverse_roots],
        #[inline(always)]
        |[z, inverse_root]| (z * inverse_root).versine(),
        #[inline(always)]
        |a, b| a * (1.0 - b) + b,
    );
    sphere(simd, z) / 4000.0 + ripple
}

/// The sum of `term` over all neighbours, the last coordinate being followed by the first.
#[inline(always)]
fn ring<I: Instructions>(
    simd: I,
    z: &[f64],
    term: impl Fn(Vector<I>, Vector<I>) -> Vector<I>,
) -> f64 {
    let last = z.len() - 1;
    let (a, b) = (&z[..last], &z[1..]);
    let closing = term(Vector::splat(simd, z[last]), Vector::splat(simd, z[0]));
    sum!(simd, |a, b| term(a, b)) + closing.first()
}

#[inline(always)]
pub(super) fn griewank_rosenbrock(simd: impl Instructions, z: &[f64]) -> f64 {
    ring(
        simd,
        z,
        #[inline(always)]
        |a, b| {
            let height = valley(a, b);
            height.square() * (1.0 / 4000.0) + height.versine()
        },
    )
}

#[inline(always)]
pub(super) fn schaffer_f6(simd: impl Instructions, z: &[f64]) -> f64 {
    ring(
        simd,
        z,
        #[inline(always)]
        |a, b| {
            let q = a * a + b * b;
            let damping = 0.001 * q;
            ((q.sqrt() * FRAC_1_PI).sin_pi_squared() + damping * (1.0 + 0.5 * damping))
                / (1.0 + damping).square()
        },
    )
}

#[inline(always)]
pub(super) fn schaffer_f7(simd: impl Instructions, z: &[f64]) -> f64 {
    let last = z.len() - 1;
    let (a, b) = (&z[..last], &z[1..]);
    let total = sum!(simd, |a, b| {
        let q = (a * a + b * b).sqrt();
        q.sqrt() * (1.0 + (50.0 * FRAC_1_PI * q.fifth_root()).sin_pi_squared())
    });
    let mean = total / last as f64;
    mean * mean
}

#[inline(always)]
pub(super) fn schwefel(simd: impl Instructions, z: &[f64]) -> f64 {
    let best = Vector::splat(simd, 420.9687462275036);
    // 418.9828872724338, as rounded here, so that the optimum is exactly 0.
    let peak = best * best.sqrt().sin();
    let penalty = 1.0 / (10_000.0 * z.len() as f64);
    sum!(simd, |z| {
        let a = z + best;
        // Beyond 500, the distance is to the next multiple of 500 instead of to 0.
        let folds = (a.abs() * 0.002).floor();
        let size = (500.0 * (folds + folds.min(a.constant(1.0))) - a.abs()).abs();
        let excess = (a.abs() - 500.0).max(a.constant(0.0));
        (peak - size.times_sign(a) * size.sqrt().sin()).abs() + penalty * excess.square()
    })
}

#[inline(always)]
pub(super) fn levy(simd: impl Instructions, z: &[f64]) -> f64 {
    let (first, last, z) = (z[0], z[z.len() - 1], &z[..z.len() - 1]);
    let ends = Vector(simd, [0.25 * first, 0.5 * last, 0.0, 0.0]).sin_pi_squared().1;
    let middle = sum!(simd, |z| z * z * (1.0 + 10.0 * (0.25 * z + FRAC_1_PI).sin_pi_squared()));
    ends[0] + (middle + last * last * (1.0 + ends[1])) / 16.0
}
