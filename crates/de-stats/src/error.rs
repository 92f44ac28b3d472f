/// Why a statistic could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is too little data.
    #[error("the number of {what} is {count}, but must be at least {least}")]
    #[non_exhaustive]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many are needed.
        least: usize,
    },
    /// A sample holds a value that the statistic cannot use.
    #[error("the sample's value at index {index} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidValue {
        /// Its place in its sample, from 0.
        index: usize,
        /// The offending value.
        value: f64,
        /// What would have been accepted.
        requirement: &'static str,
    },
    /// Samples that are matched value by value differ in length.
    #[error("matched samples must be equally long, but have {first} and {other} values")]
    #[non_exhaustive]
    UnequalLengths {
        /// The length of the first sample.
        first: usize,
        /// The length of one that differs.
        other: usize,
    },
    /// A parameter is out of its range.
    #[error("{name} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter.
        name: &'static str,
        /// The offending value.
        value: f64,
        /// What would have been accepted.
        requirement: &'static str,
    },
}

pub(crate) fn check_count(what: &'static str, count: usize, least: usize) -> Result<(), Error> {
    if count >= least { Ok(()) } else { Err(Error::TooFew { what, count, least }) }
}

pub(crate) fn check_matched(first: &[f64], other: &[f64]) -> Result<(), Error> {
    let (first, other) = (first.len(), other.len());
    if first == other { Ok(()) } else { Err(Error::UnequalLengths { first, other }) }
}

pub(crate) fn check_parameter(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::InvalidParameter { name, value, requirement }) }
}

pub(crate) fn check_each(
    sample: &[f64],
    holds: impl Fn(f64) -> bool,
    requirement: &'static str,
) -> Result<(), Error> {
    match sample.iter().position(|&value| !holds(value)) {
        Some(index) => Err(Error::InvalidValue { index, value: sample[index], requirement }),
        None => Ok(()),
    }
}

/// Accepts a sample that can be put in order.
pub(crate) fn check_ordered(sample: &[f64]) -> Result<(), Error> {
    check_count("values", sample.len(), 1)?;
    check_each(sample, |value| !value.is_nan(), "a number")
}

/// Accepts a sample that has a mean.
pub(crate) fn check_finite(sample: &[f64]) -> Result<(), Error> {
    check_count("values", sample.len(), 1)?;
    check_each(sample, f64::is_finite, "finite")
}
