mod file;
mod generated;
mod official;

use std::path::PathBuf;

use crate::{Error, Matrix, Suite};

/// Where a suite's shifts, matrices and permutations come from. By default they are generated
/// from the seed 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data(Origin);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Origin {
    Seed(u64),
    Folder(PathBuf),
}

impl Data {
    /// Instances in the suite's style, drawn from `seed`. They need no files, and their results
    /// cannot be compared with published ones.
    pub fn generated(seed: u64) -> Self {
        Self(Origin::Seed(seed))
    }

    /// The organisers' files, in `folder` or in its subfolder `data` or `input_data`. They are read
    /// when a problem is built. Each [`Suite`] says who publishes them.
    pub fn official(folder: impl Into<PathBuf>) -> Self {
        Self(Origin::Folder(folder.into()))
    }

    pub(crate) fn open(&self, suite: Suite, dimension: usize) -> Result<Box<dyn Source>, Error> {
        Ok(match &self.0 {
            Origin::Seed(seed) => Box::new(generated::Generated { seed: *seed, suite, dimension }),
            Origin::Folder(folder) => Box::new(official::Official::open(folder, suite, dimension)?),
        })
    }
}

impl Default for Data {
    fn default() -> Self {
        Self::generated(0)
    }
}

/// One suite's data in one dimension, asked for by the name of the official file. Ranges and
/// condition numbers describe that file to the generator.
pub(crate) trait Source {
    fn is_generated(&self) -> bool;

    fn shifts(&self, file: &str, count: usize, range: (f64, f64)) -> Result<Vec<Vec<f64>>, Error>;

    /// One matrix for each condition number, to be applied to a column.
    fn matrices(&self, file: &str, conditions: &[f64]) -> Result<Vec<Matrix>, Error>;

    /// Permutations of the variables, counting from 0.
    fn permutations(&self, file: &str, count: usize) -> Result<Vec<Vec<usize>>, Error>;

    /// The optimum and the matrix of whole numbers of Schwefel's problem 2.6.
    fn linear_system(&self, file: &str) -> Result<(Vec<f64>, Matrix), Error>;

    /// The optimum and the two matrices of whole numbers of Schwefel's problem 2.13.
    fn trigonometric_system(&self, file: &str) -> Result<(Vec<f64>, Matrix, Matrix), Error>;
}
