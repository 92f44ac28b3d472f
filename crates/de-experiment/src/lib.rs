//! Runs algorithms on problems over many seeds, into tables and plots.
//!
//! An [`Experiment`] takes any [`Algorithm`](de_core::Algorithm): one of `diffevo`'s, one assembled
//! from parts as here, or your own.
//!
//! ```
//! use de_core::Evolution;
//! use de_experiment::{Experiment, Verdict};
//! use de_functions::Classic;
//! use de_operators::{Binomial, Constant, Differential, Rand1, Uniform};
//! use de_selection::KnockOut;
//!
//! let de = |scale| {
//!     let variation = Differential::new(Rand1, Constant::new(scale, 0.9), Binomial);
//!     Evolution::new(30, Uniform, variation, KnockOut)
//! };
//! let results = Experiment::new()
//!     .algorithm("F = 0.9", de(0.9))
//!     .algorithm("F = 0.6", de(0.6))
//!     .problem(Classic::Sphere.problem(5)?)
//!     .budget(2000)
//!     .run()?;
//!
//! println!("{results}");
//! assert_eq!(results.compare("F = 0.6", "F = 0.9")?[0].verdict(), Verdict::Win);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Results`] holds every [`Run`], and writes CSV files and a page of tables and plots. For pages
//! of your own there is [`report`].

mod comparison;
mod error;
mod experiment;
mod protocol;
pub mod report;
mod results;
mod run;
mod sample;
mod trace;

pub use comparison::{Comparison, Test, Verdict};
pub use error::Error;
pub use experiment::Experiment;
pub use results::Results;
pub use run::Run;
pub use sample::Sample;
