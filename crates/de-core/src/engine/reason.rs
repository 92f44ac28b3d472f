use std::fmt;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// Every evaluation of the budget is spent.
    Budget,
    /// The limit on generations is reached.
    Generations,
    /// A feasible point reached the target cost.
    Target,
    /// The time is up.
    Time,
    /// The best point did not improve for the given number of evaluations.
    Stagnation,
    /// The members' costs or coordinates came within the given spread.
    Converged,
    /// The caller ended the run.
    Cancelled,
    /// The caller's own stop rule held.
    Custom,
    /// The algorithm ended by itself, for the reason given.
    Finished(&'static str),
    /// An error ended the run.
    Error,
}

impl StopReason {
    /// One lower-case word for programs to read, such as `budget`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Budget => ("budget", "the budget is spent"),
            Self::Generations => ("generations", "the limit on generations is reached"),
            Self::Target => ("target", "the target is reached"),
            Self::Time => ("time", "the time is up"),
            Self::Stagnation => ("stagnation", "the best point stopped improving"),
            Self::Converged => ("converged", "the population converged"),
            Self::Cancelled => ("cancelled", "the search was cancelled"),
            Self::Custom => ("custom", "a custom stop rule held"),
            Self::Finished(why) => ("finished", why),
            Self::Error => ("error", "an error ended the search"),
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.words().1)
    }
}
