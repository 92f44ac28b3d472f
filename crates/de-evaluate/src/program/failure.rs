use std::process::ExitStatus;
use std::time::Duration;

use de_text::excerpt;

use super::process::GRACE;
use super::tail::Tail;
use crate::Outcome;

/// The most lines of error output that a failure's note shows.
const ERROR_LINES: usize = 20;

/// Why an evaluation gave no answer.
pub(super) enum Cause {
    Cancelled,
    Timeout(Duration),
    Exit(ExitStatus),
    /// What was wrong with the output.
    Output(String),
}

pub(super) struct Failure {
    cause: Cause,
    /// The last lines of the program's error output.
    errors: Vec<String>,
}

impl Failure {
    /// For a program that has been ended.
    pub(super) fn new(cause: Cause, errors: &Tail) -> Self {
        errors.ends_within(GRACE);
        Self { cause, errors: errors.lines().unwrap_or_default() }
    }

    pub(super) fn is_clean_exit(&self) -> bool {
        matches!(self.cause, Cause::Exit(status) if status.success())
    }

    pub(super) fn into_outcome(self) -> Outcome {
        let mut note = match self.cause {
            Cause::Cancelled => return Outcome::abandoned(),
            Cause::Timeout(limit) => format!("it gave no answer within the timeout of {limit:?}"),
            Cause::Exit(status) if status.success() => "it ended without printing a cost".into(),
            Cause::Exit(status) => match status.code() {
                Some(code) => format!("it exited with status {code}"),
                None => {
                    format!("it was ended by {}", status.to_string().replace("signal:", "signal"))
                }
            },
            Cause::Output(why) => why,
        };
        if let Some(last) = self.errors.last() {
            note.extend([" (", &excerpt(last, 120), ")"]);
        }
        for line in &self.errors[self.errors.len().saturating_sub(ERROR_LINES)..] {
            let indent = line.chars().take_while(|&c| c == ' ').take(40).count();
            note.extend(["\n", &line[..indent], &excerpt(line, 300)]);
        }
        Outcome::failed(note)
    }
}
