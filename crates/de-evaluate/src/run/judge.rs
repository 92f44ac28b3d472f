use de_core::{Fitness, Real};

use super::Constraints;
use crate::{Cause, Outcome};

type Violation<'a, T> = Box<dyn Fn(&[T]) -> f64 + Send + Sync + 'a>;

/// Completes what an objective gives with the constraints that are functions of the point. Any
/// number of threads can use it at once.
pub(crate) struct Judge<'a, T> {
    pub(super) constraints: Constraints<'a, T>,
    pub(super) violation: Option<Violation<'a, T>>,
}

/// What became of a point that was given out.
pub(crate) enum Verdict {
    Finished { fitness: Fitness, values: Vec<f64>, outcome: Outcome },
    Abandoned,
    Error(Cause),
}

impl<T: Real> Judge<'_, T> {
    pub(crate) fn judge(
        &self,
        point: &[T],
        result: Result<impl Into<Outcome>, impl Into<Cause>>,
    ) -> Verdict {
        match result {
            Ok(outcome) => self.judge_outcome(point, outcome.into()),
            Err(cause) => Verdict::Error(cause.into()),
        }
    }

    #[inline]
    pub(super) fn judge_outcome(&self, point: &[T], outcome: Outcome) -> Verdict {
        if let Err(error) = self.constraints.check(&outcome) {
            return Verdict::Error(error.into());
        }
        let Some((mut fitness, values)) = self.constraints.judge(point, &outcome) else {
            return Verdict::Abandoned;
        };
        if let Some(violation) = &self.violation {
            fitness = Fitness::constrained(fitness.cost(), fitness.violation() + violation(point));
        }
        Verdict::Finished { fitness, values, outcome }
    }
}
