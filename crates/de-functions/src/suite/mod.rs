mod cec2005;
mod cec2015;
mod cec2017;
mod recipe;

use std::fmt;
use std::str::FromStr;

use crate::error::check_dimension;
use crate::{Data, Error, Problem};

/// The benchmark suites of the IEEE Congress on Evolutionary Computation, as their organisers'
/// code computes them.
///
/// ```
/// use de_functions::{Data, Suite};
///
/// let problems = "cec2017".parse::<Suite>()?.problems(10, &Data::default())?;
/// assert_eq!(problems.len(), 29);
/// assert_eq!(problems[1].name(), "CEC 2017 F3 (generated)");
/// # Ok::<(), de_functions::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Suite {
    /// F1 to F25 of Suganthan et al. (2005). Official data, for 2, 10, 30 and 50 dimensions, is in
    /// the GitHub repository `P-N-Suganthan/CEC2005`.
    Cec2005,
    /// F1 to F15 of Chen et al. (2014), for small budgets. Official data, for 10 and 30 dimensions,
    /// comes with the code for the expensive problems in `P-N-Suganthan/CEC2015`.
    Cec2015Expensive,
    /// F1 and F3 to F30 of Awad et al. (2016), numbered as in their code. The withdrawn F2 can
    /// still be built by its number. Official data is in `P-N-Suganthan/CEC2017-BoundContrained`.
    Cec2017,
}

impl Suite {
    /// Every suite.
    pub const ALL: &[Self] = &[Self::Cec2005, Self::Cec2015Expensive, Self::Cec2017];

    /// The name that `parse` reads, such as `cec2015-expensive`. `Display` gives the title.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cec2005 => "cec2005",
            Self::Cec2015Expensive => "cec2015-expensive",
            Self::Cec2017 => "cec2017",
        }
    }

    /// The numbers of the suite's functions, in order.
    pub fn functions(self) -> impl Iterator<Item = usize> + Clone {
        (1..=self.last()).filter(move |&function| (self, function) != (Self::Cec2017, 2))
    }

    /// The evaluations that the competition allows each run in `dimension` variables.
    pub fn budget(self, dimension: usize) -> u64 {
        (dimension as u64).saturating_mul(if self == Self::Cec2015Expensive { 50 } else { 10_000 })
    }

    /// One function, by its number from 1, in two or more dimensions. Hybrids need enough
    /// variables for each of their parts; ten always suffice.
    pub fn problem(self, function: usize, dimension: usize, data: &Data) -> Result<Problem, Error> {
        if !(1..=self.last()).contains(&function) {
            let expected = format!("from 1 to {} in {self}", self.last());
            return Err(Error::invalid("the function's number", function, expected));
        }
        let name = format!("{self} F{function}");
        check_dimension(&name, dimension, 2)?;
        let source = &*data.open(self, dimension)?;
        let problem = match self {
            Self::Cec2005 => cec2005::problem(&name, function, dimension, source),
            Self::Cec2015Expensive => cec2015::problem(&name, function, dimension, source),
            Self::Cec2017 => cec2017::problem(&name, function, dimension, source),
        }?;
        Ok(if source.is_generated() { problem.generated() } else { problem })
    }

    /// All the [functions](Self::functions), in order.
    pub fn problems(self, dimension: usize, data: &Data) -> Result<Vec<Problem>, Error> {
        self.functions().map(|function| self.problem(function, dimension, data)).collect()
    }

    fn last(self) -> usize {
        match self {
            Self::Cec2005 => cec2005::FUNCTIONS.len(),
            Self::Cec2015Expensive => cec2015::FUNCTIONS.len(),
            Self::Cec2017 => cec2017::FUNCTIONS.len(),
        }
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Cec2005 => "CEC 2005",
            Self::Cec2015Expensive => "CEC 2015 expensive",
            Self::Cec2017 => "CEC 2017",
        })
    }
}

impl FromStr for Suite {
    type Err = Error;

    /// Reads a name or a title, ignoring case, spaces, hyphens and underscores.
    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
        let found = Self::ALL.iter().copied().find(|suite| plain(suite.name()) == plain(text));
        found.ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|suite| suite.name()).collect();
            Error::invalid("the suite", format!("{text:?}"), format!("one of {}", names.join(", ")))
        })
    }
}
