//! An objective that is another program. `docs/cli.md` describes what it is given and must print.

mod answer;
mod arguments;
mod failure;
mod once;
mod process;
mod tail;
mod watch;
mod worker;

use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fmt, io};

use answer::Reading;
use arguments::Arguments;
use de_core::Cancellation;
use de_text::number::Mark;
use failure::Failure;
use watch::Watch;
use worker::Worker;

use crate::{Outcome, Variable};

/// A program in any language that prints the cost of a point.
///
/// It runs with no shell, in a process group of its own that is ended with it. Any number of
/// threads may evaluate at once.
///
/// ```no_run
/// use de_evaluate::{Program, Variable};
///
/// let variables = [Variable::real("x", -5.0, 5.0), Variable::integer("n", 1.0, 8.0)];
/// let program = Program::for_each_point(["python3", "sim.py", "{x}", "{n}"], &variables)?;
/// let outcome = program.evaluate(&[0.5, 3.0])?;
/// # Ok::<(), de_evaluate::ProgramError>(())
/// ```
#[must_use]
pub struct Program {
    arguments: Arguments,
    /// The workers that wait for a point, if the program is persistent.
    idle: Option<Mutex<Vec<Worker>>>,
    reading: Reading,
    timeout: Option<Duration>,
    cancellation: Cancellation,
}

/// Why a [`Program`] cannot serve as an objective at all. One that merely crashes, hangs or prints
/// no number gives a failed [`Outcome`] instead.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ProgramError(String);

impl Program {
    /// Starts `command` once for each point, and reads the last line of its output.
    ///
    /// In the arguments, `{name}` stands for the value of that variable. An argument that is just
    /// `{x}` becomes one for each of the variables `x1`, `x2` and so on, and `{*}` one for each
    /// variable. If there is no such placeholder, `{*}` is appended. Other braces are left alone.
    ///
    /// # Errors
    /// If the command is empty, or has placeholders for some variables but not for all.
    pub fn for_each_point(
        command: impl IntoIterator<Item = impl Into<OsString>>,
        variables: &[Variable],
    ) -> Result<Self, ProgramError> {
        let arguments = Arguments::new(command.into_iter().map(Into::into), variables)?;
        Ok(Self::new(arguments.passing_every_variable()?, None))
    }

    /// Starts `command` once for each thread that evaluates, and again after a failure. For each
    /// point it is sent a line of values separated by spaces, and must answer with one line.
    ///
    /// # Errors
    /// If the command is empty, or has a placeholder.
    pub fn persistent(
        command: impl IntoIterator<Item = impl Into<OsString>>,
        variables: &[Variable],
    ) -> Result<Self, ProgramError> {
        let arguments = Arguments::new(command.into_iter().map(Into::into), variables)?;
        Ok(Self::new(arguments.passing_no_variable()?, Some(Mutex::default())))
    }

    fn new(arguments: Arguments, idle: Option<Mutex<Vec<Worker>>>) -> Self {
        let reading = Reading { constraints: 0, mark: Mark::Unknown };
        Self { arguments, idle, reading, timeout: None, cancellation: Cancellation::new() }
    }

    /// Expects `count` values after the cost, each of which is satisfied at 0 or less.
    pub fn constraints(mut self, count: usize) -> Self {
        self.reading.constraints = count;
        self
    }

    /// Takes every comma in the output for a decimal mark, even in `1,234`.
    pub fn decimal_comma(mut self) -> Self {
        self.reading.mark = Mark::Comma;
        self
    }

    /// Ends an evaluation that takes longer than this, as a failure.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Ends the running evaluations once `cancellation` is thrown, as abandoned.
    pub fn cancel_on(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = cancellation;
        self
    }

    /// Has the program evaluate `point`. The note of a failure gives its cause on the first line,
    /// and then the end of the program's error output.
    ///
    /// # Errors
    /// If the program cannot be started, a persistent one has printed more lines than it was sent,
    /// or `point` does not have a value for each variable.
    pub fn evaluate(&self, point: &[f64]) -> Result<Outcome, ProgramError> {
        let values = self.arguments.values(point)?;
        let watch = Watch::new(self.timeout, &self.cancellation);
        let outcome = match &self.idle {
            None => once::evaluate(self.arguments.command(&values), self.reading, &watch)?,
            Some(idle) => self.ask_a_worker(idle, &values.join(" "), &watch)?,
        };
        Ok(outcome.unwrap_or_else(Failure::into_outcome))
    }

    fn ask_a_worker(
        &self,
        idle: &Mutex<Vec<Worker>>,
        question: &str,
        watch: &Watch<'_>,
    ) -> Result<Result<Outcome, Failure>, ProgramError> {
        let mut waiting = lock(idle).pop();
        loop {
            let is_fresh = waiting.is_none();
            let mut worker =
                waiting.take().map_or_else(|| Worker::start(self.arguments.command(&[])), Ok)?;
            let outcome = worker.ask(question, self.reading, watch)?;
            match &outcome {
                Ok(_) => lock(idle).push(worker),
                // It had retired after its last answer, so this point has not been tried.
                Err(failure) if failure.is_clean_exit() && !is_fresh => continue,
                Err(_) => {}
            }
            return Ok(outcome);
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        if let Some(idle) = &self.idle {
            worker::dismiss(&mut lock(idle));
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Program").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

impl ProgramError {
    fn no_thread(cause: io::Error) -> Self {
        Self(format!("cannot start a thread to talk to the program: {cause}"))
    }
}

/// Nothing here is left half changed by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
