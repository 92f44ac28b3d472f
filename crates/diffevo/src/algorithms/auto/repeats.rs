//! When points are evaluated again: to test for noise, and to choose the answer if there is some.

use de_core::{Points, Real};

use super::budget::Budget;
use super::knowledge::Knowledge;
use super::task::{Phase, Task};

/// The least budgets at which the first and the second test for noise are made.
const TEST_BUDGETS: [u64; 2] = [10, 50];
/// The answer is repeated no more often than this.
const MOST_REPEATS: u64 = 1000;

#[derive(Default)]
pub(super) struct Repeats {
    tests: usize,
    /// The running searches enter their next candidates after this many evaluations.
    next_contest: u64,
    /// The horizon for which the final contest has been opened. A time limit can move the horizon.
    closed_at: Option<u64>,
}

impl Repeats {
    /// The test for noise, if one is due. It repeats the best point once after the first sample,
    /// and once after a search `has_ended`.
    pub(super) fn noise_test<T: Real>(
        &mut self,
        has_ended: bool,
        budget: &Budget,
        knowledge: &Knowledge<T>,
    ) -> Option<Task<T>> {
        let best = knowledge.best_paid.iter().find(|best| best.fitness.is_valid())?;
        let is_affordable = budget.horizon() >= *TEST_BUDGETS.get(self.tests)?;
        let just_covers_space = (0.0..2.0).contains(&(budget.horizon() as f64 - knowledge.space));
        let is_in_doubt = knowledge.setup.noisy.is_none() && !knowledge.is_noisy;
        if !(is_in_doubt && is_affordable && (self.tests == 0 || has_ended)) || just_covers_space {
            return None;
        }
        self.tests += 1;
        let mut repeat = Points::new(best.point.len());
        repeat.push_member(best);
        Some(Task::batch(Phase::NoiseTest(best.fitness), repeat))
    }

    /// The next batch of a contest, if one is due or under way. The `running` searches enter one
    /// whenever the evaluations have doubled, so that a run that is cut short has a good answer.
    pub(super) fn contest<'a, T: Real>(
        &mut self,
        running: impl Iterator<Item = &'a Task<T>>,
        budget: &Budget,
        knowledge: &mut Knowledge<T>,
    ) -> Option<Task<T>> {
        let is_last = budget.left_to_search(knowledge) == 0;
        let is_closing =
            is_last && self.closed_at.replace(budget.horizon()) != Some(budget.horizon());
        if is_closing || knowledge.spent >= self.next_contest {
            self.next_contest = 2 * knowledge.spent + 20;
            running.for_each(|task| knowledge.nominate(task));
            knowledge.nominate_incumbent();
        }
        let mut batch = contest_batch(budget, knowledge);
        if batch.is_empty() {
            knowledge.settle_contest();
        }
        if batch.is_empty() && is_last {
            // The remaining evaluations make the winner's mean more exact.
            knowledge.contest.reopen();
            batch = knowledge.contest.repeats(MOST_REPEATS, knowledge.setup.dimension());
        }
        (!batch.is_empty()).then(|| Task::batch(Phase::Contest, batch))
    }
}

/// Records a batch of a contest. The contest is settled if it needs no more repeats, or the budget
/// is spent.
pub(super) fn record<T: Real>(batch: &Points<T>, budget: &Budget, knowledge: &mut Knowledge<T>) {
    knowledge.contest.record(batch);
    if budget.left(knowledge) == 0 || contest_batch(budget, knowledge).is_empty() {
        knowledge.settle_contest();
    }
}

fn contest_batch<T: Real>(budget: &Budget, knowledge: &Knowledge<T>) -> Points<T> {
    knowledge.contest.repeats(
        knowledge.repeats_for(knowledge.spent).min(budget.horizon()),
        knowledge.setup.dimension(),
    )
}
