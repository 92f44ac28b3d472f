use std::io;
use std::path::PathBuf;

use crate::Results;

/// Why an experiment could not run, or its results could not be found or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The experiment has no algorithm, or no problem.
    #[error("the experiment has no {what}: add one with .{what}(..)")]
    #[non_exhaustive]
    Missing {
        /// `"algorithm"` or `"problem"`.
        what: &'static str,
    },
    /// Two algorithms, or two problems of one dimension, could not be told apart in a table.
    #[error("the {what} {name:?} is listed twice: each needs a name of its own")]
    #[non_exhaustive]
    Duplicate {
        /// `"algorithm"` or `"problem"`.
        what: &'static str,
        /// The name that they share.
        name: String,
    },
    /// A setting of the experiment has a value that cannot work.
    #[error(transparent)]
    Setting(de_core::Error),
    /// An algorithm refused its settings or a problem.
    #[error("{algorithm:?} cannot start on {problem:?}: {cause}")]
    #[non_exhaustive]
    Start {
        /// The algorithm's name.
        algorithm: String,
        /// The problem's name.
        problem: String,
        /// The refusal.
        cause: Box<de_core::Error>,
    },
    /// An algorithm or a problem panicked during a run.
    #[error("the run of {algorithm:?} on {problem:?} with seed {seed} panicked: {message}")]
    #[non_exhaustive]
    Panicked {
        /// The algorithm's name.
        algorithm: String,
        /// The problem's name.
        problem: String,
        /// The seed that repeats the run.
        seed: u64,
        /// The message of the panic.
        message: String,
    },
    /// The threads could not be started.
    #[error("cannot start {threads} threads: {cause}")]
    #[non_exhaustive]
    Threads {
        /// How many were asked for.
        threads: usize,
        /// What the system said.
        cause: io::Error,
    },
    /// Results were asked for an algorithm or a problem that took no part.
    #[error("the results have no {what} {name:?}, only {known:?}")]
    #[non_exhaustive]
    Unknown {
        /// `"algorithm"` or `"problem"`.
        what: &'static str,
        /// The name asked for.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// A file or its folder could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The runs are done, but their files could not be written.
    #[error("the experiment ran, but {cause}")]
    #[non_exhaustive]
    Unsaved {
        /// The results, to be saved elsewhere.
        results: Box<Results>,
        /// The [`Write`](Self::Write) error.
        cause: Box<Error>,
    },
}
