//! One run of one phase.

use de_core::{
    Algorithm, Fitness, Member, Milestone, Points, Population, Proposal, Real, Rng, Strategy,
};

use super::knowledge::{Knowledge, keep_best};
use super::sampling::Spread;
use super::trail::Trail;

/// A global search ends after this many batches in a row that gained nothing and held almost only
/// repeated points.
const MOST_STALE_BATCHES: u32 = 12;
/// A local search is refining only the last digits once two iterations gain less than this share of
/// its depth.
const LAST_DIGITS: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    /// Points all over the box.
    Sample,
    /// A repeat of the incumbent, to test for noise. This holds its first fitness.
    NoiseTest(Fitness),
    /// Repeats of the candidates for the answer.
    Contest,
    /// Points to start a local search from.
    Starts(Spread),
    /// A local search from the best of those, or from the first sample.
    Local(Option<Spread>),
    /// A local search from the incumbent.
    Polish,
    AxisScan,
    ModelSearch,
    Centroid,
    Shade,
    ResponseSurface,
}

impl Phase {
    /// Whether it moves a whole population.
    pub(super) fn is_global(self) -> bool {
        matches!(self, Self::ModelSearch | Self::Centroid | Self::Shade | Self::ResponseSurface)
    }

    /// Whether it is a restart, which with many workers only fills the gaps that other phases leave.
    pub(super) fn is_restart(self) -> bool {
        matches!(self, Self::Starts(_) | Self::Local(Some(_)))
    }

    pub(super) fn repeats_points(self) -> bool {
        matches!(self, Self::NoiseTest(_) | Self::Contest)
    }
}

enum Work<T: Real> {
    Batch(Points<T>),
    Search(Box<dyn Strategy<T>>),
}

pub(super) struct Task<T: Real> {
    pub(super) phase: Phase,
    work: Work<T>,
    pub(super) allowance: u64,
    pub(super) spent: u64,
    /// The best point that it started from or found, if any.
    best: Points<T>,
    pub(super) trail: Trail,
    stale_batches: u32,
    /// Whether it should pause before the last digits, to save a small budget for other starts.
    pub(super) may_pause: bool,
    /// Whether it has stopped early, and could be resumed.
    pub(super) is_paused: bool,
    /// The best fitness and the evaluations at the last check of its pace.
    checkpoint: (Fitness, u64),
}

impl<T: Real> Task<T> {
    /// A task that has these points evaluated.
    pub(super) fn batch(phase: Phase, points: Points<T>) -> Self {
        Self::new(phase, points.dimension(), 1, Work::Batch(points))
    }

    /// A search from `starts`, which ends after the batch that uses up its `allowance`. `None` if
    /// the algorithm refuses the problem.
    pub(super) fn search<'a>(
        phase: Phase,
        algorithm: impl Algorithm<T>,
        allowance: u64,
        starts: impl IntoIterator<Item = Member<'a, T>>,
        knowledge: &Knowledge<T>,
    ) -> Option<Self> {
        let mut setup = knowledge.setup.clone().with_budget(allowance.max(1));
        setup.noisy = Some(knowledge.is_noisy);
        let (mut strategy, mut known) =
            (algorithm.start(&setup).ok()?, Points::new(setup.dimension()));
        starts.into_iter().for_each(|start| known.push_member(start));
        if !known.is_empty() {
            strategy.adopt(&known);
        }
        let mut task =
            Self::new(phase, setup.dimension(), allowance.max(1), Work::Search(strategy));
        if !phase.is_global() {
            keep_best(&mut task.best, &known);
        }
        Some(task)
    }

    fn new(phase: Phase, dimension: usize, allowance: u64, work: Work<T>) -> Self {
        Self {
            phase,
            work,
            allowance,
            spent: 0,
            best: Points::new(dimension),
            trail: Trail::default(),
            stale_batches: 0,
            may_pause: false,
            is_paused: false,
            checkpoint: (Fitness::FAILED, 0),
        }
    }

    pub(super) fn best(&self) -> Option<Member<'_, T>> {
        self.best.iter().next()
    }

    pub(super) fn fitness(&self) -> Fitness {
        self.best().map_or(Fitness::FAILED, |best| best.fitness)
    }

    /// A paused search, to go on as a polish for `allowance` more evaluations.
    pub(super) fn resumed(self, allowance: u64) -> Self {
        Self {
            phase: Phase::Polish,
            allowance,
            spent: 0,
            may_pause: false,
            is_paused: false,
            ..self
        }
    }

    /// Fills the batch, unless the task has ended.
    pub(super) fn propose(&mut self, batch: &mut Points<T>, rng: &mut Rng) -> bool {
        match &mut self.work {
            Work::Batch(points) => {
                points.iter().for_each(|member| batch.push_member(member));
                points.clear();
            }
            _ if self.is_paused || self.stale_batches >= MOST_STALE_BATCHES => {}
            _ if self.spent >= self.allowance => self.is_paused = true,
            Work::Search(strategy) => {
                if strategy.propose(batch, rng) != Proposal::Evaluate {
                    batch.clear();
                }
            }
        }
        !batch.is_empty()
    }

    /// Records a batch, of which `paid` points were evaluated. If the batch was cut short, the
    /// search ends.
    pub(super) fn accept(
        &mut self,
        batch: &Points<T>,
        paid: u64,
        is_whole: bool,
        knowledge: &Knowledge<T>,
        rng: &mut Rng,
    ) -> Milestone {
        self.spent += paid;
        let before = self.fitness();
        keep_best(&mut self.best, batch);
        // Local searches are exempt. They end by themselves, and may meet repeated points for a
        // while.
        let is_stale =
            self.phase.is_global() && 10 * paid < batch.len() as u64 && before <= self.fitness();
        self.stale_batches = if is_stale { self.stale_batches + 1 } else { 0 };
        if self.phase == Phase::ResponseSurface {
            self.trail.jump_to(batch.point(0), self.spent);
        } else if knowledge.is_noisy && self.phase.is_global() {
            self.trail.record(batch);
        }
        if self.may_pause && self.spent >= self.checkpoint.1 + 2 * (knowledge.variables as u64 + 2)
        {
            let (now, before) = (self.fitness(), self.checkpoint.0);
            let gain = now.gain_over(before);
            self.is_paused =
                before.is_feasible() && gain > 0.0 && gain < LAST_DIGITS * knowledge.depth(now);
            self.checkpoint = (now, self.spent);
        }
        match &mut self.work {
            Work::Search(strategy) if is_whole => strategy.accept(batch, rng),
            Work::Search(_) => {
                self.work = Work::Batch(Points::new(batch.dimension()));
                Milestone::None
            }
            Work::Batch(_) => Milestone::Populated,
        }
    }

    pub(super) fn population(&self) -> Option<&Population<T>> {
        if let Work::Search(strategy) = &self.work { strategy.population() } else { None }
    }
}
