use std::fmt;
use std::sync::Arc;

use crate::Error;

type Formula = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

/// A function to minimise, with its name, its box and its optimum. Clones share their data.
#[derive(Clone)]
pub struct Problem {
    name: Arc<str>,
    formula: Formula,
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
    /// A problem from your own cost, with one `(low, high)` pair for each variable.
    pub fn from_fn(
        name: &str,
        bounds: impl IntoIterator<Item = (f64, f64)>,
        cost: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        let range: Arc<[_]> = bounds.into_iter().collect();
        if range.is_empty() {
            return Err(Error::invalid("the dimension", 0, "at least 1"));
        }
        range.iter().try_for_each(|&(low, high)| check_range(low, high))?;
        Ok(Self { name: name.into(), formula: Arc::new(cost), range, bounded: true, optimum: None })
    }

    /// Records the best point and its cost, from which errors are then measured.
    pub fn with_optimum(mut self, point: &[f64], value: f64) -> Result<Self, Error> {
        if point.len() != self.dimension() {
            return Err(Error::invalid("the length of the optimum", point.len(), self.dimension()));
        }
        self.optimum = Some(Optimum { point: point.into(), value });
        Ok(self)
    }

    /// The same function with `[low, high]` as the bounds and initial range of every variable.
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

    /// Whether this is a generated instance of a suite's function, not the official one.
    pub fn is_generated(&self) -> bool {
        false
    }

    /// The optimum. Every built-in problem knows it.
    pub fn optimum(&self) -> Option<&Optimum> {
        self.optimum.as_ref()
    }

    /// What one run needs to evaluate points. `seed` fixes the noise, if there is any.
    pub fn evaluator(&self, _seed: u64) -> Evaluator {
        Evaluator { problem: self.clone() }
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

/// Evaluates one problem.
#[derive(Clone, Debug)]
pub struct Evaluator {
    problem: Problem,
}

impl Evaluator {
    /// The cost at `point`; NaN if its length is not the problem's dimension.
    pub fn cost(&mut self, point: &[f64]) -> f64 {
        if point.len() == self.problem.dimension() {
            (self.problem.formula)(point)
        } else {
            f64::NAN
        }
    }

    /// How far the cost at `point` lies above the optimum's.
    pub fn error(&mut self, point: &[f64]) -> f64 {
        self.cost(point) - self.problem.optimum().map_or(0.0, Optimum::value)
    }
}
