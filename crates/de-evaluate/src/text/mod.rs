//! Text as people, programs and spreadsheets write it.

mod encoding;
mod fields;
mod lines;
pub(crate) mod number;

pub(crate) use encoding::Encoding;
pub(crate) use fields::{DELIMITERS, Fields};
pub(crate) use lines::Lines;

/// One line of at most `length` characters, with nothing that a terminal would obey.
pub(crate) fn excerpt(text: &str, length: usize) -> String {
    let mut letters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut kept: String = letters.by_ref().take(length).collect();
    if letters.next().is_some() {
        kept.pop();
        kept.push('…');
    }
    kept
}

/// Someone else's text, for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 80))
}
