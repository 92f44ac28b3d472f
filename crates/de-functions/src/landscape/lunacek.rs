use super::Landscape;
use crate::simd::{dispatch, map, sum};
use crate::{Error, Matrix};

/// Lunacek's two funnels under Rastrigin's ripples, of which only the ripples are rotated. The
/// false funnel lies on the side opposite to `direction`.
pub(crate) fn lunacek(direction: &[f64], matrix: Option<&Matrix>) -> Result<Landscape, Error> {
    let (origin, n) = (vec![0.0; direction.len()], direction.len() as f64);
    let mut ripples = Landscape::new(origin.clone(), 0, |u, _, context| {
        dispatch!(context.processor, |simd| sum!(simd, |u| u.sin_pi_squared()))
    });
    if let Some(matrix) = matrix {
        ripples = ripples.rotated(matrix)?;
    }
    let flatness = 1.0 - 1.0 / (2.0 * (n + 20.0).sqrt() - 8.2);
    let gap = 2.5 + ((2.5 * 2.5 - 1.0) / flatness).sqrt();
    let funnels = Landscape::new(origin.clone(), ripples.space, move |u, space, context| {
        let funnel = dispatch!(context.processor, |simd| {
            sum!(simd, |u| u * u).min(n + flatness * sum!(simd, |u| (u + gap).square()))
        });
        funnel + 20.0 * (ripples.formula)(u, space, context)
    });
    let factors: Vec<_> = direction.iter().map(|&o| if o < 0.0 { -0.2 } else { 0.2 }).collect();
    funnels.after(origin, move |processor, x, u| {
        dispatch!(processor, |simd| map!(simd, u, |x, factors| x * factors));
    })
}
