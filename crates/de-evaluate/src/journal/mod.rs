//! The journal. `docs/expensive.md` describes its format.

mod dialect;
mod header;
mod parse;
mod records;
mod replay;
mod resume;
mod writer;

use std::path::{Path, PathBuf};

pub use records::{Record, Records};
pub(crate) use replay::Replay;
pub(crate) use resume::resume;
pub(crate) use writer::Writer;

/// A CSV file to which each evaluation is appended as it finishes, and from which a search resumes.
///
/// Any path converts into one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Journal {
    path: PathBuf,
    names: Option<Vec<String>>,
    constraints: usize,
}

impl Journal {
    /// The journal at `path`, which is made when the search starts if there is none.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().to_owned(), names: None, constraints: 0 }
    }

    /// Gives each variable's column a name, in place of `x0`, `x1` and so on.
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Declares that `count` more constraints go into the violation of each outcome. A journal
    /// that was written with another number is refused.
    pub fn constraints(self, count: usize) -> Self {
        Self { constraints: self.constraints.saturating_add(count), ..self }
    }
}

impl<P: AsRef<Path>> From<P> for Journal {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}
