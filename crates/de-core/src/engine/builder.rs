use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::forecast::{Forecast, Forecaster};
use super::queue::Queue;
use super::screen::{Requirement, Screen};
use super::stop::StopRules;
use super::tally::Tally;
use super::{Engine, Observer, State, StopRule};
use crate::{
    Algorithm, Bounds, Cancellation, Constraint, Error, Fitness, Interrupt, Member, Points,
    Progress, Real, Rng, Setup, Simd, StopReason, check,
};

const MAX_WORKERS: usize = 1 << 16;

/// The settings of a run. They are checked by [`start`](Self::start).
///
/// A run ends at the first stop rule that holds. With no limit on evaluations, generations or
/// time, it may make 10,000 evaluations for each variable.
#[must_use]
pub struct EngineBuilder<'a, T: Real = f64> {
    rules: StopRules,
    cancellation: Option<Cancellation>,
    seed: Option<u64>,
    maximize: bool,
    simd: Simd,
    guesses: Vec<Vec<T>>,
    spent: Option<Points<T>>,
    known: Option<Points<T>>,
    constraints: Vec<Constraint>,
    requirements: Vec<Requirement<'a, T>>,
    noisy: Option<bool>,
    workers: Option<usize>,
    /// The forecasts in a journal, and the number of its last evaluation.
    replay: (Vec<Forecast>, u64),
    keeps_population: bool,
    observers: Vec<Observer<'a, T>>,
    custom_rules: Vec<StopRule<'a, T>>,
}

impl<'a, T: Real> EngineBuilder<'a, T> {
    pub(super) fn new() -> Self {
        Self {
            rules: StopRules::default(),
            cancellation: None,
            seed: None,
            maximize: false,
            simd: Simd::detect(),
            guesses: Vec::new(),
            spent: None,
            known: None,
            constraints: Vec::new(),
            requirements: Vec::new(),
            noisy: None,
            workers: None,
            replay: (Vec::new(), 0),
            keeps_population: false,
            observers: Vec::new(),
            custom_rules: Vec::new(),
        }
    }

    /// Stops after this many evaluations, and never makes more.
    #[doc(alias("maxfev", "max_evaluations"))]
    pub fn budget(mut self, evaluations: u64) -> Self {
        self.rules.budget = Some(evaluations);
        self
    }

    /// Stops after this many generations, not counting the first population.
    pub fn generations(mut self, generations: u64) -> Self {
        self.rules.generations = Some(generations);
        self
    }

    /// Stops after the batch in which a feasible point reaches this cost or a better one. As with
    /// every rule but time and cancellation, any other batches that are out are finished too.
    pub fn target(mut self, cost: f64) -> Self {
        self.rules.target = Some(cost);
        self
    }

    /// Starts no evaluation later than this after the start of the run.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.rules.time_limit = Some(limit);
        self
    }

    /// Stops once this many evaluations in a row have not improved the best point.
    pub fn stagnation(mut self, evaluations: u64) -> Self {
        self.rules.stagnation = Some(evaluations);
        self
    }

    /// Stops once the costs of the best and the worst member differ by at most `spread`.
    pub fn cost_spread(mut self, spread: f64) -> Self {
        self.rules.cost_spread = Some(spread);
        self
    }

    /// Stops once every member lies within this fraction of each variable's range of the best one.
    pub fn point_spread(mut self, fraction: f64) -> Self {
        self.rules.point_spread = Some(fraction);
        self
    }

    /// Starts no evaluation after `cancellation` is thrown.
    pub fn cancel_on(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = Some(cancellation);
        self
    }

    /// Stops after a generation for which `rule` holds. May be repeated.
    pub fn stop_when(mut self, rule: impl FnMut(&Progress<'_, T>) -> bool + Send + 'a) -> Self {
        self.custom_rules.push(Box::new(rule));
        self
    }

    /// Calls `observer` after the first population, after each generation, and when the run ends
    /// between two of them. May be repeated.
    pub fn observe(mut self, observer: impl FnMut(&Progress<'_, T>) + Send + 'a) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Fixes the run. Without it a seed is drawn, and the solution reports it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Seeks the greatest value in place of the least.
    pub fn maximize(mut self) -> Self {
        self.maximize = true;
        self
    }

    /// Has `point` evaluated before anything else, and handed to the algorithm. May be repeated.
    #[doc(alias("x0", "initial guess"))]
    pub fn start_from(mut self, point: &[T]) -> Self {
        self.guesses.push(point.to_vec());
        self
    }

    /// Hands the algorithm points that were evaluated earlier, and counts them as spent. A
    /// starting point that is among them is not evaluated again.
    pub fn continue_from(mut self, known: Points<T>) -> Self {
        self.spent = Some(known);
        self
    }

    /// Like [`continue_from`](Self::continue_from), for earlier work that costs no budget. It
    /// replaces earlier such points.
    pub fn known(mut self, known: Points<T>) -> Self {
        self.known = Some(known);
        self
    }

    /// Declares the signed values that come with each evaluation, after any declared before. Give
    /// them with [`Engine::tell_with_values`] or [`Engine::try_run_constrained`].
    pub fn constraints(mut self, constraints: impl IntoIterator<Item = Constraint>) -> Self {
        self.constraints.extend(constraints);
        self
    }

    /// Requires `function(x) <= 0` of every point that is evaluated. May be repeated.
    ///
    /// A point that breaks a requirement, or makes it NaN, is never asked for and costs no budget.
    /// The function must be cheap and always give the same value for a point.
    pub fn require(mut self, function: impl Fn(&[T]) -> f64 + Send + Sync + 'a) -> Self {
        self.requirements.push(Arc::new(function));
        self
    }

    /// States whether the cost varies between evaluations of one point. Without it, an algorithm
    /// that cares finds out.
    pub fn noisy(mut self, is_noisy: bool) -> Self {
        self.noisy = Some(is_noisy);
        self
    }

    /// Plans for this many evaluations at once, from 1 to 65,536. Like the seed, it decides which
    /// points are asked for. How many are really evaluated at once changes only the speed.
    pub fn workers(mut self, workers: usize) -> Self {
        self.workers = Some(workers);
        self
    }

    /// The number of [`workers`](Self::workers), if one was chosen.
    #[doc(hidden)]
    pub fn chosen_workers(&self) -> Option<usize> {
        self.workers
    }

    /// Has the solution hold the [final population](crate::Solution::population).
    pub fn keep_population(mut self) -> Self {
        self.keeps_population = true;
        self
    }

    /// Gives the strategy the `forecasts` that it heard in a run of `evaluations`, which is about
    /// to be replayed, and no others until that is done.
    #[doc(hidden)]
    pub fn replaying(mut self, forecasts: Vec<Forecast>, evaluations: u64) -> Self {
        self.replay = (forecasts, evaluations);
        self
    }

    /// The constraints that were declared, without the requirements.
    #[doc(hidden)]
    pub fn declared_constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The points that were given to [`known`](Self::known).
    #[doc(hidden)]
    pub fn known_points(&self) -> Option<&Points<T>> {
        self.known.as_ref()
    }

    /// Sets the vector instructions, which are otherwise the best that the processor has.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.simd = simd;
        self
    }

    /// The seed, if one was chosen.
    #[doc(hidden)]
    pub fn chosen_seed(&self) -> Option<u64> {
        self.seed
    }

    /// Whether the greatest value is sought.
    #[doc(hidden)]
    pub fn is_maximizing(&self) -> bool {
        self.maximize
    }

    /// The settings of a run that asks for the same points but that nobody watches: it has no
    /// observers, custom stop rules or cancellation, and its time never runs out.
    #[doc(hidden)]
    pub fn rehearsal(&self) -> Self {
        let mut rules = self.rules.clone();
        // A time limit removes the default budget, so it must stay set in the rules.
        rules.time_limit =
            rules.time_limit.map(|limit| if limit.is_zero() { limit } else { Duration::MAX });
        Self {
            rules,
            seed: self.seed,
            maximize: self.maximize,
            simd: self.simd,
            guesses: self.guesses.clone(),
            spent: self.spent.clone(),
            known: self.known.clone(),
            constraints: self.constraints.clone(),
            requirements: self.requirements.clone(),
            noisy: self.noisy,
            workers: self.workers,
            replay: self.replay.clone(),
            ..Self::new()
        }
    }

    /// Checks every setting and starts a run of `algorithm` in `bounds`. Nothing is evaluated yet.
    pub fn start(
        self,
        bounds: Bounds<T>,
        algorithm: &(impl Algorithm<T> + ?Sized),
    ) -> Result<Engine<'a, T>, Error> {
        let Self { rules, mut guesses, mut constraints, simd, noisy, .. } = self;
        rules.check()?;
        let workers = self.workers.unwrap_or(1);
        let requirement = format_args!("from 1 to {MAX_WORKERS}");
        check::that((1..=MAX_WORKERS).contains(&workers), "workers", workers, requirement)?;
        constraints.iter().try_for_each(|constraint| constraint.check())?;
        constraints.extend(self.requirements.iter().map(|_| Constraint::REQUIREMENT));
        for (index, guess) in guesses.iter_mut().enumerate() {
            bounds.admit(guess).map_err(|fault| Error::InvalidPoint { index, fault })?;
        }
        let (budget, generations, dimension) =
            (rules.budget, rules.generations, bounds.dimension());
        let constraints = constraints.into();
        let setup = Setup { bounds, budget, generations, simd, constraints, noisy, workers };
        let strategy = algorithm.start(&setup)?;
        let mut screen = Screen::new(&setup, self.requirements, strategy.skips_repeats());

        // A seed of 53 bits stays exact in a reader that parses every number as a double.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) >> 11);
        let limit = rules.evaluation_limit(setup.planned_budget());
        let mut tally = Tally::new(&setup, seed, self.maximize, limit);
        let mut earlier = Points::new(dimension);
        for (points, is_free) in [(&self.known, true), (&self.spent, false)] {
            for (index, member) in points.iter().flat_map(Points::iter).enumerate() {
                let mut point = member.point.to_vec();
                let admitted = setup.bounds.admit(&mut point);
                admitted.map_err(|fault| Error::InvalidPoint { index, fault })?;
                let oriented = Member::new(&point, tally.oriented(member.fitness));
                screen.enter(oriented.with_values(member.values), &mut earlier);
                tally.record(&earlier, earlier.len() - 1..earlier.len(), !is_free);
                earlier.free += usize::from(is_free);
            }
        }
        let mut batch = Points::new(dimension);
        batch.widen_values(setup.constraints.len());
        for guess in &guesses {
            if earlier.iter().all(|member| member.point != guess) {
                batch.push_member(Member::new(guess, Fitness::FAILED));
            }
        }

        let deadline = rules.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let sole_limit = rules.time_limit.filter(|_| budget.is_none() && generations.is_none());
        let (forecasts, replayed) = self.replay;
        let has_forecasts = sole_limit.is_some() || !forecasts.is_empty();
        let reason = rules.after_batch(&tally);
        Ok(Engine {
            state: if reason.is_some() { State::Stopped } else { State::Proposing },
            reason: reason.unwrap_or(StopReason::Cancelled),
            interrupted: None,
            queue: Queue::new(dimension, setup.constraints.len()),
            next_number: 0,
            gathered: Vec::new(),
            workers,
            window: setup.window(),
            forecaster: has_forecasts.then(|| Forecaster::new(sole_limit, forecasts, replayed)),
            keeps_population: self.keeps_population,
            strategy,
            // A continued run needs new random numbers, or it would draw its known points again.
            rng: Rng::new(seed ^ (earlier.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)),
            guesses: batch,
            screen,
            known: Some(earlier),
            tally,
            rules,
            interrupt: Interrupt { deadline, cancellation: self.cancellation },
            observers: self.observers,
            custom_rules: self.custom_rules,
        })
    }
}

impl<T: Real> fmt::Debug for EngineBuilder<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("EngineBuilder");
        fields.field("rules", &self.rules).field("seed", &self.seed).finish_non_exhaustive()
    }
}
