use de_core::{Evolution, Real, Setup};
use de_operators::{Rand1, Wheel};

use super::Classic;
use super::common_settings::common_settings;

/// E2DE (Hasan and Altun, 2016): donors come from a wheel, so that every member takes its turn.
///
/// ```
/// use diffevo::{Search, algorithms::E2de};
///
/// let algorithm = E2de::new().population(30).scale(0.6);
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm)
///     .seed(1)
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-8);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct E2de {
    base: Classic,
    wheel: Wheel,
}

common_settings!(E2de);

impl E2de {
    /// The paper's 50 members and CR = 0.7, with F = 0.5 and repair by redraw. The wheel is
    /// [shuffled](Wheel::shuffled), which fits the paper's results. The one that it
    /// [prints](Wheel::restarting) stalls.
    pub fn new() -> Self {
        let base = Classic::new().population(50).scale(0.5).crossover_rate(0.7);
        Self { base, wheel: Wheel::shuffled() }
    }

    /// Sets the wheel.
    pub fn wheel(self, wheel: Wheel) -> Self {
        Self { wheel, ..self }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        self.base.assemble(setup, Rand1, self.wheel.clone())
    }
}
