use de_core::{Error, Fitness, Real, check};

type Function<'a, T> = Box<dyn Fn(&[T]) -> T + Send + Sync + 'a>;

/// The constraints of a search, which add a violation to each cost.
pub(super) struct Constraints<'a, T> {
    /// Each function, with its tolerance if it is an equality.
    functions: Vec<(Function<'a, T>, Option<f64>)>,
}

impl<'a, T: Real> Constraints<'a, T> {
    pub(super) fn new() -> Self {
        Self { functions: Vec::new() }
    }

    pub(super) fn add(&mut self, function: Function<'a, T>, tolerance: Option<f64>) {
        self.functions.push((function, tolerance));
    }

    pub(super) fn len(&self) -> usize {
        self.functions.len()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let mut tolerances = self.functions.iter().filter_map(|&(_, tolerance)| tolerance);
        tolerances.try_for_each(|value| check::non_negative("the tolerance of an equality", value))
    }

    /// The outcome of evaluating `point` at `cost`. A constraint that is NaN fails it.
    #[inline(always)]
    pub(super) fn fitness(&self, point: &[T], cost: f64) -> Fitness {
        if self.functions.is_empty() {
            return Fitness::new(cost);
        }
        Fitness::constrained(cost, self.violation(point))
    }

    pub(super) fn violation(&self, point: &[T]) -> f64 {
        let excesses = self.functions.iter().map(|(function, tolerance)| {
            let value = function(point).widen();
            let excess = tolerance.map_or(value, |tolerance| value.abs() - tolerance);
            if excess <= 0.0 { 0.0 } else { excess }
        });
        excesses.sum()
    }
}
