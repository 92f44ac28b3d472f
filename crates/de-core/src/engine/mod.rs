mod batch;
mod builder;
mod interrupt;
mod memory;
mod notes;
mod progress;
mod reason;
mod screen;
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
use screen::Screen;
pub use solution::Solution;
use stop::StopRules;
use tally::Tally;

use crate::{Bounds, Error, Fitness, Member, Milestone, Points, Proposal, Real, Rng, Strategy};

type Observer<'a, T> = Box<dyn FnMut(&Progress<'_, T>) + Send + 'a>;
type StopRule<'a, T> = Box<dyn FnMut(&Progress<'_, T>) -> bool + Send + 'a>;

/// One run of any algorithm: [`ask`](Self::ask) for points, evaluate them wherever you like, and
/// [`tell`](Self::tell) their costs, until there are no more.
///
/// The engine counts, decodes the variables, keeps the best point, calls the observers and decides when
/// to stop. It does no input or output.
pub struct Engine<'a, T: Real = f64> {
    strategy: Box<dyn Strategy<T>>,
    rng: Rng,
    state: State,
    batch: Points<T>,
    screen: Screen<'a, T>,
    /// Points evaluated in advance, until the strategy adopts them. Meanwhile the batch holds the
    /// starting points. Both are values, not coordinates.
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
        self.prepare_batch().then(|| {
            let asked = self.screen.asked(&self.batch);
            Batch::new(asked.coordinates(), asked.dimension())
        })
    }

    /// Takes the outcomes of the asked points, in their order: costs, or [`Fitness`] values.
    ///
    /// # Errors
    /// If no batch is waiting or the count is wrong. The run is then unchanged.
    pub fn tell<F: Into<Fitness> + Copy>(&mut self, outcomes: &[F]) -> Result<(), Error> {
        self.expect(outcomes.len())?;
        let slots = self.screen.asked_mut(&mut self.batch).fitness_mut();
        for (slot, &outcome) in slots.iter_mut().zip(outcomes) {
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
        let asked = self.screen.asked_mut(&mut self.batch);
        for (slot, outcome) in asked.fitness_mut().iter_mut().zip(outcomes) {
            *slot = self.tally.oriented(outcome.unwrap_or(Fitness::FAILED));
        }
        if outcomes.iter().all(Option::is_some) {
            self.advance();
            return Ok(());
        }
        for index in (0..outcomes.len()).filter(|&index| outcomes[index].is_some()) {
            self.tally.record(asked, index..index + 1, true);
        }
        self.end(self.interrupt.due().unwrap_or(StopReason::Cancelled));
        Ok(())
    }

    /// Like [`tell_partial`](Self::tell_partial), with the signed values of the
    /// [declared constraints](EngineBuilder::constraints): a row for each point, with NaN for what
    /// is not known. Each fitness must already hold the [violation](crate::Constraint::violation).
    ///
    /// A failure whose values break a constraint ranks by its violation, after all finite costs.
    ///
    /// # Errors
    /// As for [`tell`](Self::tell), and if the number of values is wrong.
    pub fn tell_with_values(
        &mut self,
        outcomes: &[Option<Fitness>],
        values: &[f64],
    ) -> Result<(), Error> {
        self.expect(outcomes.len())?;
        let count = self.screen.declared();
        let requirement = format_args!("{count} for each of the {} points", outcomes.len());
        let is_whole = values.len() == count * outcomes.len();
        crate::check::that(is_whole, "the number of values", values.len(), requirement)?;
        let asked = self.screen.asked_mut(&mut self.batch);
        for (index, row) in values.chunks_exact(count.max(1)).enumerate() {
            asked.split_values(index).1[..count].copy_from_slice(row);
        }
        self.tell_partial(outcomes)
    }

    /// Counts a point that was evaluated outside the run, and lets it compete for the best. The
    /// algorithm does not hear of it.
    ///
    /// # Panics
    /// If `point` has too few coordinates.
    pub fn credit(&mut self, point: &[T], fitness: Fitness) {
        self.credit_member(Member::new(&point[..self.batch.dimension()], fitness));
    }

    /// Like [`credit`](Self::credit), for a point with the values of its constraints.
    ///
    /// # Panics
    /// If the point has the wrong number of coordinates.
    pub fn credit_member(&mut self, mut member: Member<'_, T>) {
        let mut alone = Points::new(self.batch.dimension());
        member.fitness = self.tally.oriented(member.fitness);
        self.screen.enter(member, &mut alone);
        self.tally.record(&alone, 0..1, true);
    }

    /// The time limit and the cancellation, to check between evaluations.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// The box being searched.
    pub fn bounds(&self) -> &Bounds<T> {
        &self.screen.bounds
    }

    /// The constraints that were declared, without the requirements.
    pub fn declared_constraints(&self) -> &[crate::Constraint] {
        &self.screen.constraints[..self.screen.declared()]
    }

    /// The counts, the best point and the members.
    pub fn progress(&self) -> Progress<'_, T> {
        view(&self.tally, &*self.strategy, self.state)
    }

    /// The best point. If the run has not ended, the reason is given as cancelled.
    ///
    /// # Errors
    /// [`Error::NoValidPoint`] if no evaluation gave a finite cost, and [`Error::Unsatisfiable`] if
    /// no point met the requirements.
    pub fn solution(&self) -> Result<Solution<T>, Error> {
        let reason = self.progress().stop_reason.unwrap_or(StopReason::Cancelled);
        let solution = self.tally.solution(reason).map_err(|error| match reason {
            StopReason::Finished(_) if self.screen.has_admitted_none() => {
                Error::Unsatisfiable { tried: self.screen.free_in_a_row() }
            }
            _ => error,
        })?;
        Ok(self.with_notes(solution))
    }

    /// The best point so far, for an [`Error`] that ends the run to carry.
    pub fn salvage(&self) -> Option<Solution> {
        self.tally.solution(StopReason::Error).ok().map(|it| self.with_notes(it).widen())
    }

    fn expect(&self, told: usize) -> Result<(), Error> {
        let asked = self.screen.asked(&self.batch).len();
        match self.state {
            State::Waiting { .. } if told == asked => Ok(()),
            State::Waiting { .. } => Err(Error::WrongCount { asked, told }),
            State::Ready | State::Stopped(_) => Err(Error::NothingAsked),
        }
    }

    /// Makes sure that points are waiting to be evaluated, unless the run has ended.
    fn prepare_batch(&mut self) -> bool {
        while self.state == State::Ready {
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
        if let Some(mut known) = self.known.take().filter(|known| !known.is_empty()) {
            (0..known.len()).for_each(|index| self.bounds().encode(known.point_mut(index)));
            self.strategy.adopt(&known);
        }
        match self.strategy.propose(&mut self.batch, &mut self.rng) {
            Proposal::Finished(why) => Some(StopReason::Finished(why)),
            _ if self.batch.is_empty() => Some(StopReason::Finished("no point was proposed")),
            Proposal::Wait => Some(StopReason::Finished("no point was proposed")),
            Proposal::Evaluate => None,
        }
    }

    /// Lets the batch out, or hands it back at once if none of its points needs an evaluation.
    fn release_batch(&mut self) {
        let remaining = usize::try_from(self.tally.remaining()).unwrap_or(usize::MAX);
        let whole = if self.known.is_some() {
            self.screen.sift_guesses(&mut self.batch, remaining)
        } else {
            self.screen.sift(&mut self.batch, remaining, self.strategy.skips_repeats())
        };
        self.state = State::Waiting { whole };
        if self.screen.asked(&self.batch).is_empty() {
            self.hand_back();
            self.batch.clear();
            self.state = State::Ready;
            self.screen.dead_end().inspect(|why| self.end(StopReason::Finished(why)));
        }
    }

    /// Gives a whole batch back to the strategy, or keeps the starting points for it.
    fn hand_back(&mut self) -> Milestone {
        if self.state != (State::Waiting { whole: true }) {
            return Milestone::None;
        }
        self.screen.merge(&mut self.batch);
        if let Some(known) = &mut self.known {
            self.batch.iter().for_each(|guess| known.push_member(guess));
            known.free += self.batch.free;
            return Milestone::None;
        }
        let milestone = self.strategy.accept(&self.batch, &mut self.rng);
        self.tally.name_answer(self.strategy.answer(), &self.screen.bounds);
        milestone
    }

    /// Moves on from a batch whose fitness is set.
    fn advance(&mut self) {
        let asked = self.screen.asked(&self.batch);
        self.tally.record(asked, 0..asked.len(), true);
        let milestone = self.hand_back();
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
            .is_some_and(|members| self.rules.has_converged(members, &self.screen.bounds))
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
