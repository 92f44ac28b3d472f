use std::fmt::Write;

use de_text::{Encoding, excerpt};

const LONGEST_TEXT: usize = 300;

/// How a journal is spelt. One that a spreadsheet has saved is carried on in the same way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) encoding: Encoding,
    pub(super) delimiter: char,
    pub(super) decimal_comma: bool,
    pub(super) line_end: &'static str,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { encoding: Encoding::Utf8, delimiter: ',', decimal_comma: false, line_end: "\n" }
    }
}

impl Dialect {
    /// Appends the shortest digits that give `value` back, and a delimiter.
    pub(super) fn push_number(self, value: f64, row: &mut String) {
        let start = row.len();
        write!(row, "{value:?}").expect("a string can always be written");
        if row.ends_with(".0") {
            row.truncate(row.len() - 2);
        } else if self.decimal_comma
            && let Some(place) = row[start..].find('.')
        {
            row.replace_range(start + place..=start + place, ",");
        }
        row.push(self.delimiter);
    }

    /// Appends the [`label`] of `text` so that no spreadsheet runs it, and a delimiter.
    pub(super) fn push_text(self, text: &str, row: &mut String) {
        let mut cell = label(text);
        if cell.starts_with(['=', '+', '-', '@']) {
            cell.insert(0, '\'');
        }
        if cell.contains([',', '"', '#']) {
            cell = format!("\"{}\"", cell.replace('"', "\"\""));
        }
        row.push_str(&cell);
        row.push(self.delimiter);
    }
}

/// Text as a journal keeps it. It has no semicolon, at which some spreadsheets would start a
/// cell, and no apostrophe in front, which some of them drop.
pub(super) fn label(text: &str) -> String {
    let text = text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace() || c.is_control());
    excerpt(text, LONGEST_TEXT).replace(';', ",").trim_end().to_owned()
}
