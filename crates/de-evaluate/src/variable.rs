use std::fmt;

use de_text::quoted;

/// One variable of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// What files and commands call it.
    pub name: String,
    /// Its least value.
    pub low: f64,
    /// Its greatest value.
    pub high: f64,
    /// Whether it takes whole numbers only.
    pub is_integer: bool,
}

impl Variable {
    /// A variable that takes any value from `low` to `high`.
    pub fn real(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { name: name.into(), low, high, is_integer: false }
    }

    /// A variable that takes the whole numbers from `low` to `high`.
    pub fn integer(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { is_integer: true, ..Self::real(name, low, high) }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, low, high, is_integer } = self;
        let kind = if *is_integer { "an integer" } else { "a real" };
        write!(formatter, "{} ({kind} from {low:?} to {high:?})", quoted(name))
    }
}
