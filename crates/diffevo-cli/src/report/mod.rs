//! `diffevo report`.

mod plots;
mod tables;

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use de_evaluate::{Record, Records};
use de_experiment::report::Page;
use diffevo::engine::Fitness;
use plots::Plots;

use crate::console;

const MOST_VARIABLE_PLOTS: usize = 60;

#[derive(Debug, Args)]
pub(crate) struct Options {
    /// The journal of a search, which may still be running
    journal: PathBuf,
    /// Where to write the page [default: beside the journal, ending in .html]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn run(Options { journal, output }: &Options) -> anyhow::Result<()> {
    let records = Records::read(journal)?;
    let output = output.clone().unwrap_or_else(|| journal.with_extension("html"));
    let is_journal = output.is_file() && Records::read(&output).is_ok();
    ensure!(!is_journal, "{} is a journal: choose another --output", output.display());
    let title = journal.file_name().unwrap_or_default().to_string_lossy();
    page(&title, &records).save(&output)?;
    console::print(&format!("{}\n", output.display()))
}

fn page(title: &str, records: &Records) -> Page {
    let mut page = Page::new(title);
    let improvements = improvements(records);
    let best = improvements.last();
    page.table(&tables::overview(records, best));
    if let Some(best) = best {
        if !best.fitness.is_feasible() {
            page.paragraph(
                "No point met every constraint. The best is the one that violates them least.",
            );
        }
        page.heading("Best point").table(&tables::point(records, best));
        let plots = Plots::new(records, best);
        page.heading("Convergence");
        if records.iter().any(|record| record.fitness.is_failed()) {
            let measure = measure(records);
            page.paragraph(format!("Failures have no {measure}, and are drawn beyond the worst."));
        }
        page.plot(&plots.convergence(&improvements)).plot(&plots.history());
        page.heading(format!("The {} against each variable", measure(records)));
        let count = records.variables().len();
        if count > MOST_VARIABLE_PLOTS {
            page.paragraph(format!(
                "These are the first {MOST_VARIABLE_PLOTS} of {count} variables."
            ));
        }
        for variable in 0..count.min(MOST_VARIABLE_PLOTS) {
            page.plot(&plots.against(variable));
        }
    } else {
        page.paragraph(format!("No evaluation has given a finite {}.", measure(records)));
    }
    page.heading("Failures");
    match tables::failures(records) {
        Some(table) => page.table(&table),
        None => page.paragraph("No evaluation failed."),
    };
    page
}

/// What the program prints.
fn measure(records: &Records) -> &'static str {
    if records.is_maximizing() { "value" } else { "cost" }
}

/// The evaluations that were better than all before them.
fn improvements(records: &Records) -> Vec<Record<'_>> {
    let (sign, mut best) = (if records.is_maximizing() { -1.0 } else { 1.0 }, Fitness::FAILED);
    let improves = |record: &Record<'_>| {
        let fitness =
            Fitness::constrained(sign * record.fitness.cost(), record.fitness.violation());
        let improves = fitness.is_valid() && fitness < best;
        best = best.min(fitness);
        improves
    };
    records.iter().filter(improves).collect()
}
