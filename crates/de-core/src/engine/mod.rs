mod batch;
mod builder;
mod interrupt;
mod progress;
mod reason;
mod serial;
mod solution;
mod stop;
mod tally;

use std::fmt;

pub use batch::Batch;
pub use builder::EngineBuilder;
pub use interrupt::{Cancellation, Interrupt};
pub use progress::Progress;
pub use reason::StopReason;
pub use solution::Solution;
use stop::StopRules;
use tally::Tally;

use crate::{Bounds, Error, Fitness, Milestone, Points, Proposal, Real, Rng, Strategy};

type Observer<'a, T> = Box<dyn FnMut(&Progress<'_, T>) + Send + 'a>;
type StopRule<'a, T> = Box<dyn FnMut(&Progress<'_, T>) -> bool + Send + 'a>;

/// One run of any algorithm: [`ask`](Self::ask) for points, evaluate them wherever you like, and
/// [`tell`](Self::tell) their costs, until there are no more.
///
/// The engine counts, rounds integers, keeps the best point, calls the observers and decides when
/// to stop. It does no input or output.
pub struct Engine<'a, T: Real = f64> {
    strategy: Box<dyn Strategy<T>>,
    rng: Rng,
    bounds: Bounds<T>,
    state: State,
    batch: Points<T>,
    /// The batch with its integers rounded. Unused if there are none.
    shown: Vec<T>,
    /// Points evaluated in advance, until the strategy adopts them. Meanwhile the batch holds the
    /// starting points.
    known: Option<Points<T>>,
    tally: Tally<T>,
    rules: StopRules,
    interrupt: Interrupt,
    observers: Vec<Observer<'a, T>>,
    custom_rules: Vec<StopRule<'a, T>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Ready,
    /// A batch is out. It is not whole if the budget cut it short.
    Waiting {
        whole: bool,
    },
    Stopped(StopReason),
}

impl<'a, T: Real> Engine<'a, T> {
    /// The settings for a run.
    pub fn builder() -> EngineBuilder<'a, T> {
        EngineBuilder::new()
    }

    /// The points to evaluate next, or `None` once the run has ended. Asking again before telling
    /// gives the same points.
    pub fn ask(&mut self) -> Option<Batch<'_, T>> {
        self.prepare_batch().then(|| Batch::new(self.coordinates(), self.bounds.dimension()))
    }

    /// Takes the outcomes of the asked points, in their order: costs, or [`Fitness`] values.
    ///
    /// # Errors
    /// If no batch is waiting or the count is wrong. The run is then unchanged.
    pub fn tell<F: Into<Fitness> + Copy>(&mut self, outcomes: &[F]) -> Result<(), Error> {
        self.expect(outcomes.len())?;
        for (slot, &outcome) in self.batch.fitness_mut().iter_mut().zip(outcomes) {
            *slot = self.tally.oriented(outcome.into());
        }
        self.advance();
        Ok(())
    }

    /// Takes the outcomes of a batch that may have been interrupted, with `None` for each point
    /// that was not evaluated. If there is any such point the run ends: for the reason of the
    /// [`Interrupt`] if that is due, and as cancelled otherwise.
    ///
    /// # Errors
    /// As for [`tell`](Self::tell).
    pub fn tell_partial(&mut self, outcomes: &[Option<Fitness>]) -> Result<(), Error> {
        self.expect(outcomes.len())?;
        for (slot, outcome) in self.batch.fitness_mut().iter_mut().zip(outcomes) {
            *slot = self.tally.oriented(outcome.unwrap_or(Fitness::FAILED));
        }
        if outcomes.iter().all(Option::is_some) {
            self.advance();
            return Ok(());
        }
        let coordinates = shown(&self.bounds, &self.batch, &self.shown);
        for index in (0..outcomes.len()).filter(|&index| outcomes[index].is_some()) {
            let row = &coordinates[index * self.bounds.dimension()..];
            self.tally.record(row, &self.batch.fitness()[index..=index]);
        }
        self.end(self.interrupt.due().unwrap_or(StopReason::Cancelled));
        Ok(())
    }

    /// Counts a point that was evaluated outside the run, and lets it compete for the best. The
    /// algorithm does not hear of it.
    ///
    /// # Panics
    /// If `point` has too few coordinates.
    pub fn credit(&mut self, point: &[T], fitness: Fitness) {
        self.tally.record(point, &[self.tally.oriented(fitness)]);
    }

    /// The time limit and the cancellation, to check between evaluations.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// The box being searched.
    pub fn bounds(&self) -> &Bounds<T> {
        &self.bounds
    }

    /// The counts, the best point and the members.
    pub fn progress(&self) -> Progress<'_, T> {
        view(&self.tally, &*self.strategy, self.state)
    }

    /// The best point. If the run has not ended, the reason is given as cancelled.
    ///
    /// # Errors
    /// [`Error::NoValidPoint`] if no evaluation gave a finite cost.
    pub fn solution(&self) -> Result<Solution<T>, Error> {
        self.tally.solution(self.progress().stop_reason.unwrap_or(StopReason::Cancelled))
    }

    /// The best point so far, for an [`Error`] that ends the run to carry.
    pub fn salvage(&self) -> Option<Solution> {
        self.tally.solution(StopReason::Error).ok().map(Solution::widen)
    }

    #[inline]
    fn coordinates(&self) -> &[T] {
        shown(&self.bounds, &self.batch, &self.shown)
    }

    fn expect(&self, told: usize) -> Result<(), Error> {
        match self.state {
            State::Waiting { .. } if told == self.batch.len() => Ok(()),
            State::Waiting { .. } => Err(Error::WrongCount { asked: self.batch.len(), told }),
            State::Ready | State::Stopped(_) => Err(Error::NothingAsked),
        }
    }

    /// Makes sure that a batch is waiting, unless the run has ended.
    fn prepare_batch(&mut self) -> bool {
        if self.state == State::Ready {
            match self.interrupt.due().or_else(|| self.fill_batch()) {
                Some(reason) => self.end(reason),
                None => self.release_batch(),
            }
        }
        matches!(self.state, State::Waiting { .. })
    }

    /// Puts the next points in the batch, or says why there are none.
    fn fill_batch(&mut self) -> Option<StopReason> {
        if self.known.is_some() && !self.batch.is_empty() {
            return None;
        }
        if let Some(known) = self.known.take().filter(|known| !known.is_empty()) {
            self.strategy.adopt(&known);
        }
        match self.strategy.propose(&mut self.batch, &mut self.rng) {
            Proposal::Finished(why) => Some(StopReason::Finished(why)),
            _ if self.batch.is_empty() => Some(StopReason::Finished("no point was proposed")),
            Proposal::Evaluate => None,
        }
    }

    fn release_batch(&mut self) {
        let remaining = usize::try_from(self.tally.remaining()).unwrap_or(usize::MAX);
        self.state = State::Waiting { whole: self.batch.len() <= remaining };
        self.batch.truncate(remaining);
        if self.bounds.has_integers() {
            self.shown.clear();
            self.shown.extend_from_slice(self.batch.coordinates());
            let points = self.shown.chunks_exact_mut(self.bounds.dimension());
            points.for_each(|point| self.bounds.round(point));
        }
    }

    /// Moves on from a batch whose fitness is set.
    fn advance(&mut self) {
        self.tally.record(shown(&self.bounds, &self.batch, &self.shown), self.batch.fitness());
        let mut milestone = Milestone::None;
        if let Some(known) = &mut self.known {
            self.batch.iter().for_each(|guess| known.push_member(guess));
        } else if self.state == (State::Waiting { whole: true }) {
            milestone = self.strategy.accept(&self.batch, &mut self.rng);
        }
        self.batch.clear();
        self.state = State::Ready;
        self.tally.generations += u64::from(milestone == Milestone::Generation);
        let reached = milestone != Milestone::None;
        let reason = self.rules.after_batch(&self.tally);
        match reason.or_else(|| reached.then(|| self.judge_generation()).flatten()) {
            Some(reason) => self.end(reason),
            None if reached => self.notify(),
            None => {}
        }
    }

    fn judge_generation(&mut self) -> Option<StopReason> {
        let progress = view(&self.tally, &*self.strategy, self.state);
        if progress
            .population
            .is_some_and(|members| self.rules.has_converged(members, &self.bounds))
        {
            return Some(StopReason::Converged);
        }
        self.custom_rules.iter_mut().any(|rule| rule(&progress)).then_some(StopReason::Custom)
    }

    fn end(&mut self, reason: StopReason) {
        self.state = State::Stopped(reason);
        self.notify();
    }

    fn notify(&mut self) {
        let progress = view(&self.tally, &*self.strategy, self.state);
        self.observers.iter_mut().for_each(|observer| observer(&progress));
    }
}

/// The coordinates of the batch as the objective sees them.
#[inline]
fn shown<'a, T: Real>(bounds: &Bounds<T>, batch: &'a Points<T>, rounded: &'a [T]) -> &'a [T] {
    if bounds.has_integers() { rounded } else { batch.coordinates() }
}

fn view<'a, T: Real>(
    tally: &'a Tally<T>,
    run: &'a dyn Strategy<T>,
    state: State,
) -> Progress<'a, T> {
    let stop_reason = if let State::Stopped(reason) = state { Some(reason) } else { None };
    Progress { tally, population: run.population(), stop_reason }
}

impl<T: Real> fmt::Debug for Engine<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Engine");
        fields.field("state", &self.state).field("tally", &self.tally).finish_non_exhaustive()
    }
}
