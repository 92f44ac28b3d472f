mod by_hand;
mod constraints;
mod ledger;
mod serial;
#[cfg(feature = "threads")]
mod threads;
mod work;

use std::fmt;

pub use constraints::Constraints;
use de_core::{
    Algorithm, Batch, Bounds, Engine, EngineBuilder, Error, Progress, Real, Solution, check,
};
pub use ledger::Finished;
use ledger::{Fault, Ledger};
pub(crate) use work::Work;

use crate::Journal;
use crate::journal::{Replay, Writer, resume};

/// The stack of an evaluating thread: that of a usual main thread, which simulators are written for.
#[cfg(any(feature = "mpi", feature = "threads"))]
pub(crate) const STACK: usize = 8 << 20;

type Violation<'a, T> = Box<dyn Fn(&[T]) -> f64 + Send + Sync + 'a>;

/// A search under way, whose evaluations may finish in any order and are journalled as they do.
///
/// Hand it an objective with [`evaluate`](Self::evaluate) or one of its siblings, or drive it with
/// [`ask`](Self::ask), [`tell`](Self::tell) and [`finish`](Self::finish).
#[must_use = "a run does nothing until it is given costs"]
pub struct Run<'a, T: Real = f64> {
    engine: Engine<'a, T>,
    replay: Replay,
    /// The points of the engine's batch that the journal could not answer, row after row.
    open_points: Vec<T>,
    ledger: Ledger<'a>,
    constraints: Constraints<'a, T>,
    violation: Option<Violation<'a, T>>,
    notes: Vec<String>,
    /// The best cost when the journal last heard of it.
    noted_cost: Option<f64>,
    is_replay_cut_short: bool,
}

impl<'a, T: Real> Run<'a, T> {
    /// A run of `engine` with no journal. Each [`Outcome`](crate::Outcome) must hold the values of
    /// the constraints that the engine declares.
    pub fn new(engine: Engine<'a, T>) -> Self {
        let mut constraints = Constraints::new();
        constraints.add_returned(engine.declared_constraints().iter().copied());
        Self {
            engine,
            constraints,
            replay: Replay::default(),
            open_points: Vec::new(),
            ledger: Ledger::default(),
            violation: None,
            notes: Vec::new(),
            noted_cost: None,
            is_replay_cut_short: false,
        }
    }

    /// Starts a run that takes up whatever `journal` holds, and appends to it.
    ///
    /// # Errors
    /// If a setting is invalid, or with a [`FileError`](crate::FileError) as the cause if the
    /// journal cannot be used. The file is then as it was.
    pub fn with_journal(
        settings: EngineBuilder<'a, T>,
        bounds: Bounds<T>,
        algorithm: &(impl Algorithm<T> + ?Sized),
        journal: &Journal,
    ) -> Result<Self, Error> {
        let resumed = resume(settings, bounds, algorithm, journal)?;
        let mut run =
            Self { replay: resumed.replay, notes: resumed.notes, ..Self::new(resumed.engine) };
        run.ledger.failures = run.replay.failures();
        run.ledger.journal = Some(resumed.writer);
        if !run.replay.is_exhausted() {
            run.open_batch();
        }
        // If an upgrade cannot be written, it must be known before an evaluation is paid for.
        if run.ledger.journal.as_ref().is_some_and(Writer::needs_upgrade) && run.open_batch() {
            run.ledger.journal.iter_mut().try_for_each(Writer::prepare)?;
        }
        Ok(run)
    }

    /// Says where the values of the engine's constraints come from.
    ///
    /// # Errors
    /// If the engine declares other constraints.
    pub fn with_constraints(self, constraints: Constraints<'a, T>) -> Result<Self, Error> {
        let (given, declared) = (constraints.declared(), self.engine.declared_constraints());
        let requirement = format_args!("those of the engine, {declared:?}");
        check::that(given == declared, "constraints", format_args!("{given:?}"), requirement)?;
        Ok(Self { constraints, ..self })
    }

    /// Adds to the [`notes`](Self::notes).
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds `violation(x)`, the amount by which a point breaks constraints, to every outcome.
    /// It replaces an earlier such function.
    pub fn constrain(self, violation: impl Fn(&[T]) -> f64 + Send + Sync + 'a) -> Self {
        Self { violation: Some(Box::new(violation)), ..self }
    }

    /// Calls `watcher` as each evaluation finishes, but not for those replayed from the journal.
    /// It replaces an earlier watcher.
    pub fn watch(mut self, watcher: impl FnMut(&Finished<'_>) + Send + 'a) -> Self {
        self.ledger.watcher = Some(Box::new(watcher));
        self
    }

    /// The counts and the best point, as of the last whole batch.
    pub fn progress(&self) -> Progress<'_, T> {
        self.engine.progress()
    }

    /// The number of finished evaluations, with those from the journal and the current batch.
    pub fn evaluations(&self) -> u64 {
        self.progress().evaluations() + self.ledger.outcomes.iter().flatten().count() as u64
    }

    /// How many of the [`evaluations`](Self::evaluations) failed.
    pub fn failures(&self) -> u64 {
        self.ledger.failures
    }

    /// Remarks for the user, such as that the journal could not be replayed. The solution has
    /// them too.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Gives the best point, and releases the journal. A run that has not ended is cancelled.
    ///
    /// # Errors
    /// If no evaluation gave a finite cost, or the journal cannot be written.
    pub fn finish(mut self) -> Result<Solution<T>, Error> {
        self.close_batch()?;
        self.noted_cost = None;
        self.note_answer();
        self.close_batch()?;
        if let Some(journal) = &mut self.ledger.journal {
            journal.close().map_err(|cause| Error::environment(cause, self.engine.salvage()))?;
        }
        Ok(self.notes.into_iter().fold(self.engine.solution()?, Solution::with_note))
    }

    /// Has `evaluate` work through each batch.
    pub(crate) fn drive(
        mut self,
        mut evaluate: impl FnMut(&Work<'_, 'a, T>),
    ) -> Result<Solution<T>, Error> {
        self.leave_out_told_points();
        while self.open_batch() {
            evaluate(&self.work());
            self.close_batch()?;
        }
        self.finish()
    }

    /// Keeps an objective from being given the points of this batch that were told by hand.
    fn leave_out_told_points(&mut self) {
        let points = self.open_points.chunks_exact(self.engine.bounds().dimension());
        let untold = (0..self.ledger.open.len()).zip(points).filter(|it| !self.ledger.has(it.0));
        self.open_points = untold.flat_map(|(_, point)| point).copied().collect();
        self.ledger.keep_only_missing_open();
    }

    fn work(&mut self) -> Work<'_, 'a, T> {
        let points = Batch::new(&self.open_points, self.engine.bounds().dimension());
        let (interrupt, violation) = (self.engine.interrupt(), self.violation.as_deref());
        Work::new(points, interrupt, &self.constraints, violation, &mut self.ledger)
    }

    /// Makes sure that points are waiting to be evaluated, unless the run has ended.
    fn open_batch(&mut self) -> bool {
        while self.ledger.open.is_empty() {
            let spent = self.engine.progress().evaluations();
            let Some(batch) = self.engine.ask() else {
                // A stop rule cut the replay short, but what is paid for still counts.
                let count = self.replay.credit_rest(&mut self.engine);
                self.is_replay_cut_short |= count > 0;
                self.notes.extend((count > 0).then(|| {
                    format!("the journal holds {count} evaluations past the end of this search; they are counted too")
                }));
                return false;
            };
            let (Ledger { outcomes, values, .. }, count) =
                (&mut self.ledger, self.constraints.declared().len());
            self.replay.answer(batch, (spent, count), outcomes, values);
            self.ledger.open(self.replay.number(spent));
            self.open_points.clear();
            self.open_points.extend(self.ledger.open.iter().flat_map(|&place| batch.point(place)));
            if self.ledger.open.is_empty() {
                self.hand_in();
            }
        }
        true
    }

    /// Ends the batch, and with it the run if any point was left out or something failed.
    fn close_batch(&mut self) -> Result<(), Error> {
        if !self.ledger.outcomes.is_empty() {
            self.hand_in();
        }
        let fault = self.ledger.fault.take();
        fault.map_or(Ok(()), |fault| Err(fault.into_error(self.engine.salvage())))
    }

    fn hand_in(&mut self) {
        let told = self.engine.tell_with_values(&self.ledger.outcomes, &self.ledger.values);
        told.expect("the ledger has a place for each point of the waiting batch");
        self.ledger.close();
        self.note_answer();
    }

    /// Tells the journal of a new best point, once the search has caught up with its rows.
    fn note_answer(&mut self) {
        let Some(journal) = &mut self.ledger.journal else { return };
        let cost = self.engine.progress().best_cost();
        if cost != self.noted_cost && self.replay.is_exhausted() && !self.is_replay_cut_short {
            self.noted_cost = cost;
            if let Ok(Err(cause)) = self.engine.solution().map(|best| journal.note_answer(&best)) {
                self.ledger.fault.get_or_insert(Fault::Environment(cause.into()));
            }
        }
    }
}

impl<T: Real> fmt::Debug for Run<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Run").field("engine", &self.engine).finish_non_exhaustive()
    }
}
