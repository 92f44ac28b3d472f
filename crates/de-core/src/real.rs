use std::fmt::{Debug, Display};

use crate::kernel::Vectorizable;

/// The type of a coordinate: `f64` or `f32`. Costs are always `f64`.
pub trait Real:
    num_traits::Float + Vectorizable + Debug + Display + Default + Send + Sync + 'static
{
    /// The nearest value of this type.
    fn narrow(value: f64) -> Self;

    /// The same value as an `f64`.
    fn widen(self) -> f64;
}

impl Real for f64 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
}

impl Real for f32 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        f64::from(self)
    }
}
