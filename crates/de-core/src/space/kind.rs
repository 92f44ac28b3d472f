use std::sync::Arc;

/// Which values of its range a variable takes, and how a search spreads over them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// Any value.
    Real,
    /// Whole numbers.
    Integer,
    /// Any value of a range above 0, with an equal share of the search for each decade.
    Log,
    /// Whole numbers from 1 up, with an equal share of the search for each decade.
    LogInteger,
    /// The low end plus whole multiples of this step. Each value is the decimal that a person
    /// would write: three steps of 0.1 are 0.3.
    Stepped(f64),
    /// One of these numbers, which are in ascending order.
    Listed(Arc<[f64]>),
    /// One of these names, which have no order. The value is the name's index, from 0.
    Named(Arc<[String]>),
}
