use std::time::Duration;

use diffevo::Run;
use diffevo::engine::Fitness;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A line on the error output, drawn only if that is a terminal and cleared when dropped.
pub(super) struct Progress {
    bar: ProgressBar,
    sign: f64,
    /// With its cost multiplied by `sign`.
    best: Fitness,
}

impl Progress {
    pub(super) fn new(run: &Run<'_>, budget: Option<u64>, maximize: bool) -> Self {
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
        let progress = Self { bar, sign, best: Fitness::new(sign * replayed.unwrap_or(f64::NAN)) };
        progress.describe(0);
        progress
    }

    pub(super) fn record(&mut self, fitness: Fitness, failures: u64) {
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
