use de_core::{Evolution, Real, Setup};
use de_operators::{Rand1, RandomDonors, Twin};

use super::Classic;
use super::common_settings::common_settings;

/// E1DE (Hasan and Altun, 2016): each target gets two trials, the second from the same donors in
/// reverse order, and the better one challenges it. Both count against the budget.
///
/// ```
/// use diffevo::{Search, algorithms::E1de};
///
/// let algorithm = E1de::new().population(30).scale(0.6);
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm)
///     .seed(1)
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-8);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct E1de {
    base: Classic,
}

common_settings!(E1de);

impl E1de {
    /// The paper's 50 members and CR = 0.7, with F = 0.5 and repair by redraw.
    pub fn new() -> Self {
        Self { base: Classic::new().population(50).scale(0.5).crossover_rate(0.7) }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        self.base.assemble(setup, Rand1, Twin::new(RandomDonors))
    }
}
