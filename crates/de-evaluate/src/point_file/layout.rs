use std::collections::{HashMap, HashSet};

use de_text::number::{self, Mark};
use de_text::{Fields, quoted};

use super::Numbered;
use crate::Variable;

/// Stands for any run of white space.
const SPACES: char = ' ';

/// Where the values of a file are.
pub(super) struct Layout {
    pub(super) delimiter: char,
    /// The column of each variable.
    columns: Vec<usize>,
    /// The number of columns that have a title, or all of them if none has.
    width: usize,
}

impl Layout {
    /// The layout, and the index of the first line of values.
    pub(super) fn find(
        lines: &[Numbered],
        variables: &[Variable],
    ) -> Result<(Self, usize), Numbered> {
        let mut splitters = [';', '\t', ',', SPACES].map(Splitter::new);
        // The line that named the most variables, and the first that it left out.
        let mut nearest: Option<(usize, u64, &Variable)> = None;
        let mut words = None;
        for (index, (line, text)) in lines.iter().enumerate() {
            let mut has_numbers = false;
            for splitter in &mut splitters {
                let delimiter = splitter.delimiter;
                if !text.contains(delimiter) && delimiter != ',' {
                    continue;
                }
                let Some(cells) = splitter.split(text) else { continue };
                let columns = columns(&cells, variables).map_err(|why| (*line, why))?;
                let named = columns.iter().flatten().count();
                if let Some(missing) = columns.iter().position(Option::is_none) {
                    if named > nearest.map_or(0, |nearest| nearest.0) {
                        nearest = Some((named, *line, &variables[missing]));
                    }
                } else {
                    let columns = columns.into_iter().flatten().collect();
                    return Ok((Self { delimiter, columns, width: cells.len() }, index + 1));
                }
                let is_number = |cell: &String| number::parse(cell, Mark::Comma).is_ok();
                if !cells.is_empty() && cells.iter().all(is_number) {
                    has_numbers = true;
                    if words.is_none() && cells.len() == variables.len() {
                        let columns = (0..cells.len()).collect();
                        return Ok((Self { delimiter, columns, width: cells.len() }, index));
                    }
                }
            }
            if has_numbers && words.is_none() {
                let why =
                    format!("with no row of names, each row needs {} values", variables.len());
                return Err((*line, why));
            }
            words.get_or_insert((*line, text));
        }
        match (nearest, words) {
            (Some((_, line, missing)), _) => {
                Err((line, format!("no column is named {}", quoted(&missing.name))))
            }
            (None, Some((line, text))) => Err((
                line,
                format!(
                    "{} is not a row of numbers, and no row names the variables, such as {}",
                    quoted(text),
                    quoted(&variables[0].name)
                ),
            )),
            (None, None) => Ok((Self { delimiter: ',', columns: Vec::new(), width: 0 }, 0)),
        }
    }

    /// The cell of each variable in each row.
    pub(super) fn rows(&self, lines: &[Numbered]) -> Result<Vec<(u64, Vec<String>)>, Numbered> {
        let (mut splitter, mut rows) = (Splitter::new(self.delimiter), Vec::new());
        let mut lines = lines.iter();
        while let Some((line, text)) = lines.next() {
            let mut record = text.clone();
            let cells = loop {
                if let Some(cells) = splitter.split(&record) {
                    break cells;
                }
                // A quoted remark may run over several lines.
                let closing = lines.find(|(_, text)| text.contains('"'));
                let (_, rest) =
                    closing.ok_or((*line, "a quotation mark is never closed".into()))?;
                record.extend([" ", rest]);
            };
            if cells.len() > self.width {
                let (count, width) = (cells.len(), self.width);
                let why = format!(
                    "the row has {count} cells, but the first has {width}; with decimal commas, \
                     separate the cells by semicolons"
                );
                return Err((*line, why));
            }
            let cell = |&column: &usize| cells.get(column).cloned().unwrap_or_default();
            rows.push((*line, self.columns.iter().map(cell).collect()));
        }
        Ok(rows)
    }
}

/// The column of each variable that `titles` name.
fn columns(titles: &[String], variables: &[Variable]) -> Result<Vec<Option<usize>>, String> {
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    for (place, title) in titles.iter().enumerate() {
        places.entry(folded(title)).or_default().push(place);
    }
    let mut taken = HashSet::new();
    let column = |Variable { name, .. }: &Variable| {
        let Some(mut places) = places.get(&folded(name)).cloned() else { return Ok(None) };
        if places.len() > 1 {
            places.retain(|&place| titles[place] == *name);
        }
        match places[..] {
            [place] => Ok(taken.insert(place).then_some(place)),
            _ => Err(format!("more than one column is named {}", quoted(name))),
        }
    };
    variables.iter().map(column).collect()
}

/// A name without its case, and without the apostrophe that keeps it from being a formula.
fn folded(name: &str) -> String {
    name.trim_start_matches('\'').trim().to_lowercase()
}

struct Splitter {
    delimiter: char,
    fields: Fields,
}

impl Splitter {
    fn new(delimiter: char) -> Self {
        Self { delimiter, fields: Fields::new(delimiter) }
    }

    /// The cells up to the last that holds anything, unless a quoted one is left open.
    fn split(&mut self, record: &str) -> Option<Vec<String>> {
        if self.delimiter == SPACES {
            return Some(record.split_whitespace().map(str::to_owned).collect());
        }
        self.fields.split(record).then(|| self.fields.iter().map(str::to_owned).collect())
    }
}
