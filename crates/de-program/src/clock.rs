//! Waiting, by a clock that stands still while this process is suspended.

use std::thread;
use std::time::{Duration, Instant};

/// How often a wait looks at what it cannot be woken by.
pub(crate) const TICK: Duration = Duration::from_millis(20);
/// A longer time between two readings means that this process was not running.
const LONGEST_GAP: Duration = Duration::from_millis(200);

/// Must be read about every [`TICK`]. No clock of the system leaves out the time after a SIGSTOP.
pub(crate) struct Stopwatch {
    read_at: Instant,
    elapsed: Duration,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        Self { read_at: Instant::now(), elapsed: Duration::ZERO }
    }

    pub(crate) fn elapsed(&mut self) -> Duration {
        self.elapsed_at(Instant::now())
    }

    fn elapsed_at(&mut self, now: Instant) -> Duration {
        let gap = now - self.read_at;
        self.read_at = now;
        self.elapsed += if gap > LONGEST_GAP { TICK } else { gap };
        self.elapsed
    }
}

/// Whether `condition` holds within `patience`. It is asked often at first, then every [`TICK`].
pub(crate) fn poll(patience: Duration, mut condition: impl FnMut() -> bool) -> bool {
    let mut stopwatch = Stopwatch::start();
    while !condition() {
        let elapsed = stopwatch.elapsed();
        if elapsed >= patience {
            return false;
        }
        thread::sleep((elapsed / 2).clamp(Duration::from_micros(20), TICK).min(patience - elapsed));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suspension_counts_as_one_tick() {
        let mut stopwatch = Stopwatch::start();
        let (start, hour) = (stopwatch.read_at, Duration::from_secs(3600));
        assert_eq!(stopwatch.elapsed_at(start + 2 * TICK), 2 * TICK);
        assert_eq!(stopwatch.elapsed_at(start + hour), 3 * TICK);
        assert_eq!(stopwatch.elapsed_at(start + hour + TICK), 4 * TICK);
    }
}
