use super::Landscape;
use crate::error::{check_finite, check_length, check_positive};
use crate::simd::{LANES, Processor, dispatch, map};
use crate::{Error, Matrix};

impl Landscape {
    /// x ↦ f(x - `shift`), which moves the optimum by `shift`.
    pub fn shifted(self, shift: &[f64]) -> Result<Self, Error> {
        check_length("the length of the shift", shift.len(), self.dimension())?;
        let optimum = self.optimum.iter().zip(shift).map(|(best, by)| best + by).collect();
        let shift = shift.to_vec();
        self.after(optimum, move |processor, x, z| {
            dispatch!(processor, |simd| map!(simd, z, |x, shift| x - shift));
        })
    }

    /// x ↦ f(`factor` x), for a positive factor.
    pub fn scaled(self, factor: f64) -> Result<Self, Error> {
        check_positive("the scale", factor)?;
        if factor == 1.0 {
            return Ok(self);
        }
        let optimum = self.optimum.iter().map(|best| best / factor).collect();
        self.after(optimum, move |processor, x, z| {
            dispatch!(processor, |simd| map!(simd, z, |x| x * factor));
        })
    }

    /// x ↦ f(`matrix` x), with x a column. The matrix need not be orthogonal, but must be
    /// invertible unless the optimum is at the origin.
    pub fn rotated(self, matrix: &Matrix) -> Result<Self, Error> {
        check_length("the dimension of the matrix", matrix.dimension(), self.dimension())?;
        let optimum = if self.is_centred() {
            self.optimum.clone()
        } else {
            let singular = || Error::invalid("the matrix", "singular", "invertible");
            matrix.solve(&self.optimum).ok_or_else(singular)?
        };
        let matrix = matrix.clone();
        self.after(optimum, move |processor, x, z| {
            dispatch!(processor, |simd| matrix.multiply(simd, x, z));
        })
    }

    /// Makes plateaus: every coordinate that is 1/2 or more from the optimum's is first rounded to
    /// a multiple of 1/2.
    pub fn stepped(self) -> Result<Self, Error> {
        let optimum = self.optimum.clone();
        self.after(optimum.clone(), move |processor, x, z| {
            dispatch!(processor, |_simd| {
                for ((z, &x), best) in z.iter_mut().zip(x).zip(&optimum) {
                    *z = if (x - best).abs() < 0.5 { x } else { 0.5 * (2.0 * x).round() };
                }
            });
        })
    }

    /// Multiplies each value by 1 + `level` |N|, with N a fresh standard normal number.
    pub fn noisy(self, level: f64) -> Result<Self, Error> {
        check_positive("the level of noise", level)?;
        Ok(Self::new(self.optimum, self.space, move |x, space, context| {
            let noise = context.noise.as_mut().map_or(0.0, |rng| rng.normal().abs());
            (self.formula)(x, space, context) * (1.0 + level * noise)
        }))
    }

    /// This function of what `step` makes of a point. Its output is padded to whole vectors.
    pub(super) fn after(
        self,
        optimum: Vec<f64>,
        step: impl Fn(Processor, &[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        check_finite("a coordinate of the moved optimum", &optimum)?;
        let padded = self.dimension().next_multiple_of(LANES);
        Ok(Self::new(optimum, padded + self.space, move |x, space, context| {
            let (z, space) = space.split_at_mut(padded);
            step(context.processor, x, z);
            (self.formula)(&z[..x.len()], space, context)
        }))
    }
}
