//! How busy the threads, jobs or ranks of a run are.

use std::time::{Duration, Instant};

/// Fewer workers than this are not worth a word.
const MANY_WORKERS: usize = 4;
const LOW_SHARE: f64 = 0.5;
/// A shorter evaluation takes little longer than waking a thread, so more of them at once gain
/// nothing.
const SHORT_EVALUATION: Duration = Duration::from_micros(100);

pub(super) struct Load {
    workers: usize,
    start: Instant,
    latest: Instant,
    /// The seconds that all evaluations together had taken at the latest change.
    busy: f64,
    finished: u64,
}

impl Load {
    #[cfg(any(feature = "mpi", feature = "threads", test))]
    pub(super) fn new(workers: usize, now: Instant) -> Self {
        Self { workers, start: now, latest: now, busy: 0.0, finished: 0 }
    }

    /// Hears that `running` evaluations have been under way since the last call.
    pub(super) fn advance(&mut self, running: usize, now: Instant) {
        self.busy += running as f64 * (now - self.latest).as_secs_f64();
        self.latest = now;
    }

    pub(super) fn count_finished(&mut self) {
        self.finished += 1;
    }

    /// The share of the workers' time that went into evaluations.
    pub(super) fn share(&self) -> Option<f64> {
        let available = self.workers as f64 * (self.latest - self.start).as_secs_f64();
        (available > 0.0).then(|| (self.busy / available).min(1.0))
    }

    /// What to tell a user whose search planned for only `planned` evaluations at once.
    pub(super) fn advice(&self, planned: usize) -> Option<String> {
        let Self { workers, busy, finished, .. } = *self;
        let could_gain = workers >= MANY_WORKERS
            && planned < workers
            && finished >= workers as u64
            && busy >= finished as f64 * SHORT_EVALUATION.as_secs_f64();
        let share = self.share().filter(|&share| could_gain && share < LOW_SHARE)?;
        Some(format!(
            "{workers} evaluations could run at once, but {:.1} did on average: with the setting \
             `workers` (--workers {workers}), the default algorithm plans for that many",
            share * workers as f64
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight workers, of which `running` are busy for ten rounds of `round` each.
    fn load(running: usize, round: Duration) -> Load {
        let start = Instant::now();
        let mut load = Load::new(8, start);
        for rounds in 1..=10 {
            load.advance(running, start + rounds * round);
            (0..running).for_each(|_| load.count_finished());
        }
        load
    }

    #[test]
    fn advice_is_for_dear_evaluations_on_idle_workers_that_were_not_planned_for() {
        let second = Duration::from_secs(1);
        assert_eq!(load(2, second).share(), Some(0.25));
        let advice = load(2, second).advice(1).unwrap();
        assert!(advice.contains("2.0 did") && advice.contains("--workers 8"), "{advice}");
        assert_eq!(load(2, second).advice(8), None);
        assert_eq!(load(5, second).advice(1), None);
        assert_eq!(load(2, Duration::from_micros(5)).advice(1), None);
    }
}
