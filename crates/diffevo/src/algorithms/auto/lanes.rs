//! Runs the tasks that the schedule hands out: one at a time, or side by side for many workers.

use std::collections::VecDeque;

use de_core::{Answer, Milestone, Points, Population, Proposal, Real, Rng, Strategy};

use super::knowledge::Knowledge;
use super::schedule::{Next, Schedule};
use super::task::Task;

pub(super) struct Lanes<T: Real> {
    knowledge: Knowledge<T>,
    schedule: Schedule<T>,
    /// The tasks that may propose. The first has its turn next.
    ready: VecDeque<Task<T>>,
    /// The tasks that have a batch out, oldest first, and whether that batch is whole.
    out: VecDeque<(Task<T>, bool)>,
    skips_repeats: bool,
}

impl<T: Real> Lanes<T> {
    pub(super) fn new(knowledge: Knowledge<T>, schedule: Schedule<T>) -> Self {
        let (ready, out) = (VecDeque::new(), VecDeque::new());
        Self { skips_repeats: !knowledge.is_noisy, knowledge, schedule, ready, out }
    }

    /// Whether a task waits for room. A restart does, unless it has found the incumbent.
    fn yields(&self, task: &Task<T>) -> bool {
        task.phase.is_restart() && task.fitness() > self.knowledge.incumbent_fitness()
    }

    fn next_task(&mut self, rng: &mut Rng) -> Next<T> {
        let running = self.ready.iter().chain(self.out.iter().map(|it| &it.0));
        if let Some(urgent) = self.schedule.urgent(&mut self.knowledge, running) {
            return urgent;
        }
        let next = self.ready.pop_front().map(Ok);
        let waiting = self.out.iter().map(|it| it.0.phase);
        next.unwrap_or_else(|| self.schedule.next(&self.knowledge, waiting, rng))
    }
}

impl<T: Real> Strategy<T> for Lanes<T> {
    fn propose(&mut self, batch: &mut Points<T>, rng: &mut Rng) -> Proposal {
        while batch.is_empty() {
            let is_pressing =
                self.proposes_ahead() && self.ready.front().is_some_and(|it| !self.yields(it));
            if self.schedule.budget.out >= self.schedule.budget.width && !is_pressing {
                return Proposal::Wait;
            }
            let mut task = match self.next_task(rng) {
                Ok(task) => task,
                Err(proposal) => return proposal,
            };
            if task.propose(batch, rng) {
                let is_whole = self.schedule.budget.send(task.phase, batch, &self.knowledge);
                self.skips_repeats = !(self.knowledge.is_noisy || task.phase.repeats_points());
                self.out.push_back((task, is_whole));
            } else if let Some(sequel) = self.schedule.review(task, &mut self.knowledge) {
                self.ready.push_front(sequel);
            }
        }
        Proposal::Evaluate
    }

    fn accept(&mut self, batch: &Points<T>, rng: &mut Rng) -> Milestone {
        let Some((mut task, is_whole)) = self.out.pop_front() else { return Milestone::None };
        self.schedule.receive(task.phase, batch, &mut self.knowledge);
        let milestone = task.accept(batch, is_whole, &self.knowledge, rng);
        if self.proposes_ahead() && self.yields(&task) {
            self.ready.push_back(task)
        } else {
            self.ready.push_front(task)
        }
        milestone
    }

    fn adopt(&mut self, known: &Points<T>) {
        self.knowledge.record(known);
        self.knowledge.known = known.clone();
    }

    fn population(&self) -> Option<&Population<T>> {
        self.ready.iter().find_map(|task| task.population())
    }

    fn proposes_ahead(&self) -> bool {
        self.knowledge.setup.workers > 1
    }

    fn heed_forecast(&mut self, evaluations_left: u64) -> bool {
        self.schedule.budget.shorten(evaluations_left, &self.knowledge)
    }

    fn skips_repeats(&self) -> bool {
        self.skips_repeats
    }

    fn answer(&self) -> Option<Answer<'_, T>> {
        self.knowledge.contest.answer()
    }

    fn is_improving(&self) -> bool {
        self.knowledge.is_improving()
    }
}
