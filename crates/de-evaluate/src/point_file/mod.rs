mod layout;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use layout::Layout;

use de_text::number::{self, Mark, could_be_thousands};
use de_text::{DELIMITERS, Lines, quoted};

use crate::{FileError, FileFault, Variable};

const LARGEST_FILE: u64 = 256 << 20;
const LONGEST_LINE: usize = 16 << 20;

/// Reads a point from each row of a CSV file of up to 256 MiB, as people and spreadsheets write it.
///
/// The first row that names every variable, in any order and case, gives their columns. Other
/// columns, titles above that row, blank rows and rows that start with `#` are passed over. A file
/// with no names has exactly one column for each variable, in their order.
///
/// # Errors
/// If the file holds no point, or a value is missing, ambiguous or not one of its variable.
pub fn read_points(
    path: impl AsRef<Path>,
    variables: &[Variable],
) -> Result<Vec<Vec<f64>>, FileError> {
    let path = path.as_ref();
    let unreadable = |cause| FileError::io(path, "read the points", cause);
    let file = File::open(path).map_err(unreadable)?;
    let mut lines = Lines::new(file.take(LARGEST_FILE + 1), LONGEST_LINE);
    let mut texts = Vec::new();
    while let Some(line) = lines.next().map_err(unreadable)? {
        if line.offset + line.length >= LARGEST_FILE {
            return Err(FileError::malformed(path, line.number, "the file is longer than 256 MiB"));
        }
        if !is_blank_or_comment(line.text) {
            texts.push((line.number, line.text.to_owned()));
        }
    }
    let points =
        points(&texts, variables).map_err(|(line, why)| FileError::malformed(path, line, why))?;
    if points.is_empty() {
        return Err(FileError::new(path, FileFault::Malformed, "the file holds no point"));
    }
    Ok(points)
}

/// A line with its number, or what is wrong with that line.
type Numbered = (u64, String);

/// A spreadsheet's error value, such as `#N/A`, is no comment.
fn is_blank_or_comment(line: &str) -> bool {
    let text = line.trim_start_matches(|c: char| c == '"' || c.is_whitespace());
    let errors = ["N/A", "DIV/0", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "SPILL!", "###"];
    let is_comment = |rest: &str| !errors.iter().any(|error| rest.starts_with(error));
    text.strip_prefix('#').is_some_and(is_comment)
        || text.chars().all(|c| c == '"' || DELIMITERS.contains(&c) || c.is_whitespace())
}

fn points(lines: &[Numbered], variables: &[Variable]) -> Result<Vec<Vec<f64>>, Numbered> {
    let (layout, start) = Layout::find(lines, variables)?;
    let rows = layout.rows(&lines[start..])?;
    let cells = || rows.iter().flat_map(|(_, cells)| cells);
    // A number whose mark cannot separate thousands tells how to read those whose mark could.
    let shows = |mark| cells().any(|cell| cell.contains(mark) && !could_be_thousands(cell, mark));
    let (commas, dots) = (shows(','), shows('.'));
    let mark =
        if !dots && (commas || layout.delimiter == ';') { Mark::Comma } else { Mark::Unknown };

    let value = |cell: &str, variable: &Variable| {
        if cell.is_empty() {
            return Err(format!("there is no value for {}", quoted(&variable.name)));
        }
        if mark == Mark::Comma && could_be_thousands(cell, '.') {
            let whole = cell.replace('.', "");
            return Err(format!("`{cell}` could mean {whole}: write that, or `{cell}0`"));
        }
        let value = number::parse(cell, mark)
            .map_err(|why| format!("for {}, {why}", quoted(&variable.name)))?;
        let fits = (variable.low..=variable.high).contains(&value)
            && (!variable.is_integer || value.fract() == 0.0);
        if fits { Ok(value + 0.0) } else { Err(format!("{value:?} is not a value of {variable}")) }
    };
    let point = |(line, cells): &(u64, Vec<String>)| {
        let values = cells.iter().zip(variables).map(|(cell, variable)| value(cell, variable));
        values.collect::<Result<_, _>>().map_err(|why| (*line, why))
    };
    rows.iter().map(point).collect()
}
