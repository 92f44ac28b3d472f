//! Runs the tasks that the schedule hands out: one at a time, or side by side for many workers.

use std::collections::VecDeque;

use de_core::{Answer, Milestone, Points, Population, Proposal, Real, Rng, Strategy};

use super::knowledge::Knowledge;
use super::schedule::{Next, Schedule};
use super::slices::Slices;
use super::task::{Phase, Task};

/// A task with a batch out, and whether that batch is whole.
type Waiting<T> = (Task<T>, bool);

pub(super) struct Lanes<T: Real> {
    knowledge: Knowledge<T>,
    schedule: Schedule<T>,
    /// The tasks that may propose. The first has its turn next.
    ready: VecDeque<Task<T>>,
    /// The batches that are out, oldest first. Of a batch in slices, only the last holds its task.
    out: VecDeque<(Phase, Option<Waiting<T>>)>,
    /// The batch that is being sent out in slices.
    sending: Option<(Slices<T>, Waiting<T>)>,
    /// The slices of the oldest batch that have come back.
    gathered: Points<T>,
    /// The evaluations that the gathered points took.
    paid: u64,
    skips_repeats: bool,
}

impl<T: Real> Lanes<T> {
    pub(super) fn new(knowledge: Knowledge<T>, schedule: Schedule<T>) -> Self {
        Self {
            ready: VecDeque::new(),
            out: VecDeque::new(),
            sending: None,
            gathered: Points::new(knowledge.setup.dimension()),
            paid: 0,
            skips_repeats: !knowledge.is_noisy,
            knowledge,
            schedule,
        }
    }

    /// Whether a task lets the others go first. A restart does, unless it has found the incumbent.
    fn yields(&self, task: &Task<T>) -> bool {
        task.phase.is_restart() && task.fitness() > self.knowledge.incumbent_fitness()
    }

    fn has_room(&self) -> bool {
        let (budget, sending) = (&self.schedule.budget, self.sending.as_ref());
        let is_pressing = || self.ready.front().is_some_and(|task| !self.yields(task));
        budget.out - sending.map_or(0, |it| it.0.unsent()) < budget.width
            || budget.is_parallel() && sending.is_none() && is_pressing()
    }

    fn next_task(&mut self, rng: &mut Rng) -> Next<T> {
        let waiting = || self.out.iter().filter_map(|it| Some(&it.1.as_ref()?.0));
        let running = self.ready.iter().chain(waiting());
        if let Some(urgent) = self.schedule.urgent(&mut self.knowledge, running) {
            return urgent;
        }
        let next = self.ready.pop_front().map(Ok);
        let waiting = self.out.iter().map(|it| it.0);
        next.unwrap_or_else(|| self.schedule.next(&self.knowledge, waiting, rng))
    }

    fn send(&mut self, task: Task<T>, batch: &mut Points<T>) {
        let (phase, budget) = (task.phase, &mut self.schedule.budget);
        let is_whole = budget.send(phase, batch, &self.knowledge);
        self.skips_repeats = !(self.knowledge.is_noisy || phase.repeats_points());
        if budget.is_parallel() && phase.is_global() && 2 * batch.len() as u64 > budget.width {
            self.sending = Some((Slices::new(batch.clone()), (task, is_whole)));
            batch.clear();
        } else {
            self.out.push_back((phase, Some((task, is_whole))));
        }
    }
}

impl<T: Real> Strategy<T> for Lanes<T> {
    fn propose(&mut self, batch: &mut Points<T>, rng: &mut Rng) -> Proposal {
        while batch.is_empty() {
            if !self.has_room() {
                return Proposal::Wait;
            }
            if let Some((slices, (task, _))) = &mut self.sending {
                slices.send(self.knowledge.setup.workers.div_ceil(3), batch);
                let phase = task.phase;
                let last = self.sending.take_if(|it| it.0.unsent() == 0);
                self.out.push_back((phase, last.map(|it| it.1)));
                continue;
            }
            let mut task = match self.next_task(rng) {
                Ok(task) => task,
                Err(proposal) => return proposal,
            };
            if task.propose(batch, rng) {
                self.send(task, batch);
            } else if let Some(sequel) = self.schedule.review(task, &mut self.knowledge) {
                self.ready.push_front(sequel);
            }
        }
        Proposal::Evaluate
    }

    fn accept(&mut self, batch: &Points<T>, rng: &mut Rng) -> Milestone {
        let Some((phase, waiting)) = self.out.pop_front() else { return Milestone::None };
        self.schedule.receive(phase, batch, &mut self.knowledge);
        self.paid += batch.evaluations();
        let is_sliced = waiting.is_none() || !self.gathered.is_empty();
        if is_sliced {
            batch.iter().for_each(|member| self.gathered.push_member(member));
        }
        let Some((mut task, is_whole)) = waiting else { return Milestone::None };
        let (batch, paid) =
            (if is_sliced { &self.gathered } else { batch }, std::mem::take(&mut self.paid));
        let milestone = task.accept(batch, paid, is_whole, &self.knowledge, rng);
        self.gathered.clear();
        if self.proposes_ahead() && self.yields(&task) {
            self.ready.push_back(task);
        } else {
            self.ready.push_front(task);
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
