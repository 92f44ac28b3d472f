//! Sets up each phase for the problem at hand, or declines if the phase does not suit it.

use std::sync::Arc;

use de_core::{Algorithm, Fitness, Member, Real, Rng};
use de_local::{AxisScan, Descent, LatticeSearch, ModelSearch, Projected, ResponseSurface};

use super::budget::Budget;
use super::cycles::{Cycle, FEWEST_MEMBERS, MAX_COORDINATES};
use super::knowledge::Knowledge;
use super::sampling::{self, Spread};
use super::task::{Phase, Task};
use super::{Auto, Ingredient};

/// The first sample has budget / 2 D² points, within these counts. It pays most in few variables.
const SAMPLE: (u64, u64) = (4, 20);
const LARGEST_SAMPLE: u64 = 200;
/// A restart begins from the best of this many points. A hop draws only one, since the best of
/// several would be the one that has moved least.
const FRESH_POINTS: usize = 8;
/// Shares of the restarts.
const HOPS: f64 = 0.3;
const MAGNITUDES: f64 = 0.3;
/// With fewer evaluations than this for each variable, local searches leave the last digits for later.
const SMALL_BUDGET: u64 = 200;
/// With many workers, the share of the points out that a population should fill.
const POPULATION_SHARE: f64 = 0.4;

pub(super) struct Phases<T: Real> {
    settings: Auto,
    /// The user's algorithm, which takes the place of L-SHADE and L-SRTDE.
    cycle: Option<Arc<dyn Algorithm<T>>>,
    has_sampled: bool,
}

impl<T: Real> Phases<T> {
    pub(super) fn new(settings: Auto, cycle: Option<Arc<dyn Algorithm<T>>>) -> Self {
        Self { settings, cycle, has_sampled: false }
    }

    pub(super) fn descends(&self, knowledge: &Knowledge<T>) -> bool {
        self.settings.has(Ingredient::Descents) && !knowledge.has_strong_noise()
    }

    /// The first sample fills the space. Later ones are uniform, and grow with the run.
    pub(super) fn sample(
        &mut self,
        budget: &Budget,
        knowledge: &Knowledge<T>,
        rng: &mut Rng,
    ) -> Task<T> {
        let bounds = &knowledge.setup.bounds;
        let usual = (budget.horizon() / (2 * (knowledge.variables as u64).pow(2)).max(3))
            .clamp(SAMPLE.0, SAMPLE.1);
        let wanted = usual
            .max(budget.width.min(budget.horizon() / 3))
            .max((knowledge.spent / 10).min(LARGEST_SAMPLE));
        let count = (wanted as usize).min(MAX_COORDINATES / bounds.dimension()).max(2);
        let points = match std::mem::replace(&mut self.has_sampled, true) {
            false => sampling::space_filling(bounds, count, rng),
            true => sampling::draw(Spread::Uniform, count, bounds, &[], rng),
        };
        Task::batch(Phase::Sample, points)
    }

    pub(super) fn starts(&self, knowledge: &Knowledge<T>, rng: &mut Rng) -> Task<T> {
        let (draw, has) = (rng.uniform(), |ingredient| self.settings.has(ingredient));
        let (spread, count, from) = match knowledge.incumbent() {
            Some(best) if draw < HOPS && has(Ingredient::Hops) => (Spread::Hop, 1, best.point),
            _ if draw > 1.0 - MAGNITUDES
                && knowledge.has_magnitudes
                && has(Ingredient::Magnitudes) =>
            {
                (Spread::Magnitudes, FRESH_POINTS, &[][..])
            }
            _ => (Spread::Uniform, FRESH_POINTS, &[][..]),
        };
        Task::batch(
            Phase::Starts(spread),
            sampling::draw(spread, count, &knowledge.setup.bounds, from, rng),
        )
    }

    /// A descent, within a lattice search if there are discrete variables.
    pub(super) fn local(
        &self,
        phase: Phase,
        start: Member<'_, T>,
        incumbent: Fitness,
        allowance: u64,
        budget: &Budget,
        knowledge: &Knowledge<T>,
    ) -> Option<Task<T>> {
        // A descent needs enough evaluations for the slopes and for at least one step.
        let reals = (knowledge.variables - knowledge.discrete).min(Descent::MAX_VARIABLES) as u64;
        if !self.descends(knowledge)
            || budget.left_to_search(knowledge)
                < if phase == Phase::Polish {
                    2 * reals + 2
                } else {
                    3 * reals + 2 * (knowledge.discrete as u64).min(reals) + 4
                }
        {
            return None;
        }
        let mut descent = Descent::new()
            .racing(incumbent)
            .noise(knowledge.noise.relative, knowledge.noise.absolute);
        if incumbent.is_valid() {
            descent = descent.nearby();
        }
        if phase == Phase::Local(Some(Spread::Magnitudes)) {
            descent = descent.logarithmic();
        }
        let mut task = if knowledge.discrete > 0 && self.settings.has(Ingredient::LatticeSearch) {
            Task::search(phase, LatticeSearch::new(descent), allowance, [start], knowledge)?
        } else {
            Task::search(phase, descent, allowance, [start], knowledge)?
        };
        let small = SMALL_BUDGET * (knowledge.variables as u64 + 2);
        task.may_pause =
            phase != Phase::Polish && knowledge.setup.budget.is_some_and(|it| it < small);
        Some(task)
    }

    /// Starts a step of the agenda. The search gives up if it cannot reach the `incumbent`.
    pub(super) fn start(
        &self,
        phase: Phase,
        allowance: u64,
        incumbent: Fitness,
        budget: &Budget,
        knowledge: &Knowledge<T>,
    ) -> Option<Task<T>> {
        let (best, has) = (knowledge.incumbent(), |ingredient| self.settings.has(ingredient));
        let (noise, is_free) = (knowledge.noise, knowledge.setup.constraints.is_empty());
        let cycle = Cycle {
            settings: self.settings,
            variables: knowledge.variables,
            dimension: knowledge.setup.dimension(),
            allowance,
            // Under strong noise, an earlier search's best evaluation was only luck.
            incumbent: if knowledge.has_strong_noise() { Fitness::FAILED } else { incumbent },
            fewest: (POPULATION_SHARE * budget.width as f64) as usize,
            is_noisy: knowledge.has_strong_noise(),
        };
        // A quadratic has about half this many coefficients. It must be fitted several times to be
        // of use.
        let few_fits = 2 * (knowledge.variables.min(12) as u64 + 3).pow(2);
        match phase {
            Phase::Local(_) => {
                self.local(phase, best?, Fitness::FAILED, allowance, budget, knowledge)
            }
            Phase::AxisScan if has(Ingredient::AxisScan) && is_free => Task::search(
                phase,
                AxisScan.noise(noise.relative, noise.absolute),
                allowance,
                best,
                knowledge,
            ),
            Phase::ModelSearch if has(Ingredient::ModelSearch) => {
                let search = ModelSearch::new().racing(cycle.incumbent).population(cycle.fewest);
                Task::search(phase, self.projected(search), allowance, best, knowledge)
            }
            Phase::ResponseSurface
                if has(Ingredient::ResponseSurface) && is_free && allowance >= few_fits =>
            {
                Task::search(phase, ResponseSurface, allowance, best, knowledge)
            }
            Phase::Centroid if cycle.suits_centroid() => {
                Task::search(phase, self.projected(cycle.centroid()), allowance, [], knowledge)
            }
            Phase::Shade if has(Ingredient::Shade) || !cycle.suits_centroid() => {
                let mut ranking = Vec::new();
                knowledge.known.rank(FEWEST_MEMBERS, &mut ranking);
                let known = ranking.iter().map(|&index| knowledge.known.member(index));
                let algorithm: Box<dyn Algorithm<T>> = match &self.cycle {
                    Some(own) => Box::new(own.clone()),
                    None if cycle.suits_srtde(knowledge) => Box::new(cycle.srtde()),
                    None => self.projected(cycle.shade()),
                };
                Task::search(phase, algorithm, allowance, known, knowledge)
            }
            _ => None,
        }
    }

    fn projected(&self, algorithm: impl Algorithm<T> + 'static) -> Box<dyn Algorithm<T>> {
        if self.settings.has(Ingredient::Projection) {
            Box::new(Projected::new(algorithm))
        } else {
            Box::new(algorithm)
        }
    }
}
