use de_core::{Evolution, Real, Replacement, Setup};
use de_selection::{Barrier, EnergeticFilter};

use super::Classic;
use super::common_settings::common_settings;

/// Energetic selection (Feoktistov and Janaqi, 2004): starts with a large population, and drops
/// the members above a barrier until fewer than NP are left.
///
/// ```
/// use diffevo::selection::{Barrier, Coefficient};
/// use diffevo::{Search, algorithms::Energetic};
///
/// let k = Coefficient::exponential(0.5, 0.1, 9.0);
/// let algorithm = Energetic::new().barrier(Barrier::blend(k));
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm)
///     .seed(1)
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-8);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Energetic {
    base: Classic,
    barrier: Barrier,
    initial_population: Option<usize>,
    floor: Option<usize>,
}

common_settings!(Energetic);

impl Energetic {
    /// The settings of [`Classic`] with the paper's immediate replacement, 3 NP members at first,
    /// and β₃ with K = 0.5. Unlike in the paper, three quarters of NP are kept in any case.
    pub fn new() -> Self {
        let base = Classic::new().replacement(Replacement::Immediate);
        Self { base, barrier: Barrier::blend(0.5), initial_population: None, floor: None }
    }

    /// Sets the barrier.
    pub fn barrier(self, barrier: Barrier) -> Self {
        Self { barrier, ..self }
    }

    /// Sets NP₀, the size of the first population. Below NP, nothing is ever dropped.
    pub fn initial_population(self, members: usize) -> Self {
        Self { initial_population: Some(members), ..self }
    }

    /// Sets how many members are kept wherever the barrier lies. With 0, as in the paper, they are
    /// the four that differentiation needs.
    pub fn floor(self, members: usize) -> Self {
        Self { floor: Some(members), ..self }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        let members = self.base.members(setup.dimension());
        let floor = self.floor.unwrap_or(members - members / 4);
        // An NP that is too small is passed on as it is, to be refused.
        let first = if members < 4 { members } else { members.saturating_mul(3) };
        self.base
            .evolution(setup)
            .population(self.initial_population.unwrap_or(first))
            .stage(EnergeticFilter::new(self.barrier).stop_below(members).floor(floor))
    }
}
