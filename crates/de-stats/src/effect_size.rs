use crate::{Error, mann_whitney};

/// Vargha and Delaney's A12: the chance that a value drawn from `first` is greater than one drawn
/// from `second`, a tie counting half. 0.5 means no effect; 0 and 1 mean that they do not overlap.
pub fn a12(first: &[f64], second: &[f64]) -> Result<f64, Error> {
    Ok(mann_whitney(first, second)?.statistic() / (first.len() as f64 * second.len() as f64))
}
