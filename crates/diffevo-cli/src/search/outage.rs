//! Telling an outage, such as a licence server that is down, from a region where the program fails.
//!
//! After many failures in a row, a point that has worked is run again. That run is no evaluation of
//! the search: it costs no budget, and changes no result.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use de_evaluate::Records;
use diffevo::Outcome;
use diffevo::engine::Fitness;

/// At the end of a search, as few as this many failures in a row call for a check. They must be
/// less likely than [`UNLIKELY`], given the share of failures before them.
const FEWEST_AT_THE_END: u64 = 3;
const UNLIKELY: f64 = 1e-3;
/// A program that fails now and then is given up to this many attempts at a point that has worked.
const MOST_ATTEMPTS: i32 = 10;

/// A point with the number of its evaluation.
pub(super) type Numbered = (u64, Vec<f64>);

/// Whether the program did its work. One that gives no cost where it finds a constraint broken did.
pub(super) fn has_worked(fitness: Fitness, values: &[f64]) -> bool {
    !fitness.is_failed()
        || (values.iter().any(|&value| value > 0.0) && !values.iter().any(|value| value.is_nan()))
}

/// `None` if the run was cancelled.
pub(super) fn verdict(outcome: &Outcome) -> Option<bool> {
    outcome.fitness().map(|fitness| has_worked(fitness, outcome.values()))
}

pub(super) struct Outage {
    /// How many failures in a row call for a check; 0 for never.
    patience: u64,
    /// The present threshold: `patience`, doubled by each check that has passed since the last
    /// success.
    limit: u64,
    in_a_row: u64,
    counts: Counts,
    /// The latest point that worked.
    witness: Option<Numbered>,
    /// The end time and the number of each failure that ended after the latest successful
    /// evaluation began.
    suspects: VecDeque<(Instant, u64)>,
    is_checking: bool,
    /// Why the witness failed, once it has.
    confirmed: Option<String>,
}

#[derive(Default)]
struct Counts {
    finished: u64,
    failed: u64,
}

impl Outage {
    pub(super) fn new(patience: u64) -> Self {
        Self {
            patience,
            limit: patience,
            in_a_row: 0,
            counts: Counts::default(),
            witness: None,
            suspects: VecDeque::new(),
            is_checking: false,
            confirmed: None,
        }
    }

    /// Learns from a journal. If that ends in many failures, or holds nothing else and its search
    /// `has_ended`, gives the first of them.
    pub(super) fn resume(&mut self, records: &Records, has_ended: bool) -> Option<Numbered> {
        let failed = records.iter().filter(|it| !has_worked(it.fitness, it.values)).count();
        self.counts = Counts { finished: records.iter().len() as u64, failed: failed as u64 };
        let last = records.iter().filter(|it| has_worked(it.fitness, it.values)).last();
        self.witness = last.map(|it| (it.number, it.point.to_vec()));
        let mut after =
            records.iter().skip_while(|it| last.is_some_and(|last| it.number <= last.number));
        let is_long =
            after.clone().count() as u64 >= self.patience || (last.is_none() && has_ended);
        after
            .next()
            .filter(|_| is_long && self.patience > 0)
            .map(|it| (it.number, it.point.to_vec()))
    }

    pub(super) fn record(&mut self, number: u64, point: &[f64], has_worked: bool, took: Duration) {
        let now = Instant::now();
        self.counts.finished += 1;
        if !has_worked {
            self.counts.failed += 1;
            self.in_a_row += 1;
            self.suspects.push_back((now, number));
        } else if self.confirmed.is_none() {
            self.witness = Some((number, point.to_vec()));
            // A long evaluation may succeed although an outage began while it ran.
            self.clear_up_to(now.checked_sub(took).unwrap_or(now));
            self.limit = self.patience;
        }
    }

    fn clear_up_to(&mut self, start: Instant) {
        self.suspects.drain(..self.suspects.partition_point(|&(end, _)| end <= start));
        self.in_a_row = 0;
    }

    pub(super) fn witness(&self) -> Option<&Numbered> {
        self.witness.as_ref()
    }

    /// The point to run again, if that is due. Tell [`checked`](Self::checked) what came of it.
    pub(super) fn due_check(&mut self, has_ended: bool) -> Option<Numbered> {
        let in_a_row = self.in_a_row;
        let is_odd = in_a_row >= FEWEST_AT_THE_END && self.share().powf(in_a_row as f64) < UNLIKELY;
        let is_due = in_a_row >= self.limit || (has_ended && is_odd);
        if self.patience == 0 || !is_due || self.is_checking || self.confirmed.is_some() {
            return None;
        }
        self.is_checking = self.witness.is_some();
        self.witness.clone()
    }

    /// How often that point must fail for chance to be an unlikely cause.
    pub(super) fn attempts(&self) -> i32 {
        (1..MOST_ATTEMPTS)
            .find(|&count| self.share().powi(count) < UNLIKELY)
            .unwrap_or(MOST_ATTEMPTS)
    }

    /// The estimated share of failures before those in a row.
    fn share(&self) -> f64 {
        let Counts { finished, failed } = self.counts;
        (failed - self.in_a_row + 1) as f64 / (finished - self.in_a_row + 2) as f64
    }

    pub(super) fn checked(&mut self, start: Instant, outcome: &Outcome) {
        self.is_checking = false;
        match verdict(outcome) {
            Some(true) => {
                self.clear_up_to(start);
                self.limit = self.limit.saturating_mul(2);
            }
            Some(false) => self.confirmed = Some(outcome.note().to_owned()),
            None => {}
        }
    }

    /// Why a point that had worked failed, if one has.
    pub(super) fn confirmed(&self) -> Option<&str> {
        self.confirmed.as_deref()
    }

    /// The number from which failures are put down to the outage.
    pub(super) fn first_suspect(&self) -> Option<u64> {
        self.suspects.iter().map(|&(_, number)| number).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(outage: &mut Outage, numbers: impl IntoIterator<Item = u64>, has_worked: bool) {
        for number in numbers {
            outage.record(number, &[number as f64], has_worked, Duration::ZERO);
        }
    }

    #[test]
    fn checks_grow_rarer_in_a_bad_region() {
        let (mut outage, mut checks) = (Outage::new(10), Vec::new());
        record(&mut outage, [1], true);
        for number in 2..=200 {
            record(&mut outage, [number], false);
            if let Some(witness) = outage.due_check(false) {
                assert_eq!((witness, outage.due_check(false)), ((1, vec![1.0]), None));
                outage.checked(Instant::now(), &1.0.into());
                checks.push(number);
            }
        }
        assert_eq!((checks, outage.first_suspect()), (vec![11, 31, 71, 151], Some(152)));
    }

    #[test]
    fn a_success_clears_only_the_failures_that_ended_before_it_began() {
        let mut outage = Outage::new(10);
        record(&mut outage, [1], false);
        record(&mut outage, [2], true);
        record(&mut outage, [4, 5], false);
        outage.record(3, &[3.0], true, Duration::from_secs(1));
        assert_eq!(outage.first_suspect(), Some(4));
    }

    #[test]
    fn at_the_end_a_few_failures_are_checked_if_they_are_unusual() {
        for (failures_before, is_checked) in [(0, true), (20, false)] {
            let mut outage = Outage::new(10);
            record(&mut outage, 1..=failures_before, false);
            record(&mut outage, 21..=40, true);
            record(&mut outage, 41..=44, false);
            assert!(outage.due_check(false).is_none());
            assert_eq!(outage.due_check(true).is_some(), is_checked);
        }
    }
}
