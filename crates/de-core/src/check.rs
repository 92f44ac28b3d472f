//! Checks of settings, for [`Part::prepare`](crate::Part::prepare). NaN fails every one of them.

use std::fmt::Display;

use crate::Error;

/// Requires a value from 0 to 1.
pub fn fraction(name: &'static str, value: f64) -> Result<(), Error> {
    that((0.0..=1.0).contains(&value), name, value, "from 0 to 1")
}

/// Requires a finite value above 0.
pub fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    that(value.is_finite() && value > 0.0, name, value, "finite and above 0")
}

/// Requires a finite value of 0 or more.
pub fn non_negative(name: &'static str, value: f64) -> Result<(), Error> {
    that(value.is_finite() && value >= 0.0, name, value, "finite and at least 0")
}

/// Requires a count of `least` or more.
pub fn at_least<N: PartialOrd + Display>(
    name: &'static str,
    value: N,
    least: N,
) -> Result<(), Error> {
    that(value >= least, name, &value, format_args!("at least {least}"))
}

/// Requires `holds`; otherwise the error says that `value` must be `requirement`.
#[inline]
pub fn that(
    holds: bool,
    name: &'static str,
    value: impl Display,
    requirement: impl Display,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::setting(name, value, requirement)) }
}
