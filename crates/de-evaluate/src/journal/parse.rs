use std::io::{self, Read};
use std::path::Path;

use de_core::Fitness;
use de_text::number::{self, Mark};
use de_text::{DELIMITERS, Fields, Lines, quoted};

use super::dialect::{Dialect, label};
use super::header::{Comments, FIRST_COLUMN, Header, Leg, SIGNATURE, VERSION};
use super::records::{Records, Row};
use crate::{FileError, FileFault, Variable};

/// Room for the empty cells that a spreadsheet adds.
const LONGEST_FIRST_LINE: usize = 1 << 20;
const LONGEST_LINE: usize = 1 << 30;
/// Leaves room to count on.
const HIGHEST_NUMBER: u64 = 1 << 62;

pub(super) struct Parsed {
    pub(super) records: Records,
    pub(super) dialect: Dialect,
    pub(super) tail: Tail,
}

/// How a journal ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tail {
    Whole,
    /// The last row is whole and stops at this byte, but has no line end.
    Unended(u64),
    /// The bytes from this one on are the start of a line that was never finished.
    Torn(u64),
}

/// Reads a journal. `None` if it stops before the end of its header.
pub(super) fn parse(source: impl Read, path: &Path) -> Result<Option<Parsed>, FileError> {
    let mut parser = Parser {
        lines: Lines::new(source, LONGEST_FIRST_LINE),
        path,
        comments: Comments::default(),
    };
    if !parser.read_signature()? {
        return Ok(None);
    }
    parser.lines.set_limit(LONGEST_LINE);
    let Some(table) = parser.read_header()? else { return Ok(None) };
    parser.read_rows(table).map(Some)
}

struct Parser<'a, R> {
    lines: Lines<R>,
    path: &'a Path,
    comments: Comments,
}

impl<R: Read> Parser<'_, R> {
    /// Says whether the first line is whole.
    fn read_signature(&mut self) -> Result<bool, FileError> {
        let path = self.path;
        let foreign = || {
            let message =
                format!("this is not a journal: it does not start with `{}`", SIGNATURE.trim());
            FileError::new(path, FileFault::NotAJournal, message)
        };
        let line = match self.lines.next() {
            Ok(Some(line)) => line,
            Ok(None) => return Ok(false),
            Err(cause) if cause.kind() == io::ErrorKind::InvalidData => return Err(foreign()),
            Err(cause) => return Err(unreadable(path, cause)),
        };
        if !line.is_ended && format!("{SIGNATURE}{VERSION}").starts_with(line.text) {
            return Ok(false);
        }
        let version = comment(line.text).and_then(|text| text.strip_prefix(SIGNATURE));
        match version.and_then(|version| version.parse().ok()) {
            Some(VERSION) => Ok(true),
            Some(version) if version > VERSION => {
                let message = format!(
                    "the journal has version {version}, but this release reads only up to {VERSION}"
                );
                Err(FileError::new(path, FileFault::NewerVersion, message))
            }
            _ => Err(foreign()),
        }
    }

    fn read_header(&mut self) -> Result<Option<Table>, FileError> {
        let path = self.path;
        while let Some(line) = self.lines.next().map_err(|cause| unreadable(path, cause))? {
            let table = match comment(line.text) {
                Some(text) => read_comment(&mut self.comments, text).map(|()| None),
                None => Table::new(line.text, &self.comments).map(Some),
            };
            match table {
                _ if !line.is_ended => break,
                Ok(None) => {}
                table => return table.map_err(|why| FileError::malformed(path, line.number, why)),
            }
        }
        Ok(None)
    }

    fn read_rows(mut self, mut table: Table) -> Result<Parsed, FileError> {
        let (path, mut tail) = (self.path, Tail::Whole);
        while let Some(line) = self.lines.next().map_err(|cause| unreadable(path, cause))? {
            let read = match comment(line.text) {
                Some(text) if line.is_ended => read_comment(&mut self.comments, text),
                None if line.is_ended || table.is_whole(line.text) => {
                    table.read_row(line.text, line.number)
                }
                _ => {
                    tail = Tail::Torn(line.offset);
                    break;
                }
            };
            read.map_err(|why| FileError::malformed(path, line.number, why))?;
            if !line.is_ended {
                tail = Tail::Unended(line.offset + line.length);
            }
        }

        let Table { mut records, dialect, .. } = table;
        records.leg = self.comments.continuation.unwrap_or(records.leg);
        records.leg.after = records.leg.after.min(HIGHEST_NUMBER);
        records.rows.sort_by_key(|row| row.number);
        if let Some(pair) = records.rows.windows(2).find(|pair| pair[0].number == pair[1].number) {
            let why = format!("evaluation {} is also on line {}", pair[0].number, pair[0].line);
            return Err(FileError::malformed(path, pair[1].line, why));
        }
        let (encoding, line_end) = (self.lines.encoding(), self.lines.line_end());
        Ok(Parsed { records, dialect: Dialect { encoding, line_end, ..dialect }, tail })
    }
}

fn unreadable(path: &Path, cause: io::Error) -> FileError {
    FileError::io(path, "read the journal", cause)
}

/// The text of a comment or a blank line, without what a spreadsheet has put around it.
fn comment(line: &str) -> Option<&str> {
    let text =
        line.trim_matches(|c: char| c == '"' || DELIMITERS.contains(&c) || c.is_whitespace());
    (text.is_empty() || text.starts_with('#')).then_some(text)
}

fn read_comment(comments: &mut Comments, text: &str) -> Result<(), String> {
    if comments.read(text) { Ok(()) } else { Err(format!("{} has a wrong value", quoted(text))) }
}

/// The rows read so far.
struct Table {
    records: Records,
    fields: Fields,
    dialect: Dialect,
}

impl Table {
    fn new(titles: &str, comments: &Comments) -> Result<Self, String> {
        let delimiter = titles.chars().find(|c| DELIMITERS.contains(c)).unwrap_or(',');
        let mut fields = Fields::new(delimiter);
        if !fields.split(titles) || !fields.get(0).eq_ignore_ascii_case(FIRST_COLUMN) {
            return Err(format!("the column titles should be here, starting with {FIRST_COLUMN}"));
        }
        let (header, seed) = comments.header(&fields.iter().collect::<Vec<_>>())?;
        let leg = Leg { after: 0, seed };
        let records = Records { header, leg, rows: Vec::new(), coordinates: Vec::new() };
        Ok(Self { records, fields, dialect: Dialect { delimiter, ..Dialect::default() } })
    }

    fn is_whole(&mut self, row: &str) -> bool {
        self.fields.split(row) && self.has_failed().is_ok()
    }

    fn has_failed(&self) -> Result<bool, String> {
        match self.fields.get(self.records.variables().len() + 4) {
            status if status.eq_ignore_ascii_case("ok") => Ok(false),
            status if status.eq_ignore_ascii_case("failed") => Ok(true),
            "" => Err("the row is incomplete: it has no status; mend or delete it".into()),
            status => Err(format!("the status {} is neither ok nor failed", quoted(status))),
        }
    }

    fn read_row(&mut self, row: &str, line: u64) -> Result<(), String> {
        if !self.fields.split(row) {
            return Err("a quotation mark is never closed".into());
        }
        let failed = self.has_failed()?;
        let Self { records: Records { header, rows, coordinates, .. }, fields, dialect } = self;
        let mark = if dialect.delimiter == ',' { Mark::Unknown } else { Mark::Comma };
        let mut value = |column, title: &str| {
            let text = fields.get(column);
            dialect.decimal_comma |= mark == Mark::Comma && text.contains(',');
            number::parse(text, mark).map_err(|why| format!("in column {}, {why}", quoted(title)))
        };

        let number = value(0, FIRST_COLUMN)?;
        if number.fract() != 0.0 || !(1.0..HIGHEST_NUMBER as f64).contains(&number) {
            return Err(format!("{number:?} is not the number of an evaluation"));
        }
        let (start, last) = (coordinates.len(), header.variables.len());
        for (index, variable) in header.variables.iter().enumerate() {
            coordinates.push(coordinate(value(index + 1, &variable.name)?, variable, header)?);
        }
        let fitness = if failed {
            Fitness::FAILED
        } else {
            Fitness::constrained(value(last + 1, "cost")?, value(last + 2, "violation")?)
        };
        let note = label(fields.get(last + 3)).into();
        rows.push(Row { number: number as u64, line, start, fitness, note });
        Ok(())
    }
}

/// Checks a value, and brings back one that a spreadsheet has rounded across a bound.
fn coordinate(value: f64, variable: &Variable, header: &Header) -> Result<f64, String> {
    let kept = if header.open { value } else { value.clamp(variable.low, variable.high) };
    let is_near = (kept - value).abs() <= 1e-5 * kept.abs();
    if is_near && (!variable.is_integer || value.fract() == 0.0) {
        Ok(kept)
    } else {
        Err(format!("{value:?} is not a value of {variable}"))
    }
}
