//! The ways to run a [`Search`].

use de_core::{Engine, Error, Real, Solution};

use super::{Constraints, Search};

impl<'a, T: Real> Search<'a, T> {
    /// Finds the point at which `cost` is least. NaN counts as worse than any number.
    ///
    /// # Errors
    /// If a setting is invalid, before any evaluation; or if no point had a finite cost.
    pub fn minimize(self, mut cost: impl FnMut(&[T]) -> T) -> Result<Solution<T>, Error> {
        let (engine, constraints) = self.launch()?;
        engine.run(|point| constraints.fitness(point, cost(point).widen()))
    }

    /// Finds the point at which `value` is greatest. The [`target`](Self::target) is then a value
    /// to reach or exceed, and the solution's cost is the value itself.
    ///
    /// # Errors
    /// As for [`minimize`](Self::minimize).
    pub fn maximize(mut self, value: impl FnMut(&[T]) -> T) -> Result<Solution<T>, Error> {
        self.engine = self.engine.maximize();
        self.minimize(value)
    }

    /// Like [`minimize`](Self::minimize), for a cost that can fail.
    ///
    /// # Errors
    /// The first error of `cost` ends the search. [`Error::best`] then gives the best point so far.
    pub fn try_minimize<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        mut cost: impl FnMut(&[T]) -> Result<T, E>,
    ) -> Result<Solution<T>, Error> {
        let (engine, constraints) = self.launch()?;
        engine.try_run(|point| cost(point).map(|cost| constraints.fitness(point, cost.widen())))
    }

    /// Checks the settings and starts the engine.
    fn launch(self) -> Result<(Engine<'a, T>, Constraints<'a, T>), Error> {
        self.constraints.check()?;
        Ok((self.engine.start(self.bounds?, &self.algorithm)?, self.constraints))
    }
}
