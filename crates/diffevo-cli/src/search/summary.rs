//! The result, for programs and for people.

use de_evaluate::Variable;
use diffevo::Solution;
use serde_json::{Map, Value, json};

use crate::console::{columns, exact};

pub(super) fn json(best: &Solution, variables: &[Variable], has_constraints: bool) -> String {
    let coordinate = |(variable, &value): (&Variable, &f64)| {
        let is_whole = variable.is_integer && value.abs() < i64::MAX as f64;
        (variable.name.clone(), if is_whole { json!(value as i64) } else { json!(value) })
    };
    let mut object = json!({
        "point": variables.iter().zip(best.point()).map(coordinate).collect::<Map<_, _>>(),
        "cost": number(best.cost()),
        "evaluations": best.evaluations(),
        "stop_reason": best.stop_reason().name(),
        "seed": best.seed(),
    });
    if has_constraints {
        object["feasible"] = json!(best.is_feasible());
        object["violation"] = number(best.violation());
    }
    if !best.notes().is_empty() {
        object["notes"] = json!(best.notes());
    }
    format!("{object}\n")
}

/// JSON has no infinite numbers, so those are strings.
fn number(value: f64) -> Value {
    if value.is_finite() { json!(value) } else { json!(value.to_string()) }
}

pub(super) fn text(best: &Solution, variables: &[Variable], maximize: bool) -> String {
    let row = |label: &str, value: String| (label.to_owned(), value);
    let mut rows =
        vec![row(if maximize { "best value" } else { "best cost" }, exact(best.cost(), false))];
    for (variable, &value) in variables.iter().zip(best.point()) {
        rows.push((format!("  {}", variable.name), exact(value, variable.is_integer)));
    }
    if !best.is_feasible() {
        let text = format!("by {:?}: no point met every constraint", best.violation());
        rows.push(row("infeasible", text));
    }
    rows.push(row("evaluations", best.evaluations().to_string()));
    rows.push(row("stopped", best.stop_reason().to_string()));
    rows.push(row("seed", best.seed().to_string()));
    columns(&rows)
}
