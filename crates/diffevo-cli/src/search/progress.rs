use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use de_evaluate::Finished;
use diffevo::Run;
use diffevo::engine::Fitness;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Options;
use crate::console;

/// How long workers may be silent at first before the user hears of the usual cause.
const SILENCE: Duration = Duration::from_secs(10);

/// A line on the error output, drawn only if that is a terminal and cleared when dropped.
pub(super) struct Progress {
    bar: ProgressBar,
    sign: f64,
    /// With its cost multiplied by `sign`.
    best: Fitness,
    /// Dropping it calls off the reminder to flush.
    reminder: Option<Sender<()>>,
}

impl Progress {
    pub(super) fn new(run: &Run<'_>, options: &Options, maximize: bool) -> Self {
        let budget = options.budget;
        let template = match budget {
            Some(_) => "{bar:24} {pos}/{len} in {elapsed}, about {eta} left  {wide_msg}",
            None => "{spinner} {pos} evaluations in {elapsed}  {wide_msg}",
        };
        let bar = ProgressBar::new(budget.unwrap_or(u64::MAX))
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear)
            .with_position(run.evaluations());
        bar.reset_eta();
        bar.enable_steady_tick(Duration::from_millis(200));
        let sign = if maximize { -1.0 } else { 1.0 };
        let replayed = run.progress().best_cost().filter(|_| run.progress().is_feasible());
        let best = Fitness::new(sign * replayed.unwrap_or(f64::NAN));
        let mut progress = Self { bar, sign, best, reminder: None };
        progress.describe(run.failures());
        if options.persistent {
            progress.remind_to_flush_unless_answered();
        }
        progress
    }

    /// A worker that buffers its output looks just like a slow one, for ever.
    fn remind_to_flush_unless_answered(&mut self) {
        let ((reminder, called_off), bar) = (channel(), self.bar.downgrade());
        self.reminder = Some(reminder);
        // The search can do without the reminder if there is no thread for it.
        let _ = thread::Builder::new().spawn(move || {
            if called_off.recv_timeout(SILENCE) == Err(RecvTimeoutError::Timeout)
                && let Some(bar) = bar.upgrade()
            {
                let message = format!(
                    "still waiting for a first cost after {SILENCE:?}: unless the program is that \
                     slow, check that it reads one line at a time and flushes each answer"
                );
                bar.suspend(|| console::remark("note", message));
            }
        });
    }

    pub(super) fn record(&mut self, finished: &Finished<'_>, failures: u64) {
        let fitness = finished.fitness;
        self.reminder.take_if(|_| !fitness.is_failed());
        self.best =
            self.best.min(Fitness::constrained(self.sign * fitness.cost(), fitness.violation()));
        self.bar.inc(1);
        self.describe(failures);
    }

    fn describe(&self, failures: u64) {
        let best = match self.best {
            best if best.is_feasible() => format!("best {:.6e}", self.sign * best.cost()),
            best if best.is_valid() => format!("infeasible by {:.2e}", best.violation()),
            _ => "no cost yet".to_owned(),
        };
        self.bar.set_message(if failures > 0 {
            format!("{best}, {failures} failed")
        } else {
            best
        });
    }
}
