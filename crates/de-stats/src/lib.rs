//! Summaries, significance tests and rankings for comparing samples.
//!
//! ```
//! use de_stats::{Moments, Summary, a12, mann_whitney, welch_t};
//!
//! let old = [5.1, 4.9, 6.2, 5.8, 5.5];
//! let new = [4.1, 4.4, 3.9, 4.8, 4.2];
//! assert_eq!(Summary::of(&new)?.median(), 4.2);
//! assert_eq!(a12(&old, &new)?, 1.0);
//!
//! let test = mann_whitney(&new, &old)?;
//! assert!(test.p_value() < 0.01 && test.direction().is_lt());
//!
//! let published = Moments::new(4.3, 0.4, 25)?;
//! assert!(welch_t(Moments::of(&new)?, published).p_value() > 0.05);
//! # Ok::<(), de_stats::Error>(())
//! ```
//!
//! Every p-value is two-sided and is computed in the tail, so that 1e-41 keeps its digits. The
//! rank tests choose between exact and approximate p-values as SciPy 1.17 does by default.
//!
//! An empty sample or a NaN is always an [`Error`]. Infinite values can be ranked, but have no
//! [`Summary`] or [`Moments`]. Samples that do not differ at all have a p-value of 1.

mod effect_size;
mod error;
mod friedman;
mod holm;
mod mann_whitney;
mod moments;
mod ranks;
mod run_length;
mod significance;
mod summary;
mod t_test;
mod van_elteren;
mod wilcoxon;

pub use effect_size::a12;
pub use error::Error;
pub use friedman::{Friedman, friedman};
pub use holm::holm;
pub use mann_whitney::mann_whitney;
pub use moments::Moments;
pub use ranks::ranks;
pub use run_length::{RunLength, RunLengths};
pub use significance::Significance;
pub use summary::{Summary, quantile};
pub use t_test::{student_t, welch_t};
pub use van_elteren::van_elteren;
pub use wilcoxon::wilcoxon_signed_rank;
