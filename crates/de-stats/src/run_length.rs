use crate::Error;
use crate::error::check_count;

/// How long one attempt at a target lasted, in steps of any kind, and whether it got there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunLength {
    steps: u64,
    success: bool,
}

impl RunLength {
    /// An attempt that reached its target at this step.
    pub fn success(steps: u64) -> Self {
        Self { steps, success: true }
    }

    /// An attempt that was given up after this many steps.
    pub fn failure(steps: u64) -> Self {
        Self { steps, success: false }
    }

    /// The steps spent, with or without success.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether the target was reached.
    pub fn is_success(&self) -> bool {
        self.success
    }
}

/// The empirical distribution of the lengths of attempts.
///
/// For a distribution over several targets, give one attempt for each pair of a run and a target.
///
/// ```
/// use de_stats::{RunLength, RunLengths};
///
/// let attempts = [RunLength::success(100), RunLength::failure(500), RunLength::success(300)];
/// let lengths = RunLengths::new(attempts)?;
/// assert_eq!(lengths.expected_running_time(), 450.0);
/// assert_eq!(lengths.share_within(100), 1.0 / 3.0);
/// # Ok::<(), de_stats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunLengths {
    /// Ascending.
    successes: Vec<u64>,
    attempts: usize,
    total_steps: u128,
}

impl RunLengths {
    /// The distribution of at least one attempt.
    pub fn new(attempts: impl IntoIterator<Item = RunLength>) -> Result<Self, Error> {
        let mut lengths = Self { successes: Vec::new(), attempts: 0, total_steps: 0 };
        for RunLength { steps, success } in attempts {
            lengths.successes.extend(success.then_some(steps));
            lengths.attempts += 1;
            lengths.total_steps += u128::from(steps);
        }
        check_count("attempts", lengths.attempts, 1)?;
        lengths.successes.sort_unstable();
        Ok(lengths)
    }

    /// The number of attempts.
    pub fn attempts(&self) -> usize {
        self.attempts
    }

    /// The lengths of the successful attempts, shortest first.
    pub fn successes(&self) -> &[u64] {
        &self.successes
    }

    /// The share of attempts that succeeded, from 0 to 1.
    pub fn success_rate(&self) -> f64 {
        self.share_within(u64::MAX)
    }

    /// The mean steps to a success if each failure is followed by a fresh attempt: all steps spent,
    /// divided by the number of successes. It is infinite if there are none.
    pub fn expected_running_time(&self) -> f64 {
        match self.successes.len() {
            0 => f64::INFINITY,
            successes => self.total_steps as f64 / successes as f64,
        }
    }

    /// The share of all attempts that succeeded in at most this many steps.
    pub fn share_within(&self, steps: u64) -> f64 {
        self.successes.partition_point(|&length| length <= steps) as f64 / self.attempts as f64
    }
}
