use de_core::{Error, Fitness, Member, Real, Solution};

use crate::Cause;
use crate::journal::Writer;

type Watcher<'a> = Box<dyn FnMut(&Finished<'_>) + Send + 'a>;

/// An evaluation that has just finished, for [`Run::watch`](crate::Run::watch).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Finished<'a> {
    /// How many points this process asked for before this one, whenever they finished.
    pub place: u64,
    /// Its place among all the points of the search, from 1, as in the journal.
    pub number: u64,
    /// The point.
    pub point: &'a [f64],
    /// The cost and the violation.
    pub fitness: Fitness,
    /// The signed value of each declared constraint; NaN if it is not known.
    pub values: &'a [f64],
    /// The whole remark of its [`Outcome`](crate::Outcome).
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
    /// A row for each of them, with the value of each constraint.
    pub(super) values: Vec<f64>,
    /// The places in `outcomes` that were empty when the batch was opened.
    pub(super) open: Vec<usize>,
    /// How many of them are still empty.
    pub(super) missing: usize,
    /// The journal's number for the first of `outcomes`.
    first_number: u64,
    asked_before: u64,
    pub(super) failures: u64,
    /// The latest point, in double precision.
    point: Vec<f64>,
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

    /// The journal's number for the open point at `index`.
    pub(super) fn number(&self, index: usize) -> u64 {
        self.first_number + self.open[index] as u64
    }

    /// Takes the outcome of the open point at `index`, and says whether the run can go on.
    pub(super) fn enter<T: Real>(
        &mut self,
        index: usize,
        member: Member<'_, T>,
        note: &str,
    ) -> bool {
        let (Member { fitness, values, .. }, place) = (member, self.open[index]);
        self.outcomes[place] = Some(fitness);
        self.values[place * values.len()..][..values.len()].copy_from_slice(values);
        self.missing -= 1;
        self.failures += u64::from(fitness.is_failed());
        if self.journal.is_some() || self.watcher.is_some() {
            self.point.clear();
            self.point.extend(member.point.iter().map(|value| value.widen()));
        }
        let (number, point) = (self.number(index), &self.point[..]);
        if let Some(journal) = &mut self.journal
            && let Err(cause) = journal.append(number, point, (fitness, values), note)
        {
            self.fault.get_or_insert(Fault::Environment(cause.into()));
        }
        if let Some(watcher) = &mut self.watcher {
            let place = self.asked_before + index as u64;
            watcher(&Finished { place, number, point, fitness, values, note });
        }
        self.fault.is_none()
    }
}
