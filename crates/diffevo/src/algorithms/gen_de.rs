use de_core::{Evolution, Real, Setup};
use de_selection::{MuPlusLambda, ParentPool};

use super::Classic;
use super::common_settings::common_settings;

/// genDE (Noman and Iba, 2006): the best members and some random others breed, and the best of
/// members and trials together survive.
///
/// ```
/// use diffevo::{Search, algorithms::GenDe, selection::ParentPool};
///
/// let algorithm = GenDe::new().population(40).pool(ParentPool::new(0.1, 0.5));
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm)
///     .seed(1)
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-8);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GenDe {
    base: Classic,
    pool: ParentPool,
}

common_settings!(GenDe);

impl GenDe {
    /// The paper's settings: 30 members, F = 0.9, CR = 0.9, and half of the members breeding, the
    /// best quarter among them. Unlike in the paper, trials are repaired by redraw.
    pub fn new() -> Self {
        let base = Classic::new().population(30).scale(0.9).crossover_rate(0.9);
        Self { base, pool: ParentPool::default() }
    }

    /// Sets who breeds.
    pub fn pool(self, pool: ParentPool) -> Self {
        Self { pool, ..self }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        self.base.evolution(setup).parents(self.pool.clone()).survival(MuPlusLambda::new())
    }
}
