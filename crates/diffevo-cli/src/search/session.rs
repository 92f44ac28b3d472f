use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{anyhow, bail};
use de_evaluate::{Program, Variable, read_points};
use diffevo::{Error, Journal, Run, Search, Solution};

use super::failures::Failures;
use super::progress::Progress;
use super::signals::Signals;
use super::{Options, summary, variables};
use crate::console;

const RETRY: &str =
    "\nThe journal counts them as spent; delete their rows to have them tried again.";

/// One search, from the options to the printed result.
pub(super) struct Session<'a> {
    options: &'a Options,
    maximize: bool,
    variables: Vec<Variable>,
    signals: Signals,
    failures: Mutex<Failures>,
}

impl<'a> Session<'a> {
    pub(super) fn new(options: &'a Options, maximize: bool) -> anyhow::Result<Self> {
        Ok(Self {
            options,
            maximize,
            variables: variables::gather(&options.variables)?,
            signals: Signals::default(),
            failures: Mutex::new(Failures::new(options.give_up_after)),
        })
    }

    pub(super) fn program(&self) -> anyhow::Result<Program> {
        let Options { ref command, persistent, constraints, decimal_comma, timeout, .. } =
            *self.options;
        let mut program = if persistent {
            Program::persistent(command, &self.variables)?
        } else {
            Program::for_each_point(command, &self.variables)?
        };
        if let Some(timeout) = timeout {
            program = program.timeout(timeout);
        }
        if decimal_comma {
            program = program.decimal_comma();
        }
        Ok(program.constraints(constraints.into()).cancel_on(self.signals.cancellation()))
    }

    /// From now on Ctrl-C cancels the search, in place of ending the process.
    pub(super) fn listen(&self) -> Result<(), Error> {
        let fault = |cause| Error::environment(format!("cannot listen for Ctrl-C: {cause}"), None);
        self.signals.listen().map_err(fault)
    }

    /// Opens the journal and replays it.
    pub(super) fn start(&self) -> Result<Run<'_>, Error> {
        let search = self.search()?;
        self.listen()?;
        let run = if self.maximize { search.start_maximizing()? } else { search.start()? };
        run.notes().iter().for_each(|note| console::remark("note", note));
        if run.notes().is_empty() && run.evaluations() > 0 {
            console::remark(
                "note",
                format_args!("resumed after the journal's {} evaluations", run.evaluations()),
            );
        }
        let mut progress = Progress::new(&run, self.options.budget, self.maximize);
        if self.options.persistent {
            progress.remind_to_flush_unless_answered();
        }
        Ok(run.watch(move |finished| {
            let mut failures = self.failures();
            failures.record(finished);
            progress.record(finished.fitness, failures.count());
            if failures.is_hopeless() {
                self.signals.cancellation().cancel();
            }
        }))
    }

    /// Prints the best point, also if an error ended the search.
    pub(super) fn conclude(&self, result: Result<Solution, Error>) -> anyhow::Result<ExitCode> {
        let failures = self.failures();
        let details = failures.details().map(|details| format!("\n{details}")).unwrap_or_default();
        if let Some(best) = result.as_ref().map_or_else(Error::best, Some) {
            failures.summary().inspect(|summary| console::remark("warning", summary));
            console::print(&if self.options.json {
                summary::json(best, &self.variables, self.options.constraints > 0)
            } else {
                summary::text(best, &self.variables, self.maximize)
            })?;
        }
        if failures.is_hopeless() {
            let count = self.options.give_up_after;
            let retry = self.options.journal.as_ref().map_or("", |_| RETRY);
            bail!(
                "the first {count} evaluations all failed (see --give-up-after).{details}{retry}"
            );
        }
        match (result, self.signals.exit_code()) {
            (Ok(_), code) => Ok(code.unwrap_or(ExitCode::SUCCESS)),
            (Err(Error::NoValidPoint { .. }), Some(code)) => {
                console::remark(
                    "note",
                    format_args!("cancelled before any evaluation gave a cost.{details}"),
                );
                Ok(code)
            }
            (Err(error @ Error::NoValidPoint { .. }), None) => bail!("{error}.{details}"),
            (Err(Error::Objective { cause, .. }), _) => Err(anyhow!(cause)),
            (Err(error), _) => Err(error.into()),
        }
    }

    fn search(&self) -> Result<Search<'_>, Error> {
        let Self { options, variables, .. } = self;
        let integers = (0..variables.len()).filter(|&index| variables[index].is_integer);
        let mut search =
            Search::new(variables.iter().map(|variable| (variable.low, variable.high)))
                .integers(integers)
                .cancel_on(self.signals.cancellation());
        search = with(search, options.algorithm, Search::algorithm);
        search = with(search, options.seed, Search::seed);
        search = with(search, options.budget, Search::budget);
        search = with(search, options.target, Search::target);
        search = with(search, options.time_limit, Search::time_limit);
        if let Some(path) = &options.journal {
            let journal = Journal::new(path).names(variables.iter().map(|variable| &variable.name));
            search = search.journal(journal.constraints(options.constraints.into()));
        }
        if let Some(path) = &options.start_from {
            let points = read_points(path, variables)?;
            if let Some(budget) = options.budget.filter(|&budget| budget < points.len() as u64) {
                let message =
                    format!("the budget covers {budget} of the {} starting points", points.len());
                console::remark("warning", message);
            }
            search = points.iter().fold(search, |search, point| search.start_from(point));
        }
        Ok(search)
    }

    fn failures(&self) -> MutexGuard<'_, Failures> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn with<'a, V>(
    search: Search<'a>,
    value: Option<V>,
    set: fn(Search<'a>, V) -> Search<'a>,
) -> Search<'a> {
    match value {
        Some(value) => set(search, value),
        None => search,
    }
}
