mod composition;
mod hybrid;
pub(crate) mod lunacek;
mod transform;
pub(crate) mod trigonometric;

use std::fmt;
use std::sync::Arc;

pub use composition::{Blend, Component};
use de_core::Rng;

use crate::Error;
use crate::error::{check_dimension, check_finite};
use crate::simd::Processor;

/// What an evaluation carries down through the pieces.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) processor: Processor,
    /// `None` turns the noise off.
    pub(crate) noise: Option<Rng>,
}

/// A value from a point and working space.
pub(crate) type Formula = Arc<dyn Fn(&[f64], &mut [f64], &mut Context) -> f64 + Send + Sync>;

/// A function with a least value of 0 at a known point: the piece that problems are built from.
///
/// Start from a [`Basic`](crate::Basic) function and wrap it. Each step acts on the point before
/// those above it do, so this is the usual g(M (s (x - o))):
///
/// ```
/// use de_functions::{Basic, Matrix, Problem};
///
/// let landscape = Basic::Rastrigin
///     .landscape(3)?
///     .rotated(&Matrix::random_rotation(3, 7)?)?
///     .scaled(0.0512)?
///     .shifted(&[10.0, -20.0, 30.0])?;
/// let problem = Problem::new("Mine", [(-100.0, 100.0); 3], landscape)?.with_bias(500.0)?;
/// assert_eq!(problem.evaluator(1).cost(&[10.0, -20.0, 30.0]), 500.0);
/// # Ok::<(), de_functions::Error>(())
/// ```
#[derive(Clone)]
pub struct Landscape {
    pub(crate) formula: Formula,
    /// How many numbers of working space the formula needs.
    pub(crate) space: usize,
    optimum: Vec<f64>,
}

impl Landscape {
    pub(crate) fn new(
        optimum: Vec<f64>,
        space: usize,
        formula: impl Fn(&[f64], &mut [f64], &mut Context) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { formula: Arc::new(formula), space, optimum }
    }

    /// A basic function of your own. It must be nowhere below 0, and 0 at `optimum`, which is
    /// checked to 1e-8. For any other function, see [`Problem::from_fn`](crate::Problem::from_fn).
    pub fn from_fn(
        optimum: &[f64],
        function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        check_dimension("a landscape", optimum.len(), 1)?;
        check_finite("a coordinate of the optimum", optimum)?;
        let least = function(optimum);
        if !(0.0..=1e-8).contains(&least.abs()) {
            return Err(Error::invalid("the function's value at its optimum", least, 0));
        }
        Ok(Self::new(optimum.to_vec(), 0, move |point, _, _| function(point)))
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.optimum.len()
    }

    /// Where the value is 0.
    pub fn optimum(&self) -> &[f64] {
        &self.optimum
    }

    fn is_centred(&self) -> bool {
        self.optimum.iter().all(|&coordinate| coordinate == 0.0)
    }

    /// One value without noise, for use while building.
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let mut context = Context { processor: Processor::detect(), noise: None };
        (self.formula)(point, &mut vec![0.0; self.space], &mut context)
    }
}

impl fmt::Debug for Landscape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Landscape").field("optimum", &self.optimum).finish_non_exhaustive()
    }
}
