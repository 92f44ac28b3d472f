use de_core::{Evolution, Real, Setup};
use de_diversity::{Detector, Scatter};

use super::Classic;
use super::common_settings::common_settings;

/// IDE (Zhao, Sun, Huang and Zhou): when the costs of the members hardly differ, the best
/// one and some others are moved away from the centre.
///
/// ```
/// use diffevo::diversity::{Detector, Scatter};
/// use diffevo::{Search, algorithms::Ide};
///
/// // The rule of the paper, for a cost whose least value is 0.
/// let algorithm = Ide::new().scatter(Scatter::new(Detector::variance(0.001).precision(0.001)));
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm)
///     .seed(1)
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-8);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Ide {
    base: Classic,
    scatter: Scatter,
}

common_settings!(Ide);

impl Ide {
    /// The settings of [`Classic`], with a fifth of the members scattered at a variance of 0.001.
    ///
    /// The paper stops scattering near a known optimum. In place of that, a scatter waits for 30
    /// generations without a new best point, so that a search in progress can converge.
    pub fn new() -> Self {
        Self { base: Classic::new(), scatter: Scatter::new(Detector::default()).patience(30) }
    }

    /// Sets when members are scattered, and how many.
    pub fn scatter(self, scatter: Scatter) -> Self {
        Self { scatter, ..self }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        self.base.evolution(setup).stage(self.scatter.clone())
    }
}
