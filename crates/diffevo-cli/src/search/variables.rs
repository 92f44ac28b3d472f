use std::collections::HashSet;
use std::str::FromStr;

use anyhow::ensure;
use de_evaluate::Variable;
use diffevo::Error;
use diffevo::engine::Bounds;

const MOST_IN_A_SERIES: u64 = 100_000;

/// The variables of one `--var`.
#[derive(Clone, Debug)]
pub(super) struct Declaration(Vec<Variable>);

impl FromStr for Declaration {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form = "write NAME=LOW:HIGH, such as x=-5:5, or n=1:8:int for whole numbers";
        let (name, range) = text.rsplit_once('=').ok_or(form)?;
        let (low, high, is_integer) = match range.split(':').map(str::trim).collect::<Vec<_>>()[..]
        {
            [low, high] => (low, high, false),
            [low, high, "int" | "integer"] => (low, high, true),
            _ => return Err(form.into()),
        };
        let bound = |text: &str| text.parse().map_err(|_| format!("`{text}` is not a number"));
        let (low, high) = (bound(low)?, bound(high)?);
        let bounds =
            Bounds::new([(low, high)]).and_then(|it| it.with_integers(is_integer.then_some(0)));
        if let Err(Error::InvalidBounds { fault, .. }) = bounds {
            return Err(format!("it has the bounds [{low:?}, {high:?}], {fault}"));
        }
        let variable = if is_integer { Variable::integer } else { Variable::real };
        Ok(Self(
            names(name.trim())?.into_iter().map(|name: String| variable(name, low, high)).collect(),
        ))
    }
}

/// One name, or those of a series such as `x1..x10` or `x1..10`.
fn names(text: &str) -> Result<Vec<String>, String> {
    if text.is_empty() || text == "*" || text.contains(|c: char| c.is_control() || "{}".contains(c))
    {
        return Err("a name must not be empty or `*`, nor hold braces or control characters".into());
    }
    let Some((first, last)) = text.split_once("..") else { return Ok(vec![text.to_owned()]) };
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let (first, last) = (&first[stem.len()..], last.strip_prefix(stem).unwrap_or(last));
    let width = first.len();
    match (first.parse::<u64>(), last.parse::<u64>()) {
        (Ok(first), Ok(last)) if first <= last && last - first < MOST_IN_A_SERIES && width < 20 => {
            Ok((first..=last).map(|number| format!("{stem}{number:0width$}")).collect())
        }
        _ => Err(format!("write a series as x1..x10, with at most {MOST_IN_A_SERIES} variables")),
    }
}

pub(super) fn gather(declarations: &[Declaration]) -> anyhow::Result<Vec<Variable>> {
    let variables: Vec<_> = declarations.iter().flat_map(|it| it.0.iter().cloned()).collect();
    let mut names = HashSet::new();
    for Variable { name, .. } in &variables {
        ensure!(names.insert(name), "the variable `{name}` is declared twice");
    }
    Ok(variables)
}
