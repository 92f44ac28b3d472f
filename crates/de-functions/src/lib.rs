//! Test functions for optimisers.
//!
//! ```
//! use de_functions::Classic;
//!
//! let problem = Classic::Sphere.problem(3)?;
//! let mut evaluator = problem.evaluator(1);
//! assert_eq!(evaluator.cost(&[1.0, 2.0, 3.0]), 14.0);
//! # Ok::<(), de_functions::Error>(())
//! ```

mod classic;
mod error;
mod problem;

pub use classic::Classic;
pub use error::Error;
pub use problem::{Evaluator, Optimum, Problem};
