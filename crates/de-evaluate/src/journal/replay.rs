use de_core::{Batch, Engine, Fitness, Member, Points, Real, StopReason};

use super::header::Leg;
use super::records::{Record, Records};

/// The evaluations of a journal's latest leg, with which a new engine is answered.
#[derive(Default)]
pub(crate) struct Replay {
    records: Option<Records>,
    /// The first record that has not been used.
    next: usize,
    /// By how much the journal's numbers are ahead of the engine's count, through earlier gaps.
    /// Two runs that shared the journal can make it negative.
    gaps: i64,
}

impl Replay {
    pub(super) fn new(records: Records) -> Self {
        let mut replay = Self { records: Some(records), ..Self::default() };
        replay.rewind();
        replay
    }

    /// Goes back to the start of the leg.
    pub(super) fn rewind(&mut self) {
        if let Some(records) = &self.records {
            self.next = records.end_of(records.leg.after);
            self.gaps = records.leg.after as i64 - (self.next - records.known().len()) as i64;
        }
    }

    /// Starts a leg after every evaluation so far.
    pub(super) fn start_leg(&mut self, seed: u64, workers: usize) -> Option<Leg> {
        let records = self.records.as_mut()?;
        let last = records.rows.last().map_or(0, |row| row.number.max(0) as u64);
        let leg = Leg { after: last.max(records.leg.after), seed, workers };
        records.leg = leg;
        self.rewind();
        Some(leg)
    }

    /// The evaluations that come before the next to be used.
    pub(super) fn earlier<T: Real>(&self) -> Points<T> {
        let Some(records) = &self.records else { return Points::default() };
        let mut points = Points::new(records.variables().len());
        points.reserve(self.next);
        append_points(records.records(records.known().len()..self.next), &mut points);
        points
    }

    /// How many of the journal's evaluations failed.
    pub(crate) fn failures(&self) -> u64 {
        self.records.iter().flat_map(Records::iter).filter(|it| it.fitness.is_failed()).count()
            as u64
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.records.as_ref().is_none_or(|records| self.next == records.rows.len())
    }

    /// The journal's number for the evaluation that follows `spent` others.
    pub(crate) fn number(&self, spent: u64) -> u64 {
        (spent + 1).saturating_add_signed(self.gaps)
    }

    /// Fills `outcomes`, and a row of `count` values for each, with what the journal knows of each
    /// point of a batch that follows `spent` evaluations. Says whether it has no other point in the
    /// place of any.
    pub(crate) fn answer<T: Real>(
        &mut self,
        batch: Batch<'_, T>,
        (spent, count): (u64, usize),
        outcomes: &mut Vec<Option<Fitness>>,
        values: &mut Vec<f64>,
    ) -> bool {
        outcomes.clear();
        outcomes.resize(batch.len(), None);
        values.clear();
        values.resize(batch.len() * count, f64::NAN);
        for ((place, point), number) in batch.iter().enumerate().zip(self.number(spent)..) {
            let Some(records) = self.records.as_ref().filter(|_| !self.is_exhausted()) else {
                break;
            };
            let entry = records.entry(self.next);
            if entry.number == number as i64 {
                if !point.iter().map(|value| value.widen()).eq(entry.point.iter().copied()) {
                    return false;
                }
                outcomes[place] = Some(entry.fitness);
                values[place * count..][..count].copy_from_slice(&entry.values[..count]);
                self.next += 1;
            }
        }
        true
    }

    /// Whether `engine` asks for the points of the leg, for as long as both last.
    pub(super) fn is_followed_by<T: Real>(&mut self, mut engine: Engine<'_, T>) -> bool {
        let (mut outcomes, mut values) = (Vec::new(), Vec::new());
        while !self.is_exhausted() {
            let counts = (engine.progress().evaluations(), engine.declared_constraints().len());
            let Some(batch) = engine.ask() else {
                // A search that ends by itself, before its journal does, is another search.
                return !matches!(engine.progress().stop_reason(), Some(StopReason::Finished(_)));
            };
            if !self.answer(batch, counts, &mut outcomes, &mut values) {
                return false;
            }
            // Only the last batch can have been interrupted.
            if outcomes.contains(&None) || engine.tell_with_values(&outcomes, &values).is_err() {
                return self.is_exhausted();
            }
        }
        true
    }

    /// Counts the unused evaluations towards an engine that has stopped, and gives their number.
    pub(crate) fn credit_rest<T: Real>(&mut self, engine: &mut Engine<'_, T>) -> usize {
        let Some(records) = self.records.take() else { return 0 };
        for record in records.records(self.next..records.rows.len()) {
            let point: Vec<T> = record.point.iter().copied().map(T::narrow).collect();
            engine.credit_member(Member::new(&point, record.fitness).with_values(record.values));
        }
        records.rows.len() - self.next
    }
}

pub(super) fn append_points<'r, T: Real>(
    records: impl Iterator<Item = Record<'r>>,
    points: &mut Points<T>,
) {
    let mut point = Vec::new();
    for record in records {
        point.clear();
        point.extend(record.point.iter().copied().map(T::narrow));
        points.push_member(Member::new(&point, record.fitness).with_values(record.values));
    }
}
