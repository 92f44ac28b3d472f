//! The steps of a round, by what is known of the problem.

use de_core::Real;

use super::knowledge::Knowledge;
use super::task::Phase;

/// A phase, and the evaluations that it may make.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) phase: Phase,
    /// A share of what is left of the round, but within these counts for each variable.
    share: f64,
    least: f64,
    most: f64,
}

impl Step {
    const fn new(phase: Phase, share: f64) -> Self {
        Self { phase, share, least: 0.0, most: f64::INFINITY }
    }

    const fn at_least(self, least: f64) -> Self {
        Self { least, ..self }
    }

    pub(super) const fn at_most(self, most: f64) -> Self {
        Self { most, ..self }
    }

    pub(super) fn allowance(self, left: f64, variables: usize) -> u64 {
        let count =
            (self.share * left).clamp(self.least * variables as f64, self.most * variables as f64);
        count.min(ALL * left) as u64
    }
}

/// A search leaves this little of a round for its polish.
const ALL: f64 = 0.98;
/// Cycles with fewer evaluations for each variable are worth less than one long one.
pub(super) const SHORT_CYCLE: f64 = 1000.0;

/// Local searches from new starts. They have a credit of their own, and no allowance.
const RESTARTS: Step = Step::new(Phase::Starts(super::sampling::Spread::Uniform), 0.0);

pub(super) fn round<T: Real>(is_first: bool, knowledge: &Knowledge<T>) -> Vec<Step> {
    let model_search = Step::new(Phase::ModelSearch, 1.0).at_most(200.0);
    let last_surface = Step::new(Phase::ResponseSurface, 1.0);
    if knowledge.has_strong_noise() {
        return vec![
            model_search.at_most(100.0),
            Step::new(Phase::ResponseSurface, 0.25),
            Step::new(Phase::Centroid, 0.8),
            last_surface,
            Step::new(Phase::Shade, 1.0),
        ];
    }
    let mut steps = Vec::new();
    if is_first {
        steps.push(Step::new(Phase::Local(None), 0.4).at_least(100.0));
        steps.push(Step::new(Phase::AxisScan, 0.7));
    }
    if !knowledge.follows_constraints || knowledge.is_noisy {
        steps.push(model_search);
    }
    if knowledge.is_noisy {
        steps.push(Step::new(Phase::ResponseSurface, 0.2));
    }
    // A lattice has no trend for a centroid to follow, once the members are a step or two apart.
    let is_mostly_discrete = 2 * knowledge.discrete > knowledge.variables;
    let [first, last] = if is_mostly_discrete {
        [Phase::Shade, Phase::Centroid]
    } else {
        [Phase::Centroid, Phase::Shade]
    };
    let first = Step::new(first, 0.4).at_least(SHORT_CYCLE);
    steps.extend([RESTARTS, first, RESTARTS, Step::new(last, 1.0), RESTARTS]);
    steps
}
