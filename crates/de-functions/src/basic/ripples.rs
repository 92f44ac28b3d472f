//! The basic functions with smooth periodic terms.

use std::f64::consts::{E, FRAC_1_PI};

use super::bowls::{sphere, valley};
use crate::elementary::{fifth_root, lesser, sin_pi_squared, sine, square, versine};
use crate::lanes::{neighbours, reduce, sum};

#[inline(always)]
pub(super) fn rastrigin(z: &[f64]) -> f64 {
    sum(
        [z],
        #[inline(always)]
        |[z]| z * z + 20.0 * sin_pi_squared(z),
    )
}

#[inline(always)]
pub(super) fn ackley(z: &[f64]) -> f64 {
    let share = 1.0 / z.len() as f64;
    let radius = (sphere(z) * share).sqrt();
    let ripple = sum(
        [z],
        #[inline(always)]
        |[z]| sin_pi_squared(z),
    );
    0.0 - 20.0 * libm::expm1(-0.2 * radius) - E * libm::expm1(-2.0 * share * ripple)
}

#[inline(always)]
pub(super) fn griewank(z: &[f64], inverse_roots: &[f64]) -> f64 {
    // 1 - Π cos, built up from each 1 - cos: 1 - (1 - a)(1 - b) = a (1 - b) + b.
    let ripple = reduce(
        [z, inverse_roots],
        #[inline(always)]
        |[z, inverse_root]| versine(z * inverse_root),
        |a, b| a * (1.0 - b) + b,
    );
    sphere(z) / 4000.0 + ripple
}

/// The sum of `term` over all neighbours, the last coordinate being followed by the first.
#[inline(always)]
fn ring(z: &[f64], term: impl Fn([f64; 2]) -> f64 + Copy) -> f64 {
    let last = z.len() - 1;
    sum(neighbours(z), term) + term([z[last], z[0]])
}

#[inline(always)]
pub(super) fn griewank_rosenbrock(z: &[f64]) -> f64 {
    ring(
        z,
        #[inline(always)]
        |pair| {
            let height = valley(pair);
            height * height * (1.0 / 4000.0) + versine(height)
        },
    )
}

#[inline(always)]
pub(super) fn schaffer_f6(z: &[f64]) -> f64 {
    ring(
        z,
        #[inline(always)]
        |[a, b]| {
            let q = a * a + b * b;
            let damping = 0.001 * q;
            (sin_pi_squared(q.sqrt() * FRAC_1_PI) + damping * (1.0 + 0.5 * damping))
                / square(1.0 + damping)
        },
    )
}

#[inline(always)]
pub(super) fn schaffer_f7(z: &[f64]) -> f64 {
    let last = z.len() - 1;
    let total = sum(
        neighbours(z),
        #[inline(always)]
        |[a, b]| {
            let q = (a * a + b * b).sqrt();
            q.sqrt() * (1.0 + sin_pi_squared(50.0 * FRAC_1_PI * fifth_root(q)))
        },
    );
    square(total / last as f64)
}

#[inline(always)]
pub(super) fn schwefel(z: &[f64]) -> f64 {
    const BEST: f64 = 420.9687462275036;
    // 418.9828872724338, as rounded here, so that the optimum is exactly 0.
    let peak = BEST * sine(BEST.sqrt());
    let penalty = 1.0 / (10_000.0 * z.len() as f64);
    sum(
        [z],
        #[inline(always)]
        |[z]| {
            let a = z + BEST;
            // Beyond 500, the distance is to the next multiple of 500 instead of to 0.
            let folds = (a.abs() * 0.002).floor();
            let size = (500.0 * (folds + lesser(1.0, folds)) - a.abs()).abs();
            let excess = lesser(0.0, 500.0 - a.abs());
            (peak - size.copysign(a) * sine(size.sqrt())).abs() + penalty * excess * excess
        },
    )
}

#[inline(always)]
pub(super) fn levy(z: &[f64]) -> f64 {
    let last = z.len() - 1;
    let chain = sum(
        [&z[..last]],
        #[inline(always)]
        |[z]| square(0.25 * z) * (1.0 + 10.0 * sin_pi_squared(0.25 * z + FRAC_1_PI)),
    );
    sin_pi_squared(0.25 * z[0])
        + chain
        + square(0.25 * z[last]) * (1.0 + sin_pi_squared(0.5 * z[last]))
}
