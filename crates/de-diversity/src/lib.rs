//! Measures the diversity of a population, detects premature convergence and scatters members,
//! after Zhao, Sun, Huang and Zhou. [`Stall`] ends a run that should be started again.
//!
//! ```
//! use de_core::{Member, Population};
//! use de_diversity::{Detector, diversity};
//!
//! let mut population = Population::new(1);
//! for x in [1.0, 2.0, 6.0] {
//!     population.push(Member::new(&[x], 40.0));
//! }
//! assert_eq!(diversity(&population), 2.0);
//! assert!(Detector::variance(0.001).fires(&population));
//! ```
//!
//! [`Scatter`] is the stage that acts on a [`Detector`].

mod detector;
mod metric;
mod scatter;
mod stall;

pub use detector::Detector;
pub use metric::diversity;
pub use scatter::Scatter;
pub use stall::Stall;
