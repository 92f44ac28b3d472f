//! What is known of the problem: what the settings say, and what the evaluations have shown.

use de_core::{Fitness, Member, Points, Real, Setup};
use de_local::Descent;

use super::contest::Contest;
use super::noise::{self, Noise};
use super::sampling::has_magnitude;
use super::task::{Phase, Task};

/// Two minima count as the same if they differ by less than this share of their
/// [depth](Knowledge::depth).
const SAME_MINIMUM: f64 = 1e-12;
/// The search counts as improving while its gains exceed this share of the depth, or the next share
/// of the cost.
const REAL_GAIN_OF_DEPTH: f64 = 1e-6;
const REAL_GAIN_OF_COST: f64 = 1e-3;
/// Noise is strong if it is this share of the spread of the first costs.
const STRONG_NOISE: f64 = 1e-3;
/// Under noise, the latest 3% and 25% of a search's points are averaged into candidates for the
/// answer. The short average lags little, and the long one cancels more noise.
const AVERAGED_SHARES: [f64; 2] = [0.03, 0.25];
const EVALUATIONS_PER_REPEAT: u64 = 400;
/// In more variables than these, a new start seldom falls into the best basin.
const FEW_VARIABLES: f64 = 10.0;

pub(super) struct Knowledge<T> {
    pub(super) setup: Setup<T>,
    /// The variables that are not fixed, and how many of them are discrete.
    pub(super) variables: usize,
    pub(super) discrete: usize,
    pub(super) has_magnitudes: bool,
    /// The number of points in the box, which is infinite if any variable is continuous.
    pub(super) space: f64,
    pub(super) follows_constraints: bool,
    /// The points that were evaluated before the run.
    pub(super) known: Points<T>,
    pub(super) spent: u64,
    /// The best evaluation, once there is one.
    best: Points<T>,
    /// The best point that this run has evaluated itself. The test for noise repeats it, since
    /// known points must never be run again.
    pub(super) best_paid: Points<T>,
    /// The first outcome. It is kept to see whether the cost is constant.
    first_outcome: Option<Fitness>,
    has_varied: bool,
    /// The best and the median outcome of the first sample that showed any variety.
    usual_costs: Option<(Fitness, Fitness)>,
    pub(super) noise: Noise,
    has_read_digits: bool,
    /// The mean and the standard deviation of the first contest's winner.
    first_repeats: Option<(f64, f64)>,
    pub(super) is_noisy: bool,
    pub(super) contest: Contest<T>,
    /// The incumbent's fitness after the last gain that mattered, and the evaluations by then.
    last_gain: (Fitness, u64),
}

impl<T: Real> Knowledge<T> {
    pub(super) fn new(setup: &Setup<T>) -> Self {
        let bounds = &setup.bounds;
        let free = || (0..setup.dimension()).filter(|&j| !bounds.is_fixed(j));
        Self {
            setup: setup.clone(),
            variables: free().count().max(1),
            discrete: free().filter(|&j| bounds.is_discrete(j)).count(),
            has_magnitudes: setup.constraints.is_empty()
                && free().any(|j| has_magnitude(bounds, j)),
            space: free().map(|j| bounds.count(j)).product(),
            follows_constraints: Descent::follows_constraints(setup),
            known: Points::new(setup.dimension()),
            spent: 0,
            best: Points::new(setup.dimension()),
            best_paid: Points::new(setup.dimension()),
            first_outcome: None,
            has_varied: false,
            usual_costs: None,
            noise: Noise::default(),
            has_read_digits: false,
            first_repeats: None,
            is_noisy: setup.noisy == Some(true),
            contest: Contest::new(),
            last_gain: (Fitness::FAILED, 0),
        }
    }

    /// The best point so far. Under noise it is the best on average.
    pub(super) fn incumbent(&self) -> Option<Member<'_, T>> {
        self.contest.winner().or_else(|| self.best.iter().next())
    }

    pub(super) fn incumbent_fitness(&self) -> Fitness {
        self.incumbent().map_or(Fitness::FAILED, |it| it.fitness)
    }

    /// Whether a sample has shown two different outcomes.
    pub(super) fn has_usual_costs(&self) -> bool {
        self.usual_costs.is_some()
    }

    pub(super) fn record(&mut self, points: &Points<T>) {
        self.spent += points.evaluations();
        keep_best(&mut self.best, points);
        if !self.has_varied && !points.is_empty() {
            let first_outcome = *self.first_outcome.get_or_insert(points.fitness()[0]);
            self.has_varied = points.fitness().iter().any(|&fitness| fitness != first_outcome);
        }
        if self.usual_costs.is_some() && !self.has_read_digits {
            self.read_digits(points);
        }
        let (now, before) = (self.incumbent_fitness(), self.last_gain.0);
        let least =
            (REAL_GAIN_OF_DEPTH * self.depth(now)).min(REAL_GAIN_OF_COST * now.cost().abs());
        if self.is_clearly_better(now, before)
            && (now.gain_over(before) > least || !before.is_feasible())
        {
            self.last_gain = (now, self.spent);
        }
    }

    /// Measures the usual size, the spread and the rounding of the cost, on a sample of the whole
    /// box.
    pub(super) fn measure_costs(&mut self, sample: &Points<T>) {
        if self.usual_costs.is_some() || !self.has_varied {
            return;
        }
        let mut outcomes = sample.fitness().to_vec();
        outcomes.sort();
        self.usual_costs = Some((self.incumbent_fitness(), outcomes[outcomes.len() / 2]));
        self.read_digits(sample);
    }

    /// Reads the rounding from the first batch that has a few different costs.
    fn read_digits(&mut self, points: &Points<T>) {
        let costs = points.fitness().iter().map(|it| it.cost()).filter(|it| it.is_finite());
        let mut costs: Vec<_> = costs.take(32).collect();
        // A penalty repeats one round number, which says nothing of how the cost is rounded.
        costs.sort_by(f64::total_cmp);
        costs.dedup();
        self.has_read_digits = costs.len() > 3;
        // If all variables are discrete, a cost with few digits may well be exact.
        if self.has_read_digits && self.discrete < self.variables && self.contest.winner().is_none()
        {
            self.noise = Noise::of_digits(&costs);
        }
    }

    /// Compares a repeat with the `first` evaluation of its point.
    pub(super) fn test_for_noise(&mut self, first: Fitness, repeat: Member<'_, T>) {
        self.is_noisy |= noise::differ(first, repeat.fitness);
    }

    /// Enters the best evaluation for a contest, unless there is an answer already.
    pub(super) fn nominate_incumbent(&mut self) {
        let best =
            self.best.iter().find(|best| best.fitness.is_feasible() && best.fitness.is_valid());
        if let Some(best) = best.filter(|_| self.contest.winner().is_none()) {
            self.contest.enter(best.point, 1);
        }
    }

    /// Enters a search's best point for a contest, with the recent averages of its population.
    pub(super) fn nominate(&mut self, task: &Task<T>) {
        let has_searched = !task.phase.repeats_points() && !matches!(task.phase, Phase::Starts(_));
        let to_beat = self.contest.winner().map_or(Fitness::FAILED, |winner| winner.fitness);
        let may_win = |best: &Member<'_, T>| {
            best.fitness < to_beat && best.fitness.is_feasible() && best.fitness.is_valid()
        };
        let Some(best) = task.best().filter(may_win).filter(|_| has_searched) else { return };
        self.contest.enter(best.point, 1);
        let bounds = &self.setup.bounds;
        for (average, support) in
            AVERAGED_SHARES.iter().filter_map(|&share| task.trail.average(share))
        {
            let mut point = best.point.to_vec();
            for j in (0..point.len()).filter(|&j| bounds.is_ordered(j) && !bounds.is_fixed(j)) {
                let value = T::narrow(average[j]);
                point[j] = if bounds.is_open() {
                    value
                } else {
                    value.max(bounds.low()[j]).min(bounds.high()[j])
                };
            }
            bounds.round(&mut point);
            self.contest.enter(&point, support);
        }
    }

    pub(super) fn settle_contest(&mut self) {
        if let Some((mean, deviation)) = self.contest.settle() {
            self.noise.measure(mean, deviation, self.first_repeats);
            self.first_repeats.get_or_insert((mean, deviation));
        }
    }

    /// The factor, up to 1, on the restarts' share of a round. It falls with the number of
    /// variables. With constraints or discrete variables it stays 1, since the cycles are slower
    /// there.
    pub(super) fn restart_worth(&self) -> f64 {
        match self.is_large_and_free() {
            true => (FEW_VARIABLES / self.variables as f64).powi(2),
            false => 1.0,
        }
    }

    /// Whether there are many variables, all continuous, and no constraints.
    pub(super) fn is_large_and_free(&self) -> bool {
        self.variables as f64 > FEW_VARIABLES
            && self.discrete == 0
            && self.setup.constraints.is_empty()
    }

    /// Whether the noise is too strong for finite differences.
    pub(super) fn has_strong_noise(&self) -> bool {
        let Some((best, median)) = self.usual_costs.filter(|_| self.is_noisy) else { return false };
        let spread = (median.cost() - best.cost()).abs();
        self.noise.at(best.cost()) > STRONG_NOISE * spread
    }

    /// How often a contest evaluates each candidate in a run of this `length`.
    pub(super) fn repeats_for(&self, length: u64) -> u64 {
        (length / EVALUATIONS_PER_REPEAT).clamp(3, if self.has_strong_noise() { 100 } else { 15 })
    }

    /// The *depth* of `fitness`: how far it lies below the best cost of the first sample.
    /// Tolerances are shares of it, so that the units and the offset of the cost do not matter.
    pub(super) fn depth(&self, fitness: Fitness) -> f64 {
        let depth =
            self.usual_costs.map(|usual_costs| (usual_costs.0.cost() - fitness.cost()).abs());
        depth.filter(|depth| depth.is_finite()).unwrap_or(0.0)
    }

    /// Whether `one` is a lower minimum than `other`, and not the same one found more exactly.
    pub(super) fn is_clearly_better(&self, one: Fitness, other: Fitness) -> bool {
        let epsilon = T::epsilon().widen();
        // Constraints are met only to the precision of their differences.
        let share = if self.follows_constraints { 1e3 * SAME_MINIMUM } else { SAME_MINIMUM };
        let rounding = 64.0 * epsilon * one.cost().abs() + 8.0 * self.noise.at(one.cost());
        let slack = share.max(epsilon) * self.depth(one) + rounding;
        one < other && (!other.is_feasible() || !other.is_valid() || one.gain_over(other) > slack)
    }

    /// Whether the incumbent stands out from the usual costs by more than their noise.
    pub(super) fn has_found_a_minimum(&self) -> bool {
        let best = self.incumbent_fitness();
        let stands_out = self.usual_costs.is_some_and(|it| self.is_clearly_better(best, it.1));
        best.is_feasible() && best.is_valid() && stands_out
    }

    pub(super) fn is_improving(&self) -> bool {
        let recent = (self.spent / 10).max(2 * self.variables as u64 + 2);
        self.has_varied && self.spent - self.last_gain.1 < recent
    }
}

/// Has `holder` hold the best of itself and `points`.
pub(super) fn keep_best<T: Real>(holder: &mut Points<T>, points: &Points<T>) {
    let Some(best) = points.best_index().map(|index| points.member(index)) else { return };
    if holder.fitness().first().is_none_or(|&held| best.fitness < held) {
        holder.clear();
        holder.push_member(best);
    }
}
