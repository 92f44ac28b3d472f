use de_core::{Batch, Engine, Fitness, Points, Real};

use super::header::Leg;
use super::records::Records;

/// The evaluations of a journal's latest leg, with which a new engine is answered.
#[derive(Default)]
pub(crate) struct Replay {
    records: Option<Records>,
    /// The first record that has not been used.
    next: usize,
    /// By how much the journal's numbers are ahead of the engine's count, through earlier gaps.
    gaps: u64,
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
            self.next = records.count_through(records.leg.after);
            self.gaps = records.leg.after - self.next as u64;
        }
    }

    /// Starts a leg after every evaluation so far.
    pub(super) fn start_leg(&mut self, seed: u64) -> Option<Leg> {
        let records = self.records.as_mut()?;
        let last = records.rows.last().map_or(0, |row| row.number);
        let leg = Leg { after: last.max(records.leg.after), seed };
        records.leg = leg;
        self.rewind();
        Some(leg)
    }

    /// The evaluations that come before the next to be used.
    pub(super) fn earlier<T: Real>(&self) -> Points<T> {
        let Some(records) = &self.records else { return Points::default() };
        let mut points = Points::new(records.variables().len());
        points.reserve(self.next);
        for (index, record) in records.iter().take(self.next).enumerate() {
            let row = points.push(Default::default());
            row.iter_mut().zip(record.point).for_each(|(to, &from)| *to = T::narrow(from));
            points.fitness_mut()[index] = record.fitness;
        }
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
        spent + self.gaps + 1
    }

    /// Fills `outcomes` with what the journal knows of each point of a batch that follows `spent`
    /// evaluations. Says whether it has no other point in the place of any.
    pub(crate) fn answer<T: Real>(
        &mut self,
        batch: Batch<'_, T>,
        spent: u64,
        outcomes: &mut Vec<Option<Fitness>>,
    ) -> bool {
        outcomes.clear();
        outcomes.resize(batch.len(), None);
        for ((point, outcome), number) in batch.iter().zip(outcomes).zip(self.number(spent)..) {
            let Some(records) = self.records.as_ref().filter(|_| !self.is_exhausted()) else {
                break;
            };
            let record = records.get(self.next);
            if record.number == number {
                if !point.iter().map(|value| value.widen()).eq(record.point.iter().copied()) {
                    return false;
                }
                *outcome = Some(record.fitness);
                self.next += 1;
            }
        }
        true
    }

    /// Whether `engine` asks for the points of the leg, for as long as both last.
    pub(super) fn is_followed_by<T: Real>(&mut self, mut engine: Engine<'_, T>) -> bool {
        let mut outcomes = Vec::new();
        while !self.is_exhausted() {
            let spent = engine.progress().evaluations();
            let Some(batch) = engine.ask() else { break };
            if !self.answer(batch, spent, &mut outcomes) {
                return false;
            }
            // Only the last batch can have been interrupted.
            if outcomes.contains(&None) || engine.tell_partial(&outcomes).is_err() {
                return self.is_exhausted();
            }
        }
        true
    }

    /// Counts the unused evaluations towards an engine that has stopped, and gives their number.
    pub(crate) fn credit_rest<T: Real>(&mut self, engine: &mut Engine<'_, T>) -> usize {
        let Some(records) = self.records.take() else { return 0 };
        for index in self.next..records.rows.len() {
            let record = records.get(index);
            let point: Vec<T> = record.point.iter().copied().map(T::narrow).collect();
            engine.credit(&point, record.fitness);
        }
        records.rows.len() - self.next
    }
}
