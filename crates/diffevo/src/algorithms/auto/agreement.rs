//! When a search with no budget has seen enough.

use de_core::Fitness;

/// Two minima are one if they differ by this share of their depth.
const TOLERANCE: f64 = 1e-12;
/// Descents that must all agree before the cost is taken to have one basin.
const UNANIMOUS_DESCENTS: usize = 8;
const AGREEING_CYCLES: usize = 2;

/// Where the searches from independent starts have ended.
pub(super) struct Agreement {
    /// The best of the first uniform points, from which the depth of a minimum is measured.
    pub(super) surface: Fitness,
    pub(super) descents: Vec<Fitness>,
    pub(super) cycles: Vec<Fitness>,
    /// The relative rounding error of a cost.
    epsilon: f64,
}

impl Agreement {
    pub(super) fn new(epsilon: f64) -> Self {
        Self { surface: Fitness::FAILED, descents: Vec::new(), cycles: Vec::new(), epsilon }
    }

    pub(super) fn has_one_basin(&self, record: Fitness) -> bool {
        self.descents.len() >= UNANIMOUS_DESCENTS && self.all_reach(&self.descents, record)
    }

    /// Why more search is unlikely to beat `record`, if it is.
    pub(super) fn verdict(&self, record: Fitness) -> Option<&'static str> {
        if self.has_one_basin(record) && !self.cycles.is_empty() {
            Some("every descent ended at the same minimum, and a global search found none better")
        } else if self.cycles.len() >= AGREEING_CYCLES && self.all_reach(&self.cycles, record) {
            Some("independent global searches ended at the same minimum")
        } else {
            None
        }
    }

    /// Whether `one` is a lower minimum than `other`, and not the same one found more exactly.
    pub(super) fn is_clearly_better(&self, one: Fitness, other: Fitness) -> bool {
        let depth = (self.surface.cost() - one.cost()).abs();
        let depth = if depth.is_finite() { depth } else { 0.0 };
        let slack = TOLERANCE.max(self.epsilon) * depth + 64.0 * self.epsilon * one.cost().abs();
        one < other && (!other.is_feasible() || one.gain_over(other) > slack)
    }

    fn all_reach(&self, ends: &[Fitness], record: Fitness) -> bool {
        record.is_feasible()
            && record.is_valid()
            && !ends.iter().any(|&end| self.is_clearly_better(record, end))
    }
}
