//! The ways to run a [`Search`].

use std::convert::Infallible;

use de_core::{Batch, Engine, Error, Real, Solution};
use de_evaluate::Run;

use super::{Constraints, Search};

impl<'a, T: Real> Search<'a, T> {
    /// Finds the point at which `cost` is least. NaN counts as worse than any number.
    ///
    /// # Errors
    /// If a setting is invalid, before any evaluation; if no point had a finite cost; or if the
    /// [`journal`](Self::journal) cannot be used.
    pub fn minimize(self, mut cost: impl FnMut(&[T]) -> T) -> Result<Solution<T>, Error> {
        if self.journal.is_some() {
            return self.start()?.evaluate(|point| Ok::<_, Infallible>(cost(point).widen()));
        }
        let (engine, constraints) = self.launch()?;
        engine.run(|point| constraints.fitness(point, cost(point).widen()))
    }

    /// Finds the point at which `value` is greatest. The [`target`](Self::target) is then a value
    /// to reach or exceed, and the solution's cost is the value itself.
    ///
    /// # Errors
    /// As for [`minimize`](Self::minimize).
    pub fn maximize(self, value: impl FnMut(&[T]) -> T) -> Result<Solution<T>, Error> {
        self.maximizing().minimize(value)
    }

    /// Like [`minimize`](Self::minimize), for a cost that can fail.
    ///
    /// # Errors
    /// The first error of `cost` ends the search. [`Error::best`] then gives the best point so far.
    pub fn try_minimize<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        mut cost: impl FnMut(&[T]) -> Result<T, E>,
    ) -> Result<Solution<T>, Error> {
        if self.journal.is_some() {
            return self.start()?.evaluate(|point| cost(point).map(T::widen));
        }
        let (engine, constraints) = self.launch()?;
        engine.try_run(|point| cost(point).map(|cost| constraints.fitness(point, cost.widen())))
    }

    /// Like [`minimize`](Self::minimize), for a function that takes many points at once and gives
    /// their costs in the same order.
    ///
    /// ```
    /// let best = diffevo::Search::new([(-5.0, 5.0); 2])
    ///     .minimize_batch(|batch| batch.iter().map(|x| x[0].hypot(x[1])).collect())?;
    /// assert!(best.cost() < 1e-6);
    /// # Ok::<(), diffevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`minimize`](Self::minimize), and if `costs` gives too few or too many.
    pub fn minimize_batch(
        self,
        mut costs: impl FnMut(Batch<'_, T>) -> Vec<T>,
    ) -> Result<Solution<T>, Error> {
        self.start()?.evaluate_batches(|batch| {
            Ok::<Vec<f64>, Infallible>(costs(batch).into_iter().map(T::widen).collect())
        })
    }

    /// Starts a search for the least cost, for you to drive.
    ///
    /// ```
    /// let mut run = diffevo::Search::new([(-5.0, 5.0); 2]).start()?;
    /// while let Some(batch) = run.ask() {
    ///     let costs: Vec<f64> = batch.iter().map(|x| x[0].hypot(x[1])).collect();
    ///     run.tell(&costs)?;
    /// }
    /// assert!(run.finish()?.cost() < 1e-6);
    /// # Ok::<(), diffevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is invalid, or the [`journal`](Self::journal) cannot be used.
    pub fn start(self) -> Result<Run<'a, T>, Error> {
        let Self { bounds, algorithm, constraints, engine, journal, .. } = self;
        constraints.check()?;
        let run = match journal.map(|journal| journal.constraints(constraints.len())) {
            Some(journal) => Run::with_journal(engine, bounds?, &algorithm, &journal)?,
            None => Run::new(engine.start(bounds?, &algorithm)?),
        };
        Ok(run.constrain(move |point| constraints.violation(point)))
    }

    /// Like [`start`](Self::start), for the greatest value, as in [`maximize`](Self::maximize).
    ///
    /// # Errors
    /// As for [`start`](Self::start).
    pub fn start_maximizing(self) -> Result<Run<'a, T>, Error> {
        self.maximizing().start()
    }

    pub(super) fn maximizing(self) -> Self {
        Self { engine: self.engine.maximize(), ..self }
    }

    /// Starts the bare engine, which is faster than a [`Run`] when the objective is cheap.
    fn launch(self) -> Result<(Engine<'a, T>, Constraints<'a, T>), Error> {
        self.constraints.check()?;
        Ok((self.engine.start(self.bounds?, &self.algorithm)?, self.constraints))
    }
}
