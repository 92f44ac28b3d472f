use crate::error::{check_count, check_ordered};
use crate::ranks::Ranking;
use crate::significance::normal_tails;
use crate::{Error, Significance};

/// Van Elteren's test: the Mann-Whitney test over several strata, each a pair of independent
/// samples. Values are ranked only within their stratum, so strata may differ in scale and size.
///
/// The statistic is z, positive if the first samples tend to be the greater. The p-value is the
/// normal approximation, corrected for ties.
pub fn van_elteren(
    strata: &[(impl AsRef<[f64]>, impl AsRef<[f64]>)],
) -> Result<Significance, Error> {
    check_count("strata", strata.len(), 1)?;
    let (mut excess, mut variance) = (0.0, 0.0);
    for (first, second) in strata {
        let (first, second) = (first.as_ref(), second.as_ref());
        check_ordered(first)?;
        check_ordered(second)?;
        let Ranking { ranks, ties } = Ranking::of(&[first, second].concat());
        let (m, n, all) = (first.len() as f64, second.len() as f64, ranks.len() as f64);
        excess += (ranks[..first.len()].iter().sum::<f64>() - m * (all + 1.0) / 2.0) / (all + 1.0);
        variance += m * n / 12.0 * (all + 1.0 - ties / (all * (all - 1.0))) / (all + 1.0).powi(2);
    }
    let z = if excess == 0.0 { 0.0 } else { excess / variance.sqrt() };
    Ok(Significance::new(z, normal_tails(z.abs()), excess))
}
