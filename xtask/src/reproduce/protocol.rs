use std::io::{IsTerminal, stderr};
use std::time::Instant;

use de_experiment::Experiment;

/// How many runs to make, and the clock by which progress is shown.
pub(super) struct Protocol {
    full: bool,
    start: Instant,
}

impl Protocol {
    pub(super) fn new(full: bool) -> Self {
        Self { full, start: Instant::now() }
    }

    pub(super) fn runs(&self, quick: usize, full: usize) -> usize {
        if self.full { full } else { quick }
    }

    pub(super) fn description(&self) -> &'static str {
        if self.full {
            "Full protocol: every figure rests on at least as many runs as in its paper."
        } else {
            "Quick protocol: the long experiments have fewer runs than in their papers, so small \
             disagreements can pass unseen, and a mean that rests on a few unlucky runs can fail. Each \
             table says how many runs it has. --full makes them all."
        }
    }

    /// An experiment whose progress shows under `title`: as a bar in a terminal, else as a line.
    pub(super) fn experiment<'a>(&self, title: impl Into<String>) -> Experiment<'a> {
        let title = title.into();
        if !stderr().is_terminal() {
            eprintln!("[{:4} s] {title}", self.start.elapsed().as_secs());
        }
        Experiment::new().title(title)
    }
}
