use std::fmt;

use de_core::{Constraint, Error, Fitness, Outcome, Real, check};

type Function<'a, T> = Box<dyn Fn(&[T]) -> f64 + Send + Sync + 'a>;

/// The constraints of a [`Run`](crate::Run), and where the value of each comes from: a function of
/// the point, or the objective, which returns it with the cost.
pub struct Constraints<'a, T = f64> {
    declared: Vec<Constraint>,
    /// One for each constraint; `None` if the objective returns its value.
    functions: Vec<Option<Function<'a, T>>>,
    returned: usize,
}

impl<'a, T: Real> Constraints<'a, T> {
    /// No constraints.
    pub fn new() -> Self {
        Self { declared: Vec::new(), functions: Vec::new(), returned: 0 }
    }

    /// Adds a constraint whose value is `function(x)`.
    pub fn add_function(
        &mut self,
        constraint: Constraint,
        function: impl Fn(&[T]) -> f64 + Send + Sync + 'a,
    ) {
        self.declared.push(constraint);
        self.functions.push(Some(Box::new(function)));
    }

    /// Adds constraints whose values come next in each [`Outcome`].
    pub fn add_returned(&mut self, constraints: impl IntoIterator<Item = Constraint>) {
        self.declared.extend(constraints);
        self.returned += self.declared.len() - self.functions.len();
        self.functions.resize_with(self.declared.len(), || None);
    }

    /// Every constraint, in the order in which they were added.
    pub fn declared(&self) -> &[Constraint] {
        &self.declared
    }

    /// How many values the objective returns.
    pub fn returned(&self) -> usize {
        self.returned
    }

    /// Writes the value of every constraint at `point`, given the `returned` ones. Any that are
    /// missing are NaN.
    #[inline]
    pub fn fill(&self, point: &[T], returned: impl IntoIterator<Item = f64>, values: &mut [f64]) {
        let mut returned = returned.into_iter();
        for (value, function) in values.iter_mut().zip(&self.functions) {
            *value = match function {
                Some(function) => function(point),
                None => returned.next().unwrap_or(f64::NAN),
            };
        }
    }

    /// Checks that an outcome has the declared values. A failure may have none.
    #[inline]
    pub(crate) fn check(&self, outcome: &Outcome) -> Result<(), Error> {
        let (count, declared) = (outcome.values().len(), self.returned);
        let is_excused = count == 0 && outcome.fitness().is_none_or(Fitness::is_failed);
        check::that(
            declared == 0 || count == declared || is_excused,
            "the number of constraint values that came with a cost",
            count,
            format_args!("the {declared} that the search declares"),
        )
    }

    /// The fitness of an outcome and the value of every constraint, unless it was abandoned.
    #[inline]
    pub(crate) fn judge(&self, point: &[T], outcome: &Outcome) -> Option<(Fitness, Vec<f64>)> {
        let given = outcome.fitness()?;
        if self.declared.is_empty() {
            return Some((given, Vec::new()));
        }
        let mut values = vec![0.0; self.declared.len()];
        self.fill(point, outcome.values().iter().copied(), &mut values);
        let undeclared = if self.returned == 0 { given.violation() } else { 0.0 };
        let violation = undeclared + Constraint::violation(&self.declared, &values);
        Some((Fitness::constrained(given.cost(), violation), values))
    }

    /// Out of a value for every constraint, those that the objective returns.
    pub(crate) fn returned_among(&self, values: &[f64]) -> Vec<f64> {
        let pairs = values.iter().zip(&self.functions);
        pairs.filter(|(_, function)| function.is_none()).map(|(&value, _)| value).collect()
    }
}

impl<T: Real> Default for Constraints<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Constraints<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(&self.declared).finish()
    }
}
