//! What `auto` does next. A round is descents, a centroid cycle and an L-SHADE cycle; rounds
//! follow one another until the budget is spent.

use de_core::{Algorithm, Fitness, Leg, Planner, Real, Rng, Setup, Standing};
use de_local::{AxisScan, Descent};

use super::agreement::Agreement;
use super::cycles::{Cycle, FEWEST_MEMBERS};
use super::starts::{Spread, Starts};
use super::{Auto, Ingredient};

// Shares of a round. Descents get more after a cycle that brought nothing.
const DESCENTS_AT_FIRST: f64 = 0.08;
const DESCENTS_AFTER_WIN: f64 = 0.03;
const DESCENTS_AFTER_LOSS: f64 = 0.2;
const FIRST_DESCENT_SHARE: f64 = 0.4;
const LATER_DESCENT_SHARE: f64 = 0.1;
// Shares of what is left of it.
const SCAN_SHARE: f64 = 0.7;
const CENTROID_SHARE: f64 = 0.4;
const CYCLE_SHARE: f64 = 0.98;
// Evaluations for each variable.
const LEAST_DESCENT: f64 = 100.0;
const LEAST_DESCENTS_AT_FIRST: f64 = 150.0;
/// Cycles shorter than this are worth less than one long one.
const SHORT_CYCLE: f64 = 1000.0;
/// A huge budget must not postpone the first answers for ever, so rounds grow from this length.
const FIRST_ROUND: u64 = 20_000;
// A descent starts from the best of this many points.
const MOST_FIRST_POINTS: usize = 200;
const FRESH_POINTS: usize = 8;
const HOP_POINTS: usize = 4;
// Shares of the later starts.
const HOPS: f64 = 0.25;
const MAGNITUDES: f64 = 0.3;

/// The kinds of leg.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Starts,
    Descent,
    Scan,
    Centroid,
    Shade,
    Polish,
}

pub(super) struct Plan<T> {
    recipe: Auto,
    setup: Setup<T>,
    /// The variables that are not fixed.
    variables: usize,
    last: Option<Step>,
    /// The best end of any leg but the starts.
    record: Fitness,
    round: Round,
    /// The descents from starts so far, and whether the last was independent of the record.
    descents: u64,
    /// The evaluations that are still set aside for them.
    descent_credit: f64,
    is_independent: bool,
    is_logarithmic: bool,
    agreement: Agreement,
}

#[derive(Clone, Copy, Default)]
struct Round {
    number: u32,
    start: u64,
    length: u64,
    had_centroid: bool,
    had_shade: bool,
}

impl<T: Real> Plan<T> {
    pub(super) fn new(recipe: Auto, setup: &Setup<T>) -> Self {
        let free = (0..setup.dimension()).filter(|&j| setup.bounds.width(j) > 0.0);
        Self {
            recipe,
            setup: setup.clone(),
            variables: free.count().max(1),
            last: None,
            record: Fitness::FAILED,
            round: Round::default(),
            descents: 0,
            descent_credit: 0.0,
            is_independent: true,
            is_logarithmic: false,
            agreement: Agreement::new(T::epsilon().widen()),
        }
    }

    /// Notes how the last leg went, and says whether it set a record.
    fn review(&mut self, standing: &Standing<T>) -> bool {
        let end = standing.best_of_leg().map_or(Fitness::FAILED, |member| member.fitness);
        // The first descent has a share of its own.
        if matches!(self.last, Some(Step::Starts | Step::Descent)) && self.descents > 1 {
            self.descent_credit -= standing.spent_in_leg() as f64;
        }
        if matches!(self.last, Some(Step::Centroid | Step::Shade)) {
            let share = if self.agreement.is_clearly_better(end, self.record) {
                DESCENTS_AFTER_WIN
            } else {
                DESCENTS_AFTER_LOSS
            };
            self.descent_credit = share * self.round.length as f64;
        }
        match self.last {
            Some(Step::Starts) if self.descents == 0 => self.agreement.surface = end,
            _ if self.setup.budget.is_some() => {}
            Some(Step::Descent) if self.is_independent => self.agreement.descents.push(end),
            Some(Step::Centroid | Step::Shade) => self.agreement.cycles.push(end),
            _ => {}
        }
        let before = self.record;
        if self.last != Some(Step::Starts) && self.last.is_some() {
            self.record = standing.best().map_or(before, |best| best.fitness);
        }
        self.record < before
    }

    fn begin_round(&mut self, spent: u64) {
        let longest = (FIRST_ROUND * self.variables as u64).max(spent);
        let length = (self.setup.planned_budget() - spent).min(longest);
        self.round =
            Round { number: self.round.number + 1, start: spent, length, ..Round::default() };
        if self.round.number == 1 {
            self.descent_credit = (DESCENTS_AT_FIRST * length as f64)
                .max(LEAST_DESCENTS_AT_FIRST * self.variables as f64);
        }
    }

    fn choose(&self, set_record: bool, left: u64) -> Step {
        let (round, has) = (self.round, |ingredient| self.recipe.has(ingredient));
        let wants_descents = has(Ingredient::Descents)
            && self.descent_credit > 0.0
            && !self.agreement.has_one_basin(self.record);
        let is_first =
            |step| self.last == Some(step) && self.descents == u64::from(step == Step::Descent);
        match self.last {
            None => Step::Starts,
            Some(Step::Starts) if has(Ingredient::Descents) => Step::Descent,
            _ if has(Ingredient::AxisScan)
                && (is_first(Step::Descent) || is_first(Step::Starts)) =>
            {
                Step::Scan
            }
            Some(Step::Scan | Step::Centroid | Step::Shade)
                if set_record && has(Ingredient::Descents) =>
            {
                Step::Polish
            }
            _ if wants_descents => Step::Starts,
            _ if has(Ingredient::Centroid)
                && !round.had_centroid
                && self.cycle(Step::Centroid, left).suits_centroid() =>
            {
                Step::Centroid
            }
            _ => Step::Shade,
        }
    }

    fn cycle(&self, kind: Step, left: u64) -> Cycle {
        let short = SHORT_CYCLE * self.variables as f64;
        let most = if self.agreement.has_one_basin(self.record) {
            short
        } else if kind == Step::Centroid && self.recipe.has(Ingredient::Shade) {
            short.max(CENTROID_SHARE * left as f64)
        } else {
            f64::INFINITY
        };
        Cycle {
            recipe: self.recipe,
            variables: self.variables,
            dimension: self.setup.dimension(),
            allowance: (CYCLE_SHARE * left as f64).min(most) as u64,
            rival: self.record,
        }
    }

    fn starts(&mut self, standing: &Standing<T>, rng: &mut Rng) -> Leg<T> {
        let draw = rng.uniform();
        let spread = match standing.best().filter(|_| self.descents > 0) {
            Some(best) if draw < HOPS && self.recipe.has(Ingredient::Hops) => {
                Spread::Hop(best.point.to_vec())
            }
            Some(_) if draw > 1.0 - MAGNITUDES && self.recipe.has(Ingredient::Magnitudes) => {
                Spread::Magnitudes
            }
            _ => Spread::Uniform,
        };
        self.is_independent = !matches!(spread, Spread::Hop(_));
        self.is_logarithmic = matches!(spread, Spread::Magnitudes);
        let wanted = if self.last.is_none() {
            (2 * self.variables).min(MOST_FIRST_POINTS)
        } else if self.is_independent {
            FRESH_POINTS
        } else {
            HOP_POINTS
        };
        let count =
            if self.setup.dimension() > 1 << 14 { wanted.min(FEWEST_MEMBERS) } else { wanted };
        Leg::new(Box::new(Starts { bounds: self.setup.bounds.clone(), spread, count }), 1)
    }

    fn descent(&mut self, standing: &Standing<T>) -> Result<Leg<T>, &'static str> {
        self.descents += 1;
        let length = self.round.length as f64;
        if self.descents == 1 {
            let allowance =
                (FIRST_DESCENT_SHARE * length).max(LEAST_DESCENT * self.variables as f64);
            return Ok(self.leg(Descent::new(), allowance as u64)?.adopting(standing.best()));
        }
        let descent =
            if self.is_logarithmic { Descent::new().logarithmic() } else { Descent::new() };
        let leg = self.leg(
            descent.racing(self.record),
            (LATER_DESCENT_SHARE * length).max(LEAST_DESCENT * self.variables as f64) as u64,
        )?;
        Ok(leg.adopting(standing.best_of_leg()))
    }

    fn leg(&self, algorithm: impl Algorithm<T>, allowance: u64) -> Result<Leg<T>, &'static str> {
        let allowance = allowance.max(1);
        let strategy = algorithm.start(&self.setup.clone().with_budget(allowance));
        Ok(Leg::new(strategy.map_err(|_| "the problem is too large for the next step")?, allowance))
    }
}

impl<T: Real> Planner<T> for Plan<T> {
    fn next(&mut self, standing: &Standing<T>, rng: &mut Rng) -> Result<Leg<T>, &'static str> {
        let (set_record, spent) = (self.review(standing), standing.spent());
        if spent >= self.setup.planned_budget() {
            return Err("10,000 evaluations for each variable are spent");
        }
        let needs_polish = set_record && self.last != Some(Step::Polish);
        if let Some(why) = self.agreement.verdict(self.record).filter(|_| !needs_polish) {
            return Err(why);
        }
        if self.round.had_shade || spent >= self.round.start + self.round.length {
            self.begin_round(spent);
        }
        let left = self.round.start + self.round.length - spent;
        let step = self.choose(set_record, left);
        let leg = match step {
            Step::Starts => self.starts(standing, rng),
            Step::Descent => self.descent(standing)?,
            Step::Scan => {
                self.leg(AxisScan, (SCAN_SHARE * left as f64) as u64)?.adopting(standing.best())
            }
            Step::Polish => {
                let allowance = left / 2 + 10 * self.variables as u64;
                self.leg(Descent::new(), allowance)?.adopting(standing.best())
            }
            Step::Centroid => {
                self.round.had_centroid = self.recipe.has(Ingredient::Shade);
                let cycle = self.cycle(step, left);
                self.leg(cycle.centroid(), cycle.allowance)?
            }
            Step::Shade => {
                self.round.had_shade = true;
                let cycle = self.cycle(step, left);
                let known = standing.known();
                let mut best = Vec::new();
                known.rank(if self.round.number == 1 { FEWEST_MEMBERS } else { 0 }, &mut best);
                self.leg(cycle.shade(), cycle.allowance)?
                    .adopting(best.iter().map(|&index| known.member(index)))
            }
        };
        self.last = Some(step);
        Ok(leg)
    }
}
