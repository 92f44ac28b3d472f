//! One search, from opening the journal to the printed result.

use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::{anyhow, bail};
use de_evaluate::Records;
use diffevo::{Error, Journal, Outcome, Run, Solution, StopReason};

use super::failures::{Failures, explain};
use super::folders::{Folders, Keeper, Kept};
use super::objective::{Objective, Postscript};
use super::outage::{Numbered, Outage, has_worked, verdict};
use super::problem::Problem;
use super::progress::Progress;
use super::signals::Signals;
use super::summary::Summary;
use crate::console;

/// The default of `--give-up-after`.
const PATIENCE: u64 = 10;

pub(super) struct Session<'a> {
    problem: &'a Problem<'a>,
    objective: &'a Objective<'a>,
    signals: &'a Signals,
    state: Mutex<State<'a>>,
}

/// What is learnt as evaluations finish.
struct State<'a> {
    failures: Failures,
    outage: Outage,
    keeper: Option<Keeper<'a>>,
    /// The notes that the user has seen.
    shown: Vec<String>,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        objective: &'a Objective<'a>,
        folders: Option<&'a Folders>,
        signals: &'a Signals,
    ) -> Self {
        let state = State {
            failures: Failures::default(),
            outage: Outage::new(problem.options.give_up_after.unwrap_or(PATIENCE)),
            keeper: folders.map(|folders| Keeper::new(folders, problem.maximize)),
            shown: Vec::new(),
        };
        Self { problem, objective, signals, state: Mutex::new(state) }
    }

    /// Takes up the journal, and watches the run that follows.
    pub(super) fn start(&self) -> Result<Run<'_>, Error> {
        let (options, run) = (self.problem.options, self.resume()?);
        run.notes().iter().for_each(|note| console::remark("note", note));
        if run.evaluations() > 0 && !run.notes().iter().any(|note| note.starts_with("continued")) {
            let count = run.evaluations();
            console::remark(
                "note",
                format_args!("resumed after the journal's {count} evaluations"),
            );
        }
        let mut state = self.state();
        state.shown = run.notes().to_vec();
        // A resumed search may start in a bad region. If a point has worked before, running it
        // again is a better test than counting the first failures.
        let trial = if state.outage.witness().is_some() { 0 } else { PATIENCE };
        state.failures = Failures::new(options.give_up_after.unwrap_or(trial), run.failures());

        let mut progress = Progress::new(&run, options, self.problem.maximize);
        Ok(run.watch(move |finished| {
            let (note, Postscript { duration, folder }) = Postscript::split(finished.note);
            let State { failures, outage, keeper, .. } = &mut *self.state();
            failures.record(finished, note);
            let has_worked = has_worked(finished.fitness, finished.values);
            outage.record(finished.number, finished.point, has_worked, duration);
            if let Some((keeper, name)) = keeper.as_mut().zip(folder) {
                keeper.record(name, finished.number, finished.point, finished.fitness);
            }
            progress.record(finished, failures.total());
            if failures.hopeless().is_some() {
                self.signals.cancellation().cancel();
            }
        }))
    }

    /// Starts the run. A journal that ends in many failures may have been cut off in an outage.
    fn resume(&self) -> Result<Run<'_>, Error> {
        let starting_points = self.problem.starting_points()?;
        self.signals.listen()?;
        let start = || self.problem.start(&starting_points, self.signals.cancellation());
        let run = start()?;
        let Some(path) = &self.problem.options.journal else { return Ok(run) };
        let (records, has_ended) = (Records::read(path)?, run.progress().stop_reason().is_some());
        self.state().keeper.iter_mut().for_each(|keeper| keeper.adopt(&records));
        let Some((first, point)) = self.state().outage.resume(&records, has_ended) else {
            return Ok(run);
        };
        let fault = |cause| Error::objective(cause, None);
        if verdict(&self.objective.retry(first, &point).map_err(fault)?) != Some(true) {
            let witness = self.state().outage.witness().cloned();
            self.check(witness).map_err(fault)?;
            return Ok(run);
        }
        drop(run);
        let (count, mut state) = (Journal::new(path).refund(first)?, self.state());
        state.keeper.iter_mut().for_each(|keeper| keeper.forget_failures_from(first));
        state.outage.resume(&Records::read(path)?, false);
        let message =
            format!("evaluation {first} works now, so the last {count} failures are refunded");
        console::remark("note", message);
        start()
    }

    /// Evaluates a point, unless an outage makes that useless.
    pub(super) fn evaluate(&self, number: u64, point: &[f64]) -> anyhow::Result<Outcome> {
        self.check_for_outage(false)?;
        if self.state().outage.confirmed().is_some() {
            bail!("a point that had worked has failed");
        }
        self.objective.evaluate(number, point)
    }

    fn check_for_outage(&self, has_ended: bool) -> anyhow::Result<()> {
        let witness = self.state().outage.due_check(has_ended);
        self.check(witness)
    }

    /// Finds out whether a point that has worked still does.
    fn check(&self, witness: Option<Numbered>) -> anyhow::Result<()> {
        let Some((number, point)) = witness else { return Ok(()) };
        let (start, attempts) = (Instant::now(), self.state().outage.attempts());
        for attempt in 1..=attempts {
            let outcome = self.objective.retry(number, &point)?;
            if attempt == attempts || verdict(&outcome) != Some(false) {
                self.state().outage.checked(start, &outcome);
                break;
            }
        }
        Ok(())
    }

    /// Prints the best point, also if an error ended the search.
    pub(super) fn conclude(&self, result: Result<Solution, Error>) -> anyhow::Result<ExitCode> {
        let is_over = |best: &Solution| !matches!(best.stop_reason(), StopReason::Cancelled);
        let checked =
            if result.as_ref().is_ok_and(is_over) { self.check_for_outage(true) } else { Ok(()) };
        let State { failures, outage, keeper, shown } = &mut *self.state();
        let best = result.as_ref().map_or_else(Error::best, Some);
        let stop = outage.confirmed().map(|note| self.refund(outage, note, keeper.as_mut()));
        let kept = keeper.as_mut().map(|it| it.finish(best.map(Solution::point)));
        let kept: Kept = kept.unwrap_or_default();
        kept.trouble.iter().for_each(|trouble| console::remark("warning", trouble));
        if let Some(best) = best {
            failures.summary().inspect(|summary| console::remark("warning", summary));
            best.advice().inspect(|advice| console::remark("note", advice));
            let summary =
                Summary { problem: self.problem, best, failures: failures.total(), kept: &kept };
            console::print(&if self.problem.options.json {
                summary.json()
            } else {
                summary.text(shown)
            })?;
        }
        let details = failures.details(&kept.failures);
        if let Some(message) = stop {
            bail!(message);
        } else if let Some(count) = failures.hopeless() {
            let retry = "\nOnce the program works, the same command tries them again.";
            let retry = self.problem.options.journal.as_ref().map_or("", |_| retry);
            bail!(
                "the first {count} evaluations all failed (see --give-up-after).{details}{retry}"
            );
        }
        match (result, self.signals.exit_code()) {
            (Ok(_), code) => checked.map(|()| code.unwrap_or(ExitCode::SUCCESS)),
            (Err(Error::NoValidPoint { .. }), Some(code)) => {
                let message = format!("cancelled before any evaluation gave a cost.{details}");
                console::remark("note", message);
                Ok(code)
            }
            (Err(error @ Error::NoValidPoint { .. }), None) => bail!("{error}.{details}"),
            (Err(Error::Objective { cause, .. }), _) => Err(anyhow!(cause)),
            (Err(error), _) => Err(error.into()),
        }
    }

    /// Takes the failures of an outage out of the journal, and gives the message for the user.
    fn refund(&self, outage: &Outage, note: &str, keeper: Option<&mut Keeper<'_>>) -> String {
        let message = format!(
            "the latest evaluations all failed, and a point that had worked fails too, so this is \
             an outage (see --give-up-after).\nThat point failed because {}",
            explain(note)
        );
        let Some(path) = &self.problem.options.journal else {
            return format!(
                "{message}\nWith a --journal, a search can be resumed after an outage."
            );
        };
        let refunded = outage.first_suspect().map(|first| {
            keeper.into_iter().for_each(|keeper| keeper.forget_failures_from(first));
            Journal::new(path).refund(first)
        });
        let refund = match refunded {
            Some(Ok(count)) => format!(", with {count} failures refunded"),
            Some(Err(cause)) => format!(". The failures are not refunded yet: {cause}"),
            None => String::new(),
        };
        format!("{message}\nOnce the program works again, the same command resumes{refund}.")
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
