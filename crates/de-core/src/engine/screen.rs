//! What stands between a strategy's batch and the objective. It decodes the coordinates, and
//! answers the points that need no evaluation: repeats, and those that break a requirement.

use std::sync::Arc;

use super::memory::{ByKey, Memory, key};
use crate::{Bounds, Constraint, Fitness, Member, Origin, Points, Real, Setup};

pub(super) type Requirement<'a, T> = Arc<dyn Fn(&[T]) -> f64 + Send + Sync + 'a>;

/// A run ends after this many points in a row that needed no evaluation.
const MOST_FREE_POINTS: u64 = 200_000;
/// In a finite space it waits for this many times the number of points, if that is more. Random
/// draws then find the last one.
const DRAWS_FOR_EACH_POINT: u64 = 64;

pub(super) struct Screen<'a, T> {
    pub(super) bounds: Bounds<T>,
    /// The declared constraints, then one for each requirement.
    pub(super) constraints: Arc<[Constraint]>,
    requirements: Vec<Requirement<'a, T>>,
    memory: Option<Memory>,
    /// Whether the batch goes out as it is, with no copy.
    is_bypassed: bool,
    skips_repeats: bool,
    /// The points that go out, as values.
    asked: Points<T>,
    /// For each point of the batch that waits for an outcome, its place there and in `asked`.
    links: Vec<(usize, usize)>,
    /// The places in `asked` of the points that the memory lacks, by key and in order.
    pending: ByKey,
    new_keys: Vec<(u64, usize)>,
    free_in_a_row: u64,
    has_admitted_any: bool,
    pub(super) skipped_guesses: usize,
}

impl<'a, T: Real> Screen<'a, T> {
    pub(super) fn new(
        setup: &Setup<T>,
        requirements: Vec<Requirement<'a, T>>,
        skips_repeats: bool,
    ) -> Self {
        let mut asked = Points::new(setup.dimension());
        asked.widen_values(setup.constraints.len());
        Self {
            bounds: setup.bounds.clone(),
            constraints: setup.constraints.clone(),
            requirements,
            memory: skips_repeats.then(|| Memory::new(&setup.bounds, setup.constraints.len())),
            is_bypassed: false,
            skips_repeats,
            asked,
            links: Vec::new(),
            pending: ByKey::default(),
            new_keys: Vec::new(),
            free_in_a_row: 0,
            has_admitted_any: false,
            skipped_guesses: 0,
        }
    }

    /// The number of values that an evaluation gives.
    pub(super) fn declared(&self) -> usize {
        self.constraints.len() - self.requirements.len()
    }

    /// The points of `batch` that are to be evaluated.
    #[inline]
    pub(super) fn asked<'s>(&'s self, batch: &'s Points<T>) -> &'s Points<T> {
        if self.is_bypassed { batch } else { &self.asked }
    }

    #[inline]
    pub(super) fn asked_mut<'s>(&'s mut self, batch: &'s mut Points<T>) -> &'s mut Points<T> {
        if self.is_bypassed { batch } else { &mut self.asked }
    }

    /// Picks at most `limit` points to evaluate, and says whether that covers the whole batch.
    #[inline]
    pub(super) fn sift(
        &mut self,
        batch: &mut Points<T>,
        limit: usize,
        skips_repeats: bool,
    ) -> bool {
        if skips_repeats && self.memory.is_none() {
            self.memory = Some(Memory::new(&self.bounds, self.constraints.len()));
        }
        self.skips_repeats = skips_repeats;
        self.is_bypassed =
            self.memory.is_none() && self.constraints.is_empty() && !self.bounds.needs_decoding();
        if !self.is_bypassed {
            return self.copy_out(batch, limit, Bounds::decode);
        }
        let is_whole = batch.len() <= limit;
        batch.truncate(limit);
        is_whole
    }

    /// Like [`sift`](Self::sift), for starting points. They are values already, and may repeat.
    pub(super) fn sift_guesses(&mut self, guesses: &mut Points<T>, limit: usize) -> bool {
        self.skips_repeats = false;
        let is_whole = self.copy_out(guesses, limit, |_, _| {});
        self.skipped_guesses = guesses.free;
        is_whole
    }

    fn copy_out(
        &mut self,
        batch: &mut Points<T>,
        limit: usize,
        decode: impl Fn(&Bounds<T>, &mut [T]),
    ) -> bool {
        self.asked.clear();
        self.links.clear();
        self.pending.clear();
        self.new_keys.clear();
        for place in 0..batch.len() {
            let point = self.asked.push(Origin::default());
            point.copy_from_slice(batch.point(place));
            decode(&self.bounds, point);
            let last = self.asked.len() - 1;
            if self.answer_last(batch, place) {
                self.asked.truncate(last);
                batch.free += 1;
                self.free_in_a_row += 1;
            } else if last == limit {
                self.asked.truncate(last);
                return false;
            } else {
                self.links.push((place, last));
                (self.free_in_a_row, self.has_admitted_any) = (0, true);
            }
        }
        true
    }

    /// Answers the point at `place`, whose copy is the last of `asked`, if it needs no evaluation.
    fn answer_last(&mut self, batch: &mut Points<T>, place: usize) -> bool {
        let last = self.asked.len() - 1;
        let mut new_key = None;
        if let Some(memory) = &self.memory {
            let key = key(self.asked.point(last));
            match (memory.recall(key), self.pending.get(&key)) {
                (Some((fitness, values)), _) if self.skips_repeats => {
                    batch.fitness_mut()[place] = fitness;
                    batch.set_values(place, values);
                    return true;
                }
                (_, Some(&first)) if self.skips_repeats => {
                    self.links.push((place, first));
                    return true;
                }
                (None, None) => new_key = Some(key),
                _ => {}
            }
        }
        let (point, values) = self.asked.split_values(last);
        let violation = check(&self.requirements, point, values);
        if violation == 0.0 {
            self.pending.extend(new_key.map(|key| (key, last)));
            self.new_keys.extend(new_key.map(|key| (key, last)));
            return false;
        }
        let fitness = Fitness::constrained(f64::INFINITY, violation);
        batch.fitness_mut()[place] = fitness;
        batch.set_values(place, values);
        // Only a finite space needs them counted. Elsewhere they would crowd out dear points.
        if let (Some(memory), Some(key)) = (&mut self.memory, new_key)
            && memory.finite_space().is_some()
        {
            memory.keep(key, fitness, values);
        }
        true
    }

    /// Copies the outcomes of the asked points into the batch.
    #[inline]
    pub(super) fn merge(&mut self, batch: &mut Points<T>) {
        if self.is_bypassed {
            return;
        }
        for &(place, index) in &self.links {
            let asked = self.asked.member(index);
            batch.fitness_mut()[place] = ranked(&self.constraints, asked);
            batch.set_values(place, asked.values);
        }
        let Some(memory) = &mut self.memory else { return };
        for &(key, index) in &self.new_keys {
            let asked = self.asked.member(index);
            memory.keep(key, ranked(&self.constraints, asked), asked.values);
        }
    }

    /// Appends a point that was evaluated outside the run to `points`, judged like any other.
    pub(super) fn enter(&mut self, member: Member<'_, T>, points: &mut Points<T>) {
        let (last, declared) = (points.len(), self.declared().min(member.values.len()));
        points.widen_values(self.constraints.len());
        points.push_member(member.with_values(&member.values[..declared]));
        let violation = check(&self.requirements, member.point, points.split_values(last).1);
        let fitness = if violation == 0.0 {
            self.has_admitted_any = true;
            ranked(&self.constraints, points.member(last))
        } else {
            Fitness::constrained(f64::INFINITY, violation)
        };
        points.fitness_mut()[last] = fitness;
        if let Some(memory) = &mut self.memory
            && let key = key(member.point)
            && memory.recall(key).is_none()
        {
            memory.keep(key, fitness, points.member(last).values);
        }
    }

    /// Why no more evaluations can be expected, after a batch that needed none.
    pub(super) fn dead_end(&self) -> Option<&'static str> {
        let memory = self.memory.as_ref().filter(|_| self.skips_repeats);
        let space = memory.and_then(Memory::finite_space).unwrap_or(0);
        if memory.is_some_and(Memory::holds_every_point) {
            Some("every point was tried")
        } else if self.free_in_a_row < MOST_FREE_POINTS.max(DRAWS_FOR_EACH_POINT * space) {
            None
        } else if self.requirements.is_empty() {
            Some("no new point was found")
        } else {
            Some("no new point that meets the requirements was found")
        }
    }

    /// Whether the requirements have turned every point away.
    pub(super) fn has_admitted_none(&self) -> bool {
        !self.has_admitted_any && !self.requirements.is_empty()
    }

    pub(super) fn free_in_a_row(&self) -> u64 {
        self.free_in_a_row
    }
}

/// Writes the values of the requirements at the end of `values`, and gives their violation.
fn check<T>(requirements: &[Requirement<'_, T>], point: &[T], values: &mut [f64]) -> f64 {
    let first = values.len() - requirements.len();
    values[first..].iter_mut().zip(requirements).fold(0.0, |violation, (value, requirement)| {
        *value = requirement(point);
        violation + Constraint::REQUIREMENT.excess(*value)
    })
}

/// The fitness by which a strategy ranks a point. One with no cost still has its violation.
fn ranked<T>(constraints: &[Constraint], member: Member<'_, T>) -> Fitness {
    if !member.fitness.is_failed() {
        return member.fitness;
    }
    match Constraint::violation(constraints, member.values) {
        0.0 => Fitness::FAILED,
        violation => Fitness::constrained(f64::INFINITY, violation),
    }
}
