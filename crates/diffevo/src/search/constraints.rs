//! The constraints of a [`Search`].

use std::iter;

use de_core::{Constraint, Error, Real};

use super::Search;

const MOST_CONSTRAINTS: usize = 1 << 20;

impl<'a, T: Real> Search<'a, T> {
    /// Requires `function(x) <= 0`. May be repeated.
    ///
    /// A feasible point beats an infeasible one. Of two infeasible points, the one with the smaller
    /// sum of violations wins, so give the constraints similar scales unless the algorithm is
    /// `auto`.
    pub fn constraint(mut self, function: impl Fn(&[T]) -> T + Send + Sync + 'a) -> Self {
        self.constraints.add_function(Constraint::inequality(), move |x| function(x).widen());
        self
    }

    /// Requires `|function(x)| <= tolerance`. May be repeated.
    pub fn equality(
        mut self,
        function: impl Fn(&[T]) -> T + Send + Sync + 'a,
        tolerance: f64,
    ) -> Self {
        self.constraints
            .add_function(Constraint::equality(tolerance), move |x| function(x).widen());
        self
    }

    /// Declares that the objective returns `count` more values with the cost, each of which must be
    /// 0 or less. Give them through [`minimize_constrained`](Self::minimize_constrained), or to a
    /// [`Run`](crate::Run) as [`Outcome::constrained`](crate::Outcome::constrained).
    pub fn returned_constraints(self, count: usize) -> Self {
        self.returning(count, Constraint::inequality())
    }

    /// Like [`returned_constraints`](Self::returned_constraints), for values that must lie within
    /// `tolerance` of 0. The objective returns all values in the order of their declaration.
    pub fn returned_equalities(self, count: usize, tolerance: f64) -> Self {
        self.returning(count, Constraint::equality(tolerance))
    }

    /// Requires `function(x) <= 0` before the objective is called. A point that breaks it is not
    /// evaluated and costs no budget. May be repeated.
    ///
    /// The function must be cheap, and always give the same value for a point.
    ///
    /// ```
    /// let search = diffevo::Search::new([(0.0, 1.0); 2]).require(|x| x[0] + x[1] - 1.0);
    /// search.budget(200).maximize(|x| {
    ///     assert!(x[0] + x[1] <= 1.0);
    ///     x[0] * x[1]
    /// })?;
    /// # Ok::<(), diffevo::Error>(())
    /// ```
    pub fn require(self, function: impl Fn(&[T]) -> T + Send + Sync + 'a) -> Self {
        Self { engine: self.engine.require(move |x| function(x).widen()), ..self }
    }

    fn returning(mut self, count: usize, constraint: Constraint) -> Self {
        if count > MOST_CONSTRAINTS.saturating_sub(self.constraints.returned()) {
            let requirement = format_args!("at most {MOST_CONSTRAINTS} in all");
            self.bounds = Err(Error::setting("the number of constraints", count, requirement));
        } else {
            self.constraints.add_returned(iter::repeat_n(constraint, count));
        }
        self
    }
}
