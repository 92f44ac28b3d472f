//! The proof that a folder was made for a journal, so that a resumed search may remove it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

const KEPT: &str = "kept\n";
const FOR_GOOD: &str = "kept for good\n";

pub(super) struct Receipt {
    pub(super) journal: String,
    pub(super) number: u64,
    pub(super) point: Vec<f64>,
    /// Whether its evaluation finished, and was chosen to be kept.
    pub(super) is_kept: bool,
    /// Whether the user asked for that, so that no better point displaces it.
    pub(super) is_for_good: bool,
}

impl Receipt {
    pub(super) fn new(journal: String, number: u64, point: &[f64]) -> Self {
        Self { journal, number, point: point.to_vec(), is_kept: false, is_for_good: false }
    }

    /// Fails if there is a file at `path`.
    pub(super) fn create(&self, path: &Path) -> io::Result<()> {
        let line =
            json!({ "journal": self.journal, "evaluation": self.number, "point": self.point });
        // A file in the way must not be taken for a name that is in use.
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(io::Error::other)?;
        File::create_new(path)?.write_all(format!("{line}\n").as_bytes())
    }

    pub(super) fn mark_kept(path: &Path, is_for_good: bool) -> io::Result<()> {
        let mark = if is_for_good { FOR_GOOD } else { KEPT };
        File::options().append(true).open(path)?.write_all(mark.as_bytes())
    }

    pub(super) fn read(path: &Path) -> Option<Self> {
        let text = fs::read_to_string(path).ok()?;
        let (line, rest) = text.split_once('\n')?;
        let fields: Value = serde_json::from_str(line).ok()?;
        Some(Self {
            journal: fields["journal"].as_str()?.into(),
            number: fields["evaluation"].as_u64()?,
            point: fields["point"].as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?,
            is_kept: !rest.is_empty(),
            is_for_good: rest.contains(FOR_GOOD),
        })
    }
}
