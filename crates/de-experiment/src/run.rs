use de_core::{Algorithm, Engine, Error, StopReason};
use de_functions::Problem;

use crate::protocol::Protocol;
use crate::trace::Trace;

/// The record of one algorithm on one problem with one seed.
///
/// An error is a cost less the problem's optimal cost, or the cost itself if that is unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    seed: u64,
    point: Option<Vec<f64>>,
    generations: u64,
    members: Option<usize>,
    stop_reason: StopReason,
    solved_at: Option<u64>,
    pub(crate) trace: Trace,
}

impl Run {
    pub(crate) fn make(
        algorithm: &dyn Algorithm,
        problem: &Problem,
        seed: u64,
        protocol: &Protocol,
    ) -> Result<Self, Error> {
        let goal = protocol.goal(problem);
        let targets = protocol.ladder.iter().copied().chain(goal).collect();
        let mut trace = Trace::new(protocol.evaluations(problem), protocol.checkpoints, targets);
        // The noise must not repeat the algorithm's own random numbers.
        let mut evaluator = problem.evaluator(!seed);
        let (mut generations, mut members, mut stop_reason) = (0, None, None);
        let engine = Engine::builder().seed(seed).observe(|progress| {
            (generations, stop_reason) = (progress.generations(), progress.stop_reason());
            members = progress.population().map(|population| population.len());
        });
        let outcome = protocol.start(engine, algorithm, problem)?.run(|point| {
            let error = evaluator.error(point);
            trace.record(error);
            error
        });
        let point = match outcome {
            Err(Error::NoValidPoint { .. }) => None,
            outcome => Some(outcome?.point().to_vec()),
        };
        let stop_reason = stop_reason.unwrap_or(StopReason::Error);
        let solved_at = goal.and_then(|goal| trace.hit(goal));
        Ok(Self { seed, point, generations, members, stop_reason, solved_at, trace })
    }

    /// The engine's seed. The problem's noise, if it has any, has the seed `!seed`.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The least error seen, however small; infinite if no point had a usable cost.
    pub fn error(&self) -> f64 {
        self.trace.best
    }

    /// The point with that error, if any point had a usable cost.
    pub fn point(&self) -> Option<&[f64]> {
        self.point.as_deref()
    }

    /// The evaluations made. A run finishes the batch in which it reaches its target.
    pub fn evaluations(&self) -> u64 {
        self.trace.evaluations
    }

    /// The generations completed, not counting the first population.
    pub fn generations(&self) -> u64 {
        self.generations
    }

    /// The size of the last population, if the algorithm had one at the end.
    pub fn members(&self) -> Option<usize> {
        self.members
    }

    /// Why the run ended.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// The number, from 1, of the evaluation that first reached the experiment's
    /// [target](crate::Experiment::target), or without one its
    /// [tolerance](crate::Experiment::tolerance).
    pub fn solved_at(&self) -> Option<u64> {
        self.solved_at
    }

    /// The number, from 1, of the evaluation that first reached `target`. It is `None` if none did,
    /// or if `target` is not on the [ladder](crate::Experiment::ladder).
    pub fn hitting_time(&self, target: f64) -> Option<u64> {
        self.trace.hit(target)
    }

    /// The least error so far after the first evaluation, at each
    /// [checkpoint](crate::Experiment::checkpoints) and after the last, as `(evaluations, error)`.
    pub fn curve(&self) -> impl Iterator<Item = (u64, f64)> + '_ {
        self.trace.moments().map(|moment| (moment, self.error_at(moment)))
    }

    /// The error at the last point of the [curve](Self::curve) that is not later than `evaluations`.
    pub fn error_at(&self, evaluations: u64) -> f64 {
        self.trace.best_at(evaluations)
    }
}
