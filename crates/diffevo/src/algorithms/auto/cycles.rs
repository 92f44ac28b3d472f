//! The kinds of DE that `auto` runs, each sized for its allowance of evaluations.

use de_adaptive::{Centroid, CurrentToPBest, SuccessHistory};
use de_core::{Evolution, Fitness, Real};
use de_diversity::Stall;
use de_operators::{Binomial, Differential, Midpoint, Reflect, Uniform};
use de_selection::{Comma, EpsilonLevel, KnockOut, LinearReduction};

use super::knowledge::Knowledge;
use super::{Auto, Ingredient};
use crate::algorithms::LSrtde;

pub(super) const FEWEST_MEMBERS: usize = 12;
/// Learning a shape in more variables takes too many trials, and too long for each.
const MAX_SHAPE_DIMENSION: usize = 100;
/// Keeps a batch of points in very many variables to 32 MiB.
pub(super) const MAX_COORDINATES: usize = 1 << 22;
/// The first population, as a multiple of the square root of the allowance.
const CENTROID_MEMBERS: f64 = 1.5;
const SHADE_MEMBERS: f64 = 0.75;
/// The most members of L-SHADE, for each variable.
const MOST_SHADE_MEMBERS: f64 = 25.0;
/// The share of its first members that a centroid cycle ends with. Noise takes more to average out.
const CENTROID_LAST_SHARE: f64 = 0.1;
const NOISY_LAST_SHARE: f64 = 0.5;
/// The fewest evaluations for a centroid cycle, as a multiple of D².
const LEAST_CENTROID_TRIALS: f64 = 10.0;
/// The first population of L-SRTDE, for each variable.
const SRTDE_MEMBERS: f64 = 20.0;
/// The fewest evaluations for L-SRTDE, for each variable.
const LEAST_SRTDE_TRIALS: u64 = 2500;
const BEST_SHARE: f64 = 0.11;
const CELLS: usize = 6;
/// The share of a cycle in which some violation is tolerated. Equalities need a long time and
/// inequalities a short one. So the centroid cycle suits the first, and L-SHADE the second.
const CENTROID_EPSILON_END: f64 = 0.8;
const SHADE_EPSILON_END: f64 = 0.3;

/// What a cycle is planned from.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    pub(super) settings: Auto,
    /// The variables that are not fixed.
    pub(super) variables: usize,
    pub(super) dimension: usize,
    pub(super) allowance: u64,
    pub(super) incumbent: Fitness,
    /// The fewest members that keep the workers busy.
    pub(super) fewest: usize,
    pub(super) is_noisy: bool,
}

impl Cycle {
    /// Whether a centroid has the time to learn the shape of the cost.
    pub(super) fn suits_centroid(self) -> bool {
        self.settings.has(Ingredient::Centroid)
            && self.variables <= MAX_SHAPE_DIMENSION
            && self.allowance as f64 >= LEAST_CENTROID_TRIALS * self.variables.pow(2) as f64
    }

    pub(super) fn centroid<T: Real>(self) -> Evolution<T> {
        let members = self.members(CENTROID_MEMBERS * (self.allowance as f64).sqrt());
        let evolution = Evolution::new(members, Uniform, Centroid::new(Reflect), Comma);
        let share = if self.is_noisy { NOISY_LAST_SHARE } else { CENTROID_LAST_SHARE };
        let last = ((members as f64 * share) as usize).max(10);
        self.with_stages(evolution, last, CENTROID_EPSILON_END)
    }

    pub(super) fn shade<T: Real>(self) -> Evolution<T> {
        let wanted = SHADE_MEMBERS * (self.allowance as f64).sqrt();
        let members = self.members(wanted.min(MOST_SHADE_MEMBERS * self.variables as f64));
        let mutation = CurrentToPBest::new(BEST_SHARE);
        let variation = Differential::new(mutation, SuccessHistory::l_shade(CELLS), Binomial);
        let evolution = Evolution::new(members, Uniform, variation.repair(Midpoint), KnockOut);
        self.with_stages(evolution, 4, SHADE_EPSILON_END)
    }

    /// Whether L-SRTDE should follow the centroid cycle, in the place of L-SHADE.
    pub(super) fn suits_srtde<T: Real>(self, knowledge: &Knowledge<T>) -> bool {
        self.settings.has(Ingredient::Srtde)
            && self.suits_centroid()
            && knowledge.is_large_and_free()
            && !self.is_noisy
            && self.allowance >= LEAST_SRTDE_TRIALS * self.variables as u64
    }

    /// L-SRTDE, with a whole generation in each batch.
    pub(super) fn srtde<T: Real>(self) -> Evolution<T> {
        let members = self.members(SRTDE_MEMBERS * self.variables as f64);
        self.with_stages(LSrtde::of_constant_size(members), 4, SHADE_EPSILON_END)
    }

    /// An even number, so that two workers stay busy.
    fn members(self, wanted: f64) -> usize {
        (wanted as usize)
            .max(self.fewest)
            .min(MAX_COORDINATES / self.dimension)
            .max(FEWEST_MEMBERS)
            .next_multiple_of(2)
    }

    fn with_stages<T: Real>(
        self,
        evolution: Evolution<T>,
        last: usize,
        epsilon_end: f64,
    ) -> Evolution<T> {
        let mut evolution = evolution.stage(
            LinearReduction::to(last.max(self.members(0.0).min(self.fewest))).in_multiples_of(2),
        );
        if self.settings.has(Ingredient::EpsilonLevel) {
            evolution = evolution.stage(EpsilonLevel::until(epsilon_end));
        }
        if self.settings.has(Ingredient::Restarts) {
            evolution = evolution.stage(Stall::new().racing(self.incumbent));
        }
        evolution
    }
}
