//! Tables, plots and pages for the results of experiments. See [`report`] for an example.

mod error;
pub mod report;

pub use error::Error;
