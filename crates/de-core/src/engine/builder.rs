use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use super::stop::StopRules;
use super::tally::Tally;
use super::{Engine, Observer, State, StopRule};
use crate::{
    Algorithm, Bounds, Cancellation, Error, Fitness, Interrupt, Member, Points, Progress, Real,
    Rng, Setup, Simd,
};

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
    known: Option<Points<T>>,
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
            known: None,
            observers: Vec::new(),
            custom_rules: Vec::new(),
        }
    }

    /// Stops after this many evaluations, and never makes more.
    pub fn budget(mut self, evaluations: u64) -> Self {
        self.rules.budget = Some(evaluations);
        self
    }

    /// Stops after this many generations, not counting the first population.
    pub fn generations(mut self, generations: u64) -> Self {
        self.rules.generations = Some(generations);
        self
    }

    /// Stops after the batch in which a feasible point reaches this cost or a better one.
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
    pub fn start_from(mut self, point: &[T]) -> Self {
        self.guesses.push(point.to_vec());
        self
    }

    /// Hands the algorithm points that were evaluated earlier, and counts them as spent. A
    /// starting point that is among them is not evaluated again.
    pub fn continue_from(mut self, known: Points<T>) -> Self {
        self.known = Some(known);
        self
    }

    /// Sets the vector instructions, which are otherwise the best that the processor has.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.simd = simd;
        self
    }

    /// The seed, if one was chosen.
    pub fn chosen_seed(&self) -> Option<u64> {
        self.seed
    }

    /// Whether the greatest value is sought.
    pub fn is_maximizing(&self) -> bool {
        self.maximize
    }

    /// The settings of a run that asks for the same points but that nobody watches: it has no
    /// observers, custom stop rules or cancellation, and its time never runs out.
    pub fn rehearsal(&self) -> Self {
        let mut rules = self.rules.clone();
        // A time limit lifts the default budget, so it stays set.
        rules.time_limit =
            rules.time_limit.map(|limit| if limit.is_zero() { limit } else { Duration::MAX });
        let Self { seed, maximize, simd, .. } = *self;
        let (guesses, known) = (self.guesses.clone(), self.known.clone());
        Self { rules, seed, maximize, simd, guesses, known, ..Self::new() }
    }

    /// Checks every setting and starts a run of `algorithm` in `bounds`. Nothing is evaluated yet.
    pub fn start(
        self,
        bounds: Bounds<T>,
        algorithm: &(impl Algorithm<T> + ?Sized),
    ) -> Result<Engine<'a, T>, Error> {
        let Self { rules, guesses, simd, .. } = self;
        rules.check()?;
        let known = self.known.filter(|known| !known.is_empty());
        let mut known = known.unwrap_or_else(|| Points::new(bounds.dimension()));
        check_points(&bounds, guesses.iter().map(Vec::as_slice))?;
        check_points(&bounds, known.iter().map(|member| member.point))?;
        let setup = Setup { bounds, budget: rules.budget, generations: rules.generations, simd };
        let strategy = algorithm.start(&setup)?;

        // 53 bits survive a reader that takes every number for a double.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) >> 11);
        let limit = rules.evaluation_limit(setup.planned_budget());
        let mut tally = Tally::new(setup.dimension(), seed, self.maximize, limit);
        known.fitness_mut().iter_mut().for_each(|fitness| *fitness = tally.oriented(*fitness));
        tally.record(known.coordinates(), known.fitness());
        let mut batch = Points::new(setup.dimension());
        for guess in &guesses {
            if known.iter().all(|member| member.point != guess) {
                batch.push_member(Member::new(guess, Fitness::FAILED));
            }
        }

        let deadline = rules.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Ok(Engine {
            state: rules.after_batch(&tally).map_or(State::Ready, State::Stopped),
            strategy,
            // With the same numbers, a continued run would draw its known points again.
            rng: Rng::new(seed ^ (known.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)),
            bounds: setup.bounds,
            batch,
            shown: Vec::new(),
            known: Some(known),
            tally,
            rules,
            interrupt: Interrupt { deadline, cancellation: self.cancellation },
            observers: self.observers,
            custom_rules: self.custom_rules,
        })
    }
}

fn check_points<'p, T: Real>(
    bounds: &Bounds<T>,
    points: impl Iterator<Item = &'p [T]>,
) -> Result<(), Error> {
    points.enumerate().try_for_each(|(index, point)| {
        bounds.fault(point).map_or(Ok(()), |fault| Err(Error::InvalidPoint { index, fault }))
    })
}

impl<T: Real> fmt::Debug for EngineBuilder<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("EngineBuilder");
        fields.field("rules", &self.rules).field("seed", &self.seed).finish_non_exhaustive()
    }
}
