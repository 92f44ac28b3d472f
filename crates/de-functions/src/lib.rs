//! Test functions for optimisers: the [`Classic`] ones, the CEC [`Suite`]s, and the pieces to build
//! your own [`Landscape`].
//!
//! ```
//! use de_functions::{Classic, Data, Suite};
//!
//! let sphere = Classic::Sphere.problem(3)?;
//! assert_eq!(sphere.evaluator(1).cost(&[1.0, 2.0, 3.0]), 14.0);
//!
//! // `Data::official(folder)` reads the organisers' files instead.
//! let problem = Suite::Cec2005.problem(10, 30, &Data::generated(1))?;
//! let best = problem.optimum().unwrap().point();
//! let mut evaluator = problem.evaluator(1);
//! assert_eq!((evaluator.cost(best), evaluator.error(best)), (-330.0, 0.0));
//! # Ok::<(), de_functions::Error>(())
//! ```
//!
//! Each gives a [`Problem`], which can be shared between threads, and whose [`Evaluator`] computes
//! costs without allocating. Vector instructions are chosen at run time and change no bit of a cost.

mod basic;
mod classic;
mod data;
mod error;
mod evaluator;
mod landscape;
mod matrix;
mod problem;
mod simd;
mod suite;

pub use basic::Basic;
pub use classic::Classic;
pub use data::Data;
pub use error::Error;
pub use evaluator::Evaluator;
pub use landscape::{Blend, Component, Landscape};
pub use matrix::Matrix;
pub use problem::{Optimum, Problem};
pub use suite::Suite;
