use std::fmt;
use std::sync::Arc;

use crate::error::{MAX_DIMENSION, check_dimension, check_finite, check_length};
use crate::landscape::Formula;
use crate::{Error, Evaluator, Landscape};

/// A function to minimise, with its name, its box and its optimum. Clones share their data.
///
/// Take one from [`Classic`](crate::Classic) or [`Suite`](crate::Suite), or make your own, and
/// evaluate it through its [`evaluator`](Self::evaluator):
///
/// ```
/// use de_functions::Problem;
///
/// let problem = Problem::from_fn("Parabola", [(-5.0, 5.0)], |x| (x[0] - 1.0).powi(2) + 3.0)?
///     .with_optimum(&[1.0], 3.0)?;
/// let mut evaluator = problem.evaluator(1);
/// assert_eq!((evaluator.cost(&[3.0]), evaluator.error(&[3.0])), (7.0, 4.0));
/// # Ok::<(), de_functions::Error>(())
/// ```
#[derive(Clone)]
pub struct Problem {
    name: Arc<str>,
    pub(crate) formula: Formula,
    pub(crate) space: usize,
    /// What the cost adds to the formula's value.
    pub(crate) bias: f64,
    /// The formula's value at the optimum.
    pub(crate) floor: f64,
    pub(crate) noise: bool,
    generated: bool,
    range: Arc<[(f64, f64)]>,
    bounded: bool,
    optimum: Option<Optimum>,
}

/// Where a problem has its least cost, and that cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    point: Arc<[f64]>,
    value: f64,
}

impl Optimum {
    /// The best point.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The cost at that point.
    pub fn value(&self) -> f64 {
        self.value
    }
}

impl Problem {
    /// A problem from a landscape, with one `(low, high)` pair for each variable.
    pub fn new(
        name: &str,
        bounds: impl IntoIterator<Item = (f64, f64)>,
        landscape: Landscape,
    ) -> Result<Self, Error> {
        let problem = Self::from_formula(name, bounds, landscape.formula.clone(), landscape.space)?;
        check_length("the number of bounds", problem.dimension(), landscape.dimension())?;
        problem.with_optimum(landscape.optimum(), 0.0)
    }

    /// A problem from your own cost, with one `(low, high)` pair for each variable.
    pub fn from_fn(
        name: &str,
        bounds: impl IntoIterator<Item = (f64, f64)>,
        cost: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::from_formula(name, bounds, Arc::new(move |point, _, _| cost(point)), 0)
    }

    fn from_formula(
        name: &str,
        bounds: impl IntoIterator<Item = (f64, f64)>,
        formula: Formula,
        space: usize,
    ) -> Result<Self, Error> {
        let range: Arc<[_]> = bounds.into_iter().take(MAX_DIMENSION + 1).collect();
        check_dimension(name, range.len(), 1)?;
        range.iter().try_for_each(|&(low, high)| check_range(low, high))?;
        Ok(Self {
            name: name.into(),
            formula,
            space,
            bias: 0.0,
            floor: 0.0,
            noise: true,
            generated: false,
            range,
            bounded: true,
            optimum: None,
        })
    }

    /// Records the best point and its cost, bias included, from which errors are then measured.
    pub fn with_optimum(mut self, point: &[f64], value: f64) -> Result<Self, Error> {
        check_length("the length of the optimum", point.len(), self.dimension())?;
        check_finite("a coordinate of the optimum", point)?;
        check_finite("the cost of the optimum", &[value])?;
        self.floor = value - self.bias;
        self.optimum = Some(Optimum { point: point.into(), value });
        Ok(self)
    }

    /// Adds `bias` to every cost, in place of any earlier bias. Errors do not change.
    pub fn with_bias(mut self, bias: f64) -> Result<Self, Error> {
        check_finite("the bias", &[bias])?;
        self.bias = bias;
        if let Some(optimum) = &mut self.optimum {
            optimum.value = self.floor + bias;
        }
        Ok(self)
    }

    /// The same function with no bounds. The range still says where the first points are drawn.
    pub fn without_bounds(mut self) -> Self {
        self.bounded = false;
        self
    }

    /// The same function with its noise turned off.
    pub fn without_noise(mut self) -> Self {
        self.noise = false;
        self
    }

    pub(crate) fn generated(mut self) -> Self {
        self.name = format!("{} (generated)", self.name).into();
        self.generated = true;
        self
    }

    /// The same function with `[low, high]` as the bounds and initial range of every variable.
    /// The optimum stays where it was, even if that is now out of reach.
    pub fn with_range(mut self, low: f64, high: f64) -> Result<Self, Error> {
        check_range(low, high)?;
        self.range = vec![(low, high); self.dimension()].into();
        self.bounded = true;
        Ok(self)
    }

    /// The name, for tables and plots.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.range.len()
    }

    /// The limits of each variable: infinite if the problem is not [bounded](Self::is_bounded).
    pub fn bounds(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + Clone + '_ {
        self.initial_range()
            .map(|range| if self.bounded { range } else { (f64::NEG_INFINITY, f64::INFINITY) })
    }

    /// Where the first points are drawn. Always finite, and equal to the bounds if there are any.
    pub fn initial_range(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + Clone + '_ {
        self.range.iter().copied()
    }

    /// Whether a search must stay inside the initial range.
    pub fn is_bounded(&self) -> bool {
        self.bounded
    }

    /// Whether this is a generated instance of a suite's function, not the official one. Its name
    /// then says so too.
    pub fn is_generated(&self) -> bool {
        self.generated
    }

    /// The optimum. Every built-in problem knows it.
    pub fn optimum(&self) -> Option<&Optimum> {
        self.optimum.as_ref()
    }

    /// What one run needs to evaluate points. `seed` fixes the noise, if there is any.
    pub fn evaluator(&self, seed: u64) -> Evaluator {
        Evaluator::new(self.clone(), seed)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Problem").field("name", &self.name).finish_non_exhaustive()
    }
}

fn check_range(low: f64, high: f64) -> Result<(), Error> {
    if low.is_finite() && high.is_finite() && low <= high {
        return Ok(());
    }
    Err(Error::invalid("the range", format!("[{low}, {high}]"), "finite, with the low end first"))
}
