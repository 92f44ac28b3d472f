//! How long an answer is held back, in case a request to end the whole job caused it.
//!
//! A batch system signals the processes of a job one after another. A program that is signalled
//! first may print a made-up cost and exit before this process has heard anything.

use std::time::Duration;

use de_core::Fitness;

/// How long after the program this process may get the same request to end.
pub(crate) const SIGNAL_LAG: Duration = Duration::from_millis(200);
/// The least wait after an answer that is unlike the earlier ones.
const SHORTEST_DOUBT: Duration = Duration::from_millis(50);
/// A shorter sleep would take far longer than was asked.
const SHORTEST_SLEEP: Duration = Duration::from_micros(50);

/// What a program has answered so far.
#[derive(Default)]
pub(crate) struct History {
    /// The least and the greatest finite cost.
    costs: Option<(f64, f64)>,
    has_failed: bool,
}

impl History {
    /// Records an answer that took `duration`. A usual one waits for a fiftieth of that, so that
    /// quick programs stay quick.
    pub(crate) fn wait_after(&mut self, fitness: Fitness, duration: Duration) -> Duration {
        let wait =
            if self.is_surprise(fitness) { duration.max(SHORTEST_DOUBT) } else { duration / 50 };
        if wait < SHORTEST_SLEEP { Duration::ZERO } else { wait.min(SIGNAL_LAG) }
    }

    fn is_surprise(&mut self, fitness: Fitness) -> bool {
        let cost = fitness.cost();
        if !cost.is_finite() {
            return !std::mem::replace(&mut self.has_failed, true);
        }
        let (low, high) = self.costs.unwrap_or((cost, cost));
        let is_first = self.costs.replace((low.min(cost), high.max(cost))).is_none();
        is_first || cost < low - (high - low) || cost > high + (high - low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_costs_and_the_first_failure_wait_longer() {
        let (mut history, quick) = (History::default(), Duration::from_millis(1));
        let costs = [5.0, 9.0, 7.0, 2.0, -999.0, 3.0, f64::NAN, f64::NAN, 1e10];
        let waits = costs.map(|cost| history.wait_after(cost.into(), quick) >= SHORTEST_DOUBT);
        assert_eq!(waits, [true, true, false, false, true, false, true, false, true]);
        assert_eq!(history.wait_after(4.0.into(), Duration::from_secs(60)), SIGNAL_LAG);
    }
}
