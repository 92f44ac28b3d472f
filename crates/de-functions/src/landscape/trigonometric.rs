use std::f64::consts::FRAC_PI_2;

use super::Landscape;
use crate::Matrix;
use crate::simd::{LANES, Portable, Vector, dispatch, map, sum};

/// Schwefel's problem 2.13: the squared distance of A sin x + B cos x from its value at `optimum`.
pub(crate) fn trigonometric(a: Matrix, b: Matrix, optimum: Vec<f64>) -> Landscape {
    let padded = optimum.len().next_multiple_of(LANES);
    let at_optimum = |phase| -> Vec<_> {
        optimum.iter().map(|best| Vector::splat(Portable, best + phase).sin().first()).collect()
    };
    let (sines, cosines) = (at_optimum(0.0), at_optimum(FRAC_PI_2));
    Landscape::new(optimum, 3 * padded, move |x, space, context| {
        let (change, space) = space.split_at_mut(padded);
        let (from_sines, from_cosines) = space[..2 * padded].split_at_mut(padded);
        dispatch!(context.processor, |simd| {
            map!(simd, change, |x, sines| x.sin() - sines);
            a.multiply(simd, change, from_sines);
            map!(simd, change, |x, cosines| (x + FRAC_PI_2).sin() - cosines);
            b.multiply(simd, change, from_cosines);
            sum!(simd, |from_sines, from_cosines| (from_sines + from_cosines).square())
        })
    })
}
