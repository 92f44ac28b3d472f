use std::fmt::{self, Write};

use de_core::{Bounds, Error, Real, check};

use super::Journal;
use super::dialect::{Dialect, label};
use crate::Variable;

pub(super) const SIGNATURE: &str = "# diffevo journal version ";
pub(super) const VERSION: u32 = 1;
pub(super) const FIRST_COLUMN: &str = "evaluation";
/// The status comes last, so that a row which has it is whole.
pub(super) const LAST_COLUMNS: [&str; 4] = ["cost", "violation", "note", "status"];

/// The problem that a journal belongs to.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Header {
    pub(super) maximize: bool,
    pub(super) constraints: usize,
    pub(super) single_precision: bool,
    pub(super) open: bool,
    pub(super) variables: Vec<Variable>,
}

impl Header {
    pub(super) fn new<T: Real>(
        journal: &Journal,
        bounds: &Bounds<T>,
        maximize: bool,
    ) -> Result<Self, Error> {
        let dimension = bounds.dimension();
        let given = journal.names.as_ref().map_or(dimension, Vec::len);
        let requirement = format_args!("the number of variables, {dimension}");
        check::that(given == dimension, "the number of the journal's names", given, requirement)?;
        let variable = |index: usize| {
            let name = journal.names.as_ref().map(|names| label(&names[index]));
            let mut variable = bounds.variable(index);
            variable.name = name.unwrap_or(variable.name);
            variable
        };
        Ok(Self {
            maximize,
            constraints: journal.constraints,
            single_precision: size_of::<T>() < size_of::<f64>(),
            open: bounds.is_open(),
            variables: (0..dimension).map(variable).collect(),
        })
    }

    /// How the problem of this journal differs from that of a search, if it does.
    pub(super) fn difference(&self, search: &Self) -> Option<String> {
        let (ours, theirs) = (self.variables.len(), search.variables.len());
        if ours != theirs {
            return Some(format!("it has {ours} variables, but this search has {theirs}"));
        }
        let mut variables = self.variables.iter().zip(&search.variables);
        if let Some((ours, theirs)) = variables.find(|(ours, theirs)| ours != theirs) {
            return Some(format!("it has the variable {ours} where this search has {theirs}"));
        }
        let mut settings = self.settings().into_iter().zip(search.settings());
        let ((key, ours), (_, theirs)) = settings.find(|(ours, theirs)| ours != theirs)?;
        Some(format!("it has `{key} {ours}`, but this search has `{key} {theirs}`"))
    }

    /// The lines that open a journal. No comment holds a delimiter, so that a spreadsheet keeps
    /// each as one cell of text and rounds none of its numbers.
    pub(super) fn text(&self, seed: u64) -> String {
        let mut text = format!("{SIGNATURE}{VERSION}\n# seed {seed}\n");
        text.extend(self.settings().map(|(key, value)| format!("# {key} {value}\n")));
        let mut titles = format!("{FIRST_COLUMN},");
        for Variable { name, low, high, is_integer, .. } in &self.variables {
            let kind = if *is_integer { "integer" } else { "real" };
            writeln!(text, "# variable {kind} {low:?} {high:?}").expect("a string can be written");
            Dialect::default().push_text(name, &mut titles);
        }
        format!("{text}{titles}{}\n", LAST_COLUMNS.join(","))
    }

    fn settings(&self) -> [(&'static str, String); 4] {
        [
            ("goal", if self.maximize { "maximize" } else { "minimize" }.into()),
            ("constraints", self.constraints.to_string()),
            ("precision", if self.single_precision { "f32" } else { "f64" }.into()),
            ("bounds", if self.open { "open" } else { "closed" }.into()),
        ]
    }
}

/// A stretch of a journal that one engine wrote, starting from all the evaluations before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Leg {
    /// The highest number of an earlier evaluation.
    pub(super) after: u64,
    pub(super) seed: u64,
}

impl fmt::Display for Leg {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "# continued after {} seed {}", self.after, self.seed)
    }
}

/// What the comment lines read so far have said.
#[derive(Default)]
pub(super) struct Comments {
    seed: Option<u64>,
    maximize: Option<bool>,
    constraints: Option<usize>,
    single_precision: Option<bool>,
    open: Option<bool>,
    variables: Vec<Variable>,
    pub(super) continuation: Option<Leg>,
}

impl Comments {
    /// Takes in a comment, and says whether it could. One with an unknown first word is ignored.
    pub(super) fn read(&mut self, comment: &str) -> bool {
        let words: Vec<_> = comment.trim_start_matches('#').split_whitespace().collect();
        self.read_words(&words).is_some()
    }

    fn read_words(&mut self, words: &[&str]) -> Option<()> {
        let choice = |word, no, yes| (word == no || word == yes).then_some(word == yes);
        match *words {
            ["seed", seed] => self.seed = Some(seed.parse().ok()?),
            ["goal", goal] => self.maximize = Some(choice(goal, "minimize", "maximize")?),
            ["constraints", count] => self.constraints = Some(count.parse().ok()?),
            ["precision", name] => self.single_precision = Some(choice(name, "f64", "f32")?),
            ["bounds", kind] => self.open = Some(choice(kind, "closed", "open")?),
            ["variable", kind, low, high] => {
                let (low, high): (f64, f64) = (low.parse().ok()?, high.parse().ok()?);
                let is_integer = choice(kind, "real", "integer")?;
                let variable = if is_integer {
                    Variable::integer("", low, high)
                } else {
                    Variable::real("", low, high)
                };
                self.variables.push((low <= high).then_some(variable)?);
            }
            ["continued", "after", after, "seed", seed] => {
                let leg = Leg { after: after.parse().ok()?, seed: seed.parse().ok()? };
                // The latest leg is the one that counts, however the lines were sorted.
                if self.continuation.is_none_or(|known| known.after <= leg.after) {
                    self.continuation = Some(leg);
                }
            }
            _ => {}
        }
        Some(())
    }

    /// The header and the first seed, given the titles of the columns. Later columns are the user's.
    pub(super) fn header(&self, titles: &[&str]) -> Result<(Header, u64), String> {
        let missing = |key| format!("the line `# {key} ...` is missing above the column titles");
        let mut variables = self.variables.clone();
        if variables.is_empty() {
            return Err(missing("variable"));
        }
        let last = titles.iter().skip(1 + variables.len()).take(LAST_COLUMNS.len());
        if !last.map(|title| title.to_lowercase()).eq(LAST_COLUMNS) {
            let (count, last) = (variables.len(), LAST_COLUMNS.join(", "));
            return Err(format!("the columns must be {FIRST_COLUMN}, {count} variables, {last}"));
        }
        variables.iter_mut().zip(&titles[1..]).for_each(|(it, title)| it.name = label(title));
        let header = Header {
            maximize: self.maximize.ok_or_else(|| missing("goal"))?,
            constraints: self.constraints.ok_or_else(|| missing("constraints"))?,
            single_precision: self.single_precision.ok_or_else(|| missing("precision"))?,
            open: self.open.ok_or_else(|| missing("bounds"))?,
            variables,
        };
        Ok((header, self.seed.ok_or_else(|| missing("seed"))?))
    }
}
