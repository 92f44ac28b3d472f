use std::io::ErrorKind;
use std::path::Path;

use crate::Error;

/// Over ten times the largest official file.
const MOST_BYTES: u64 = 32 << 20;

const MISSING: &str =
    "it is missing; is this the suite's folder, and is there official data in this dimension?";

/// Every number of a text file, however it is spaced and broken into lines.
pub(super) fn read_numbers(path: &Path) -> Result<Vec<f64>, Error> {
    read_text(path).and_then(|text| parse(&text)).map_err(|fault| Error::data(path, fault))
}

fn read_text(path: &Path) -> Result<String, String> {
    let explain = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => MISSING.to_owned(),
        _ => format!("it cannot be read: {error}"),
    };
    let metadata = path.metadata().map_err(explain)?;
    if !metadata.is_file() {
        return Err("it is not an ordinary file".to_owned());
    }
    if metadata.len() > MOST_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20));
    }
    Ok(decode(&std::fs::read(path).map_err(explain)?))
}

/// UTF-8, or UTF-16 with its byte-order mark. What is neither shows up later as a bad number.
fn decode(bytes: &[u8]) -> String {
    let (unit, bytes): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (u16::from_le_bytes, rest),
        [0xFE, 0xFF, rest @ ..] => (u16::from_be_bytes, rest),
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

fn parse(text: &str) -> Result<Vec<f64>, String> {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').replace("\r\n", "\n");
    let mut numbers = Vec::new();
    for (line, place) in text.split(['\n', '\r']).zip(1..) {
        for word in line.split_whitespace() {
            let Some(number) = word.parse().ok().filter(|number: &f64| number.is_finite()) else {
                let start: String = word.chars().take(40).collect();
                return Err(format!(
                    "line {place} has {start:?}, which is not a finite number like -1.5 or 2e-3"
                ));
            };
            numbers.push(number);
        }
    }
    Ok(numbers)
}
