use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The most variables of any problem: a mistyped dimension is refused before it is allocated.
pub(crate) const MAX_DIMENSION: usize = 10_000_000;

/// Why a problem could not be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting has a value that makes no sense.
    #[error("{setting} is {value}, but must be {expected}")]
    #[non_exhaustive]
    Invalid {
        /// What was being set.
        setting: String,
        /// The offending value.
        value: String,
        /// What would have been accepted.
        expected: String,
    },
    /// Official data is missing or malformed.
    #[error("cannot use {}: {fault}", path.display())]
    #[non_exhaustive]
    Data {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it.
        fault: String,
    },
}

impl Error {
    pub(crate) fn data(path: &Path, fault: impl Into<String>) -> Self {
        Self::Data { path: path.to_owned(), fault: fault.into() }
    }

    pub(crate) fn invalid(
        setting: impl ToString,
        value: impl ToString,
        expected: impl ToString,
    ) -> Self {
        Self::Invalid {
            setting: setting.to_string(),
            value: value.to_string(),
            expected: expected.to_string(),
        }
    }
}

pub(crate) fn check_dimension(
    of: impl Display,
    dimension: usize,
    least: usize,
) -> Result<(), Error> {
    if (least..=MAX_DIMENSION).contains(&dimension) {
        return Ok(());
    }
    let expected = format!("from {least} to {MAX_DIMENSION}");
    Err(Error::invalid(format!("the dimension of {of}"), dimension, expected))
}

pub(crate) fn check_length(setting: &str, length: usize, expected: usize) -> Result<(), Error> {
    if length == expected { Ok(()) } else { Err(Error::invalid(setting, length, expected)) }
}

pub(crate) fn check_finite(setting: &str, values: &[f64]) -> Result<(), Error> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(Error::invalid(setting, value, "finite")),
        None => Ok(()),
    }
}

pub(crate) fn check_positive(setting: &str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(setting, value, "positive and finite"))
}
