use de_core::{Error, Fitness, Real, Solution};

use crate::journal::Writer;
use crate::{Cause, Outcome};

type Watcher<'a> = Box<dyn FnMut(&Finished<'_>) + Send + 'a>;

/// An evaluation that has just finished, for [`Run::watch`](crate::Run::watch).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Finished<'a> {
    /// How many points this process asked for before this one, whenever they finished.
    pub place: u64,
    /// The cost and the violation.
    pub fitness: Fitness,
    /// The whole remark of its [`Outcome`].
    pub note: &'a str,
}

/// What ended a run in the middle of a batch.
pub(super) enum Fault {
    Objective(Cause),
    Environment(Cause),
}

impl Fault {
    pub(super) fn into_error(self, best: Option<Solution>) -> Error {
        match self {
            Self::Objective(cause) => Error::objective(cause, best),
            Self::Environment(cause) => Error::environment(cause, best),
        }
    }
}

/// Collects the outcomes of one batch, and passes each on to the journal and the watcher.
#[derive(Default)]
pub(super) struct Ledger<'a> {
    /// One for each point of the engine's batch.
    pub(super) outcomes: Vec<Option<Fitness>>,
    /// The places in `outcomes` that were empty when the batch was opened.
    pub(super) open: Vec<usize>,
    /// How many of them are still empty.
    pub(super) missing: usize,
    /// The journal's number for the first of `outcomes`.
    first_number: u64,
    asked_before: u64,
    pub(super) journal: Option<Writer>,
    pub(super) watcher: Option<Watcher<'a>>,
    pub(super) fault: Option<Fault>,
}

impl Ledger<'_> {
    pub(super) fn open(&mut self, first_number: u64) {
        self.first_number = first_number;
        self.open.extend((0..self.outcomes.len()).filter(|&place| self.outcomes[place].is_none()));
        self.missing = self.open.len();
    }

    pub(super) fn keep_only_missing_open(&mut self) {
        let before = self.open.len();
        self.open.retain(|&place| self.outcomes[place].is_none());
        self.asked_before += (before - self.open.len()) as u64;
    }

    pub(super) fn close(&mut self) {
        self.asked_before += self.open.len() as u64;
        self.outcomes.clear();
        self.open.clear();
    }

    /// Whether the open point at `index` has its outcome.
    pub(super) fn has(&self, index: usize) -> bool {
        self.outcomes[self.open[index]].is_some()
    }

    /// Takes the outcome of the open point at `index`, and says whether the run can go on.
    pub(super) fn enter<T: Real>(&mut self, index: usize, point: &[T], outcome: &Outcome) -> bool {
        let (Some(fitness), note) = (outcome.fitness(), outcome.note()) else { return false };
        let place = self.open[index];
        self.outcomes[place] = Some(fitness);
        self.missing -= 1;
        if let Some(journal) = &mut self.journal
            && let Err(cause) =
                journal.append(self.first_number + place as u64, point, fitness, note)
        {
            self.fault.get_or_insert(Fault::Environment(cause.into()));
        }
        if let Some(watcher) = &mut self.watcher {
            watcher(&Finished { place: self.asked_before + index as u64, fitness, note });
        }
        self.fault.is_none()
    }
}
