use std::f64::consts::FRAC_PI_2;

use super::Landscape;
use crate::Matrix;
use crate::elementary::{sine, square};
use crate::lanes::{LANES, map, sum};

/// Schwefel's problem 2.13: the squared distance of A sin x + B cos x from its value at `optimum`.
pub(crate) fn trigonometric(a: Matrix, b: Matrix, optimum: Vec<f64>) -> Landscape {
    let padded = optimum.len().next_multiple_of(LANES);
    let sines: Vec<_> = optimum.iter().map(|&best| sine(best)).collect();
    let cosines: Vec<_> = optimum.iter().map(|&best| sine(best + FRAC_PI_2)).collect();
    Landscape::new(optimum, 3 * padded, move |x, space, context| {
        let (change, space) = space.split_at_mut(padded);
        let (from_sines, space) = space.split_at_mut(padded);
        let (change, from_cosines) = (&mut change[..x.len()], &mut space[..padded]);
        context.simd.vectorize(
            #[inline(always)]
            || {
                map(
                    [x, &sines],
                    change,
                    #[inline(always)]
                    |[x, best]| sine(x) - best,
                );
                a.multiply(change, from_sines);
                map(
                    [x, &cosines],
                    change,
                    #[inline(always)]
                    |[x, best]| sine(x + FRAC_PI_2) - best,
                );
                b.multiply(change, from_cosines);
                sum([from_sines, from_cosines], |[a, b]| square(a + b))
            },
        )
    })
}
