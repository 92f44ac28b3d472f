//! Decides when a search with no budget can stop: once independent searches agree on the minimum.

use de_core::{Fitness, Real};

use super::knowledge::Knowledge;

/// Descents that must all agree before the cost is taken to have one basin.
const UNANIMOUS_DESCENTS: usize = 8;
const AGREEING_CYCLES: usize = 2;
/// A finite space with at most this many points for each variable is searched whole.
const SMALL_SPACE: f64 = 200.0;

/// The final fitness of each search that had an independent start.
#[derive(Default)]
pub(super) struct Agreement {
    pub(super) descents: Vec<Fitness>,
    pub(super) cycles: Vec<Fitness>,
}

impl Agreement {
    pub(super) fn has_one_basin<T: Real>(&self, knowledge: &Knowledge<T>) -> bool {
        self.descents.len() >= UNANIMOUS_DESCENTS && all_reach(&self.descents, knowledge)
    }

    /// Whether the descents so far agree, but are too few to trust.
    pub(super) fn awaits_descents<T: Real>(&self, knowledge: &Knowledge<T>) -> bool {
        (1..UNANIMOUS_DESCENTS).contains(&self.descents.len())
            && all_reach(&self.descents, knowledge)
    }

    /// The reason to stop, if more search is unlikely to beat the incumbent.
    pub(super) fn verdict<T: Real>(&self, knowledge: &Knowledge<T>) -> Option<&'static str> {
        if knowledge.space <= SMALL_SPACE * knowledge.variables as f64 && !knowledge.is_noisy {
            None
        } else if self.has_one_basin(knowledge) && !self.cycles.is_empty() {
            Some("every descent ended at the same minimum, and a global search found none better")
        } else if self.cycles.len() >= AGREEING_CYCLES && all_reach(&self.cycles, knowledge) {
            Some("independent global searches ended at the same minimum")
        } else {
            None
        }
    }
}

fn all_reach<T: Real>(ends: &[Fitness], knowledge: &Knowledge<T>) -> bool {
    let best = knowledge.incumbent_fitness();
    knowledge.has_found_a_minimum()
        && !knowledge.has_strong_noise()
        && !ends.iter().any(|&end| knowledge.is_clearly_better(best, end))
}
