use std::cmp::Reverse;
use std::collections::HashMap;

use de_evaluate::{Record, Records, Variable};
use de_experiment::report::{Cell, Table};

use super::measure;
use crate::console::exact;

const MOST_CAUSES: usize = 25;
const MOST_COORDINATES: usize = 6;

fn number(value: f64, is_integer: bool) -> Cell {
    Cell::number(value, exact(value, is_integer))
}

pub(super) fn overview(records: &Records, best: Option<&Record<'_>>) -> Table {
    let count = |holds: fn(&Record<'_>) -> bool| Cell::from(records.iter().filter(holds).count());
    let extreme = if records.is_maximizing() { "greatest" } else { "least" };
    let title = format!("{extreme} {}", measure(records));
    let mut table = Table::new([&title, "found at", "evaluations", "failed", "infeasible", "seed"]);
    table.row([
        Cell::from(best.map(|best| number(best.fitness.cost(), false).strong())),
        best.map(|best| best.number).into(),
        records.iter().len().into(),
        count(|record| record.fitness.is_failed()),
        count(|record| record.fitness.violation() > 0.0),
        records.seed().into(),
    ]);
    table
}

pub(super) fn point(records: &Records, best: &Record<'_>) -> Table {
    let mut table = Table::new(["variable", "value", "low", "high", ""]);
    for (&Variable { ref name, low, high, is_integer, .. }, &value) in
        records.variables().iter().zip(best.point)
    {
        let remark = match (value == low, value == high) {
            (true, true) => "fixed",
            (false, false) => "",
            _ => "at a bound",
        };
        let [value, low, high] = [value, low, high].map(|value| number(value, is_integer));
        table.row([name.into(), value.strong(), low, high, Cell::from(remark).muted()]);
    }
    table
}

/// The failures by cause, the commonest first; `None` if there is none.
pub(super) fn failures(records: &Records) -> Option<Table> {
    let mut causes = HashMap::new();
    for record in records.iter().filter(|record| record.fitness.is_failed()) {
        // Messages that differ only in their numbers have one cause, unless it is the exit status.
        let (what, detail) = record.note.split_once(['(', '`']).unwrap_or((record.note, ""));
        let detail = detail.replace(|c: char| c.is_ascii_digit() || "+-.e".contains(c), "");
        causes.entry((what, detail)).or_insert((0_usize, record)).0 += 1;
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    causes.sort_by_key(|(count, first)| (Reverse(*count), first.number));

    let mut table = Table::new(["failures", "first at", "its cause", "its point"]);
    for (count, first) in causes.iter().take(MOST_CAUSES) {
        let cause = if first.note.is_empty() { "the objective gave NaN" } else { first.note };
        table.row([
            Cell::from(*count),
            first.number.into(),
            cause.into(),
            place(records, first).into(),
        ]);
    }
    if let Some(rest) = causes.get(MOST_CAUSES..).filter(|rest| !rest.is_empty()) {
        let count: usize = rest.iter().map(|(count, _)| count).sum();
        table.row([count.into(), Cell::default(), format!("{} other causes", rest.len()).into()]);
    }
    (!causes.is_empty()).then_some(table)
}

fn place(records: &Records, record: &Record<'_>) -> String {
    let pairs = records.variables().iter().zip(record.point).take(MOST_COORDINATES);
    let texts =
        pairs.map(|(variable, &value)| format!("{} = {}", variable.name, Cell::from(value).text()));
    let more = (record.point.len() > MOST_COORDINATES).then(|| "…".to_owned());
    texts.chain(more).collect::<Vec<_>>().join(", ")
}
