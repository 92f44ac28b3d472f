//! How many evaluations are left to plan for, and how many should be out at once.

use de_core::{Points, Real};

use super::knowledge::Knowledge;
use super::task::Phase;

/// Points to keep out for each worker. With fewer, workers idle while the oldest batch finishes.
/// With more, each search has fewer turns.
const POINTS_PER_WORKER: f64 = 2.4;
/// The last polish gets this many iterations, within these shares of the budget.
const POLISH_ITERATIONS: f64 = 20.0;
const POLISH_SHARES: (f64, f64) = (0.02, 0.15);

pub(super) struct Budget {
    planned: u64,
    /// Where the run is expected to end: as planned, or sooner by a time limit.
    horizon: u64,
    /// The points that have been proposed and not yet handed back.
    pub(super) out: u64,
    /// How many points should be out at once.
    pub(super) width: u64,
}

impl Budget {
    pub(super) fn new<T: Real>(knowledge: &Knowledge<T>) -> Self {
        let (planned, workers) = (knowledge.setup.planned_budget(), knowledge.setup.workers);
        let width = if workers > 1 { (POINTS_PER_WORKER * workers as f64) as u64 } else { 1 };
        Self { planned, horizon: planned, out: 0, width }
    }

    pub(super) fn horizon(&self) -> u64 {
        self.horizon
    }

    pub(super) fn is_parallel(&self) -> bool {
        self.width > 1
    }

    /// Counts a batch as out, and returns whether all of it fits. Under noise a batch may be cut
    /// short, to leave evaluations for the last contest.
    pub(super) fn send<T: Real>(
        &mut self,
        phase: Phase,
        batch: &mut Points<T>,
        knowledge: &Knowledge<T>,
    ) -> bool {
        let count = batch.len();
        if knowledge.is_noisy {
            let room = if phase == Phase::Contest {
                self.left(knowledge)
            } else {
                self.left_to_search(knowledge)
            };
            batch.truncate(room.clamp(1, count as u64) as usize);
        }
        self.out += batch.len() as u64;
        batch.len() == count
    }

    /// Brings the end forward to `left` evaluations from now, and says whether that is a change.
    pub(super) fn shorten<T: Real>(&mut self, left: u64, knowledge: &Knowledge<T>) -> bool {
        let horizon = (knowledge.spent + self.out).saturating_add(left).min(self.planned);
        std::mem::replace(&mut self.horizon, horizon) != horizon
    }

    /// Goes back to the plan if the run has outlasted a forecast.
    pub(super) fn outlast<T: Real>(&mut self, knowledge: &Knowledge<T>) {
        if self.left(knowledge) == 0 {
            self.horizon = self.planned;
        }
    }

    pub(super) fn left<T: Real>(&self, knowledge: &Knowledge<T>) -> u64 {
        self.horizon.saturating_sub(knowledge.spent + self.out)
    }

    /// What is left for searching. Under noise, the rest is kept for the last contest.
    pub(super) fn left_to_search<T: Real>(&self, knowledge: &Knowledge<T>) -> u64 {
        let kept = || (3 * knowledge.repeats_for(self.horizon)).min(self.horizon / 4);
        self.left(knowledge).saturating_sub(if knowledge.is_noisy { kept() } else { 0 })
    }

    /// The evaluations that the last polish is given.
    pub(super) fn last_polish<T: Real>(&self, knowledge: &Knowledge<T>) -> u64 {
        let (iteration, horizon) =
            ((knowledge.variables as u64 + 2).max(2 * self.width), self.horizon as f64);
        let most = POLISH_SHARES.1 * horizon;
        (POLISH_ITERATIONS * iteration as f64).clamp(POLISH_SHARES.0 * horizon, most) as u64
    }
}
