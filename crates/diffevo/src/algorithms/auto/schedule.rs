//! What `auto` does next, given what it knows. `docs/algorithms.md` gives these rules as a table.

use std::collections::VecDeque;
use std::ops::Range;

use de_core::{Fitness, Points, Proposal, Real, Rng};

use super::agenda::{self, SHORT_CYCLE, Step};
use super::agreement::Agreement;
use super::budget::Budget;
use super::knowledge::{Knowledge, keep_best};
use super::phases::Phases;
use super::repeats::{self, Repeats};
use super::sampling::Spread;
use super::task::{Phase, Task};

/// The first round has at most this many evaluations for each variable, and later ones grow. So a
/// huge budget does not postpone the first answers.
const FIRST_ROUND: u64 = 20_000;
/// The restarts' *credit* is the evaluations that they may make before the next cycle. At first it
/// is this share of the round, or this count for each variable if that is more.
const FIRST_CREDIT: (f64, f64) = (0.12, 150.0);
const FIRST_CONSTRAINED_CREDIT: (f64, f64) = (0.2, 200.0);
/// The credit, as a share of the round, after a cycle that found a better minimum and after one
/// that did not.
const CREDIT_AFTER_WIN: f64 = 0.03;
const CREDIT_AFTER_LOSS: f64 = 0.5;
/// The most evaluations of one restart, in the same form as [`FIRST_CREDIT`].
const RESTART: (f64, f64) = (0.02, 100.0);
/// With many workers, the share of the evaluations that falls to the one global search.
const GLOBAL_SHARE: f64 = 0.6;

/// A task to run, or else the order to wait or to finish.
pub(super) type Next<T> = Result<Task<T>, Proposal>;

pub(super) struct Schedule<T: Real> {
    phases: Phases<T>,
    pub(super) budget: Budget,
    agreement: Agreement,
    repeats: Repeats,
    /// The steps that are left of this round.
    agenda: VecDeque<Step>,
    /// The counts of evaluations at which this round began and will end.
    round: Range<u64>,
    /// The evaluations that restarts may still make.
    credit: f64,
    /// The best final fitness of any local search.
    polished: Fitness,
    /// The local search that reached it, if that can be resumed.
    paused: Option<Task<T>>,
    /// The best final fitness of any other search. If it is better, it still needs a polish.
    unpolished: Fitness,
    /// Whether the last task met only points that needed no evaluation.
    is_stale: bool,
    /// The horizon for which the last polish has been started. A time limit can move the horizon.
    polished_for: Option<u64>,
}

impl<T: Real> Schedule<T> {
    pub(super) fn new(phases: Phases<T>, knowledge: &Knowledge<T>) -> Self {
        Self {
            phases,
            budget: Budget::new(knowledge),
            agreement: Agreement::default(),
            repeats: Repeats::default(),
            agenda: VecDeque::new(),
            round: 0..0,
            credit: 0.0,
            polished: Fitness::FAILED,
            paused: None,
            unpolished: Fitness::FAILED,
            is_stale: false,
            polished_for: None,
        }
    }

    /// Updates the knowledge of the problem from an evaluated batch.
    pub(super) fn receive(
        &mut self,
        phase: Phase,
        batch: &Points<T>,
        knowledge: &mut Knowledge<T>,
    ) {
        self.budget.out -= batch.len() as u64;
        knowledge.record(batch);
        if batch.evaluations() == batch.len() as u64 || knowledge.known.is_empty() {
            keep_best(&mut knowledge.best_paid, batch);
        }
        match phase {
            Phase::Sample => knowledge.measure_costs(batch),
            Phase::NoiseTest(first) => knowledge.test_for_noise(first, batch.member(0)),
            Phase::Contest => repeats::record(batch, &self.budget, knowledge),
            _ => {}
        }
    }

    /// The work that goes before the `running` tasks, if any: the end of the run, a contest or the
    /// last polish.
    pub(super) fn urgent<'a>(
        &mut self,
        knowledge: &mut Knowledge<T>,
        running: impl Iterator<Item = &'a Task<T>> + Clone,
    ) -> Option<Next<T>> {
        self.budget.outlast(knowledge);
        let left = self.budget.left_to_search(knowledge);
        if left == 0 && self.budget.out > 0 {
            return Some(Err(Proposal::Wait));
        } else if self.budget.left(knowledge) == 0 && knowledge.setup.budget.is_none() {
            return Some(Err(Proposal::Finished("10,000 evaluations for each variable are spent")));
        }
        if knowledge.is_noisy
            && (left == 0 || running.clone().all(|task| task.phase != Phase::Contest))
            && let Some(contest) = self.repeats.contest(running.clone(), &self.budget, knowledge)
        {
            return Some(Ok(contest));
        }
        let horizon = Some(self.budget.horizon());
        if self.polished_for == horizon || left > self.budget.last_polish(knowledge) {
            return None;
        }
        self.polished_for = horizon;
        let best = knowledge.incumbent_fitness();
        let is_local = |task: &&Task<T>| matches!(task.phase, Phase::Local(_) | Phase::Polish);
        let is_in_hand = running.filter(is_local).any(|task| task.fitness() <= best);
        let is_wanted = !is_in_hand && (best < self.polished || self.paused.is_some());
        is_wanted.then(|| self.polish(left, knowledge).map(Ok))?
    }

    /// Notes how a task has ended, and gives the one that follows from it.
    pub(super) fn review(
        &mut self,
        task: Task<T>,
        knowledge: &mut Knowledge<T>,
    ) -> Option<Task<T>> {
        let (end, is_open_ended) = (task.fitness(), knowledge.setup.budget.is_none());
        self.is_stale = task.spent == 0 && !matches!(task.phase, Phase::Sample | Phase::Polish);
        if knowledge.is_noisy {
            knowledge.nominate(&task);
        }
        if task.phase.is_restart() {
            self.credit -= task.spent.max(knowledge.variables as u64) as f64;
        }
        match task.phase {
            Phase::Starts(spread) => {
                let (phase, allowance) =
                    (Phase::Local(Some(spread)), self.part(RESTART, knowledge) as u64);
                // To confirm a minimum, a descent must run to its end. So it gets no incumbent to
                // race.
                let must_confirm =
                    spread != Spread::Hop && self.agreement.awaits_descents(knowledge);
                let incumbent = if must_confirm { Fitness::FAILED } else { self.polished };
                return self.phases.local(
                    phase,
                    task.best()?,
                    incumbent,
                    allowance,
                    &self.budget,
                    knowledge,
                );
            }
            Phase::Local(_) | Phase::Polish => {
                if is_open_ended
                    && !matches!(task.phase, Phase::Local(Some(Spread::Hop)) | Phase::Polish)
                {
                    self.agreement.descents.push(end);
                }
                if end <= self.polished {
                    (self.polished, self.paused) = (end, task.is_paused.then_some(task));
                }
            }
            Phase::Centroid | Phase::Shade => {
                let has_won = knowledge.is_clearly_better(end, self.polished.min(self.unpolished));
                let share = if has_won { CREDIT_AFTER_WIN } else { CREDIT_AFTER_LOSS };
                (self.credit, self.unpolished) = (
                    self.part((share * knowledge.restart_worth(), 0.0), knowledge),
                    self.unpolished.min(end),
                );
                self.agreement.cycles.extend(is_open_ended.then_some(end));
            }
            Phase::AxisScan | Phase::ModelSearch => self.unpolished = self.unpolished.min(end),
            Phase::ResponseSurface | Phase::Sample | Phase::NoiseTest(_) | Phase::Contest => {}
        }
        None
    }

    /// A task to run beside the `running` ones, which all have a batch out.
    pub(super) fn next(
        &mut self,
        knowledge: &Knowledge<T>,
        running: impl Iterator<Item = Phase> + Clone,
        rng: &mut Rng,
    ) -> Next<T> {
        let is_running = |test: fn(Phase) -> bool| running.clone().any(test);
        if !knowledge.has_usual_costs() || std::mem::take(&mut self.is_stale) {
            return Ok(self.phases.sample(&self.budget, knowledge, rng));
        }
        if let Some(test) =
            self.repeats.noise_test(self.polished.is_valid(), &self.budget, knowledge)
        {
            return Ok(test);
        }
        let verdict = self.agreement.verdict(knowledge);
        let is_cycle_next = self
            .agenda
            .front()
            .is_some_and(|it| matches!(it.phase, Phase::Centroid | Phase::Shade));
        let needs_polish = self.unpolished < self.polished
            || self.paused.is_some() && (is_cycle_next || verdict.is_some());
        if needs_polish && !is_running(|phase| phase == Phase::Polish) {
            let allowance =
                (self.budget.left_to_search(knowledge) / 2).min(self.round.end - self.round.start);
            if let Some(polish) =
                self.polish(allowance + 10 * knowledge.variables as u64, knowledge)
            {
                return Ok(polish);
            }
        }
        match verdict {
            Some(_) if self.budget.out > 0 => Err(Proposal::Wait),
            Some(why) => Err(Proposal::Finished(why)),
            None => Ok(self.follow_agenda(is_running(Phase::is_global), knowledge, rng)),
        }
    }

    /// Starts the first step that suits the problem, of this round or else of the next.
    fn follow_agenda(
        &mut self,
        has_global: bool,
        knowledge: &Knowledge<T>,
        rng: &mut Rng,
    ) -> Task<T> {
        let (descends, is_parallel) = (self.phases.descends(knowledge), self.budget.is_parallel());
        let has_one_basin = self.agreement.has_one_basin(knowledge);
        if knowledge.spent >= self.round.end {
            self.agenda.clear();
        }
        for _ in 0..2 {
            while let Some(&step) = self.agenda.front() {
                // With many workers, restarts use those that the one global search leaves idle.
                let restarts = match step.phase {
                    Phase::Starts(_) => self.credit > 0.0 && !has_one_basin && !is_parallel,
                    phase => phase.is_global() && has_global,
                };
                if restarts && descends {
                    return self.phases.starts(knowledge, rng);
                }
                self.agenda.pop_front();
                let left = self
                    .round
                    .end
                    .saturating_sub(knowledge.spent)
                    .min(self.budget.left_to_search(knowledge));
                let share = if is_parallel && step.phase.is_global() { GLOBAL_SHARE } else { 1.0 };
                let most = if has_one_basin {
                    (SHORT_CYCLE * knowledge.variables as f64) as u64
                } else {
                    u64::MAX
                };
                let allowance = step.allowance(share * left as f64, knowledge.variables).min(most);
                if let Some(task) = self.phases.start(
                    step.phase,
                    allowance,
                    self.polished.min(self.unpolished),
                    &self.budget,
                    knowledge,
                ) {
                    return task;
                }
            }
            self.begin_round(knowledge);
        }
        self.phases.sample(&self.budget, knowledge, rng)
    }

    fn begin_round(&mut self, knowledge: &Knowledge<T>) {
        let (spent, is_first) = (knowledge.spent, self.round.is_empty());
        let longest = (FIRST_ROUND * knowledge.variables as u64).max(spent);
        self.round = spent..spent + self.budget.left_to_search(knowledge).clamp(1, longest);
        self.agenda = agenda::round(is_first, self.round.end - spent, knowledge).into();
        if is_first {
            let (share, least) =
                if knowledge.follows_constraints { FIRST_CONSTRAINED_CREDIT } else { FIRST_CREDIT };
            self.credit = self.part((share * knowledge.restart_worth(), least), knowledge);
        }
    }

    /// A share of the round, or a count for each variable if that is more.
    fn part(&self, (share, least): (f64, f64), knowledge: &Knowledge<T>) -> f64 {
        (share * (self.round.end - self.round.start) as f64).max(least * knowledge.variables as f64)
    }

    /// Resumes the paused search if it holds the incumbent, since it knows the curvature there.
    fn polish(&mut self, allowance: u64, knowledge: &Knowledge<T>) -> Option<Task<T>> {
        let best = knowledge.incumbent()?;
        let paused = self
            .paused
            .take()
            .filter(|task| !knowledge.is_clearly_better(best.fitness, task.fitness()));
        self.polished = self.polished.min(self.unpolished);
        let fresh = || {
            self.phases.local(
                Phase::Polish,
                best,
                Fitness::FAILED,
                allowance,
                &self.budget,
                knowledge,
            )
        };
        paused.map(|task| task.resumed(allowance)).or_else(fresh)
    }
}
