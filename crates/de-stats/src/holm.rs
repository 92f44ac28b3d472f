use crate::Error;
use crate::error::check_each;

/// Holm's correction of a family of p-values, in their given order. An empty family stays empty.
///
/// Rejecting each hypothesis whose corrected value is at most α keeps the chance of any false
/// rejection within α, however the tests depend on each other.
pub fn holm(p_values: &[f64]) -> Result<Vec<f64>, Error> {
    check_each(p_values, |p| (0.0..=1.0).contains(&p), "a p-value from 0 to 1")?;
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut corrected = vec![0.0; p_values.len()];
    let mut highest = 0.0_f64;
    for (step, index) in order.into_iter().enumerate() {
        highest = highest.max(p_values[index] * (p_values.len() - step) as f64);
        corrected[index] = highest.min(1.0);
    }
    Ok(corrected)
}
