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

/// A search may take at most this share of what is left of a round. The rest is for its polish.
const ALL: f64 = 0.98;
/// Cycles with fewer evaluations for each variable are worth less than one long one.
pub(super) const SHORT_CYCLE: f64 = 1000.0;

/// Local searches from new starts. They have a credit of their own, and no allowance.
const RESTARTS: Step = Step::new(Phase::Starts(super::sampling::Spread::Uniform), 0.0);

/// The steps of a round of this `length`. One that does not suit the problem is later passed over.
pub(super) fn round<T: Real>(is_first: bool, length: u64, knowledge: &Knowledge<T>) -> Vec<Step> {
    let model_search = Step::new(Phase::ModelSearch, 1.0).at_most(100.0);
    let surface = |share| Step::new(Phase::ResponseSurface, share);
    let is_long = length as f64 >= 0.5 * SHORT_CYCLE * knowledge.variables as f64;
    if knowledge.has_strong_noise() {
        let first = if is_long { model_search.at_most(60.0) } else { model_search };
        let [centroid, shade] = [Step::new(Phase::Centroid, 0.8), Step::new(Phase::Shade, 1.0)];
        return vec![first, surface(0.25), centroid, surface(1.0), shade];
    }
    let mut steps = Vec::new();
    if is_first {
        steps.push(Step::new(Phase::Local(None), 0.4).at_least(100.0));
        steps.push(Step::new(Phase::AxisScan, 0.7));
    }
    // Once the members are only a step or two apart, discrete variables show no trend for a
    // centroid to follow.
    let is_mostly_discrete = 2 * knowledge.discrete > knowledge.variables;
    let [first, last] = match is_mostly_discrete {
        true => [Phase::Shade, Phase::Centroid],
        false => [Phase::Centroid, Phase::Shade],
    };
    // In many variables a model takes long to fit, which does not pay in the short last rounds of a
    // long run.
    let is_short = !is_long && (is_first || !knowledge.is_large_and_free());
    // In the other cases SQP, or a centroid cycle with a long allowance, does better than a model
    // search.
    if knowledge.is_noisy || !knowledge.follows_constraints && (is_mostly_discrete || is_short) {
        steps.push(model_search);
    }
    steps.extend(knowledge.is_noisy.then(|| surface(0.2)));
    let first = Step::new(first, 0.4).at_least(SHORT_CYCLE);
    steps.extend([RESTARTS, first, RESTARTS, Step::new(last, 1.0), RESTARTS]);
    steps
}
