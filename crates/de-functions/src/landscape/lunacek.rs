use super::Landscape;
use crate::elementary::{lesser, sin_pi_squared, square};
use crate::lanes::{map, sum};
use crate::{Error, Matrix};

/// Lunacek's two funnels under Rastrigin's ripples, of which only the ripples are rotated. The
/// false funnel lies on the side opposite to `direction`.
pub(crate) fn lunacek(direction: &[f64], matrix: Option<&Matrix>) -> Result<Landscape, Error> {
    let (origin, n) = (vec![0.0; direction.len()], direction.len() as f64);
    let mut ripples = Landscape::new(origin.clone(), 0, |u, _, context| {
        context.simd.vectorize(
            #[inline(always)]
            || {
                sum(
                    [u],
                    #[inline(always)]
                    |[u]| sin_pi_squared(u),
                )
            },
        )
    });
    if let Some(matrix) = matrix {
        ripples = ripples.rotated(matrix)?;
    }
    let flatness = 1.0 - 1.0 / (2.0 * (n + 20.0).sqrt() - 8.2);
    let gap = 2.5 + ((2.5 * 2.5 - 1.0) / flatness).sqrt();
    let funnels = Landscape::new(origin.clone(), ripples.space, move |u, space, context| {
        let funnel = context.simd.vectorize(
            #[inline(always)]
            || lesser(sum([u], |[u]| u * u), n + flatness * sum([u], |[u]| square(u + gap))),
        );
        funnel + 20.0 * (ripples.formula)(u, space, context)
    });
    let factors: Vec<_> = direction.iter().map(|&o| if o < 0.0 { -0.2 } else { 0.2 }).collect();
    funnels.after(
        origin,
        #[inline(always)]
        move |x, u| {
            map([x, &factors], &mut u[..x.len()], |[x, factor]| x * factor);
        },
    )
}
