use de_evaluate::Finished;

/// The evaluations of this process that failed.
#[derive(Debug, Default)]
pub(super) struct Failures {
    /// How many evaluations must fail from the start for the program to count as broken.
    trial: u64,
    failed_on_trial: u64,
    count: u64,
    finished: u64,
    /// The place and the note of the one that was asked for first.
    first: Option<(u64, String)>,
}

impl Failures {
    pub(super) fn new(trial: u64) -> Self {
        Self { trial, ..Self::default() }
    }

    pub(super) fn record(&mut self, finished: &Finished<'_>) {
        self.finished += 1;
        if !finished.fitness.is_failed() {
            return;
        }
        self.count += 1;
        // Crashes finish sooner than successes, so the order of asking is what counts.
        self.failed_on_trial += u64::from(finished.place < self.trial);
        if self.first.as_ref().is_none_or(|(place, _)| finished.place < *place) {
            self.first = Some((finished.place, finished.note.to_owned()));
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    pub(super) fn is_hopeless(&self) -> bool {
        self.trial > 0 && self.failed_on_trial == self.trial
    }

    /// One line, if any failed.
    pub(super) fn summary(&self) -> Option<String> {
        let cause = self.first.as_ref()?.1.lines().next()?;
        Some(format!(
            "{} of {} evaluations failed, the first because {cause}",
            self.count, self.finished
        ))
    }

    /// The cause of the first with the program's error output, if any failed.
    pub(super) fn details(&self) -> Option<String> {
        let mut lines = self.first.as_ref()?.1.lines();
        let mut text = format!("The first failed because {}.", lines.next()?);
        let output: String = lines.map(|line| format!("\n    {line}")).collect();
        if !output.is_empty() {
            text.extend([" The end of its error output:", &output]);
        }
        Some(text)
    }
}
