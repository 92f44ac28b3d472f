mod agreement;
mod cycles;
mod plan;
mod starts;

use de_core::{Algorithm, Error, Population, Real, Relay, Setup, Strategy};

/// The default algorithm: local descents, and restarted cycles of two kinds of DE, planned from
/// the dimension and the budget. It has nothing to tune; `docs/algorithms.md` describes it.
///
/// With no budget it stops once independent starts agree on the best minimum, or after 10,000
/// evaluations for each variable. Later releases may change how it searches.
///
/// ```
/// use diffevo::{Search, StopReason};
///
/// let best = Search::new([(-5.0, 5.0); 3]).minimize(|x| (x[0] - x[1]).powi(2) + (x[2] - 1.0).powi(2))?;
/// assert!(matches!(best.stop_reason(), StopReason::Finished(_)) && best.cost() < 1e-20);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Auto {
    /// One bit for each ingredient.
    left_out: u32,
}

/// Something that [`Auto`] can do without, to measure what it is worth. Leaving out one that a
/// later release no longer uses changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ingredient {
    /// Quasi-Newton descents, from fresh starts and as a polish.
    Descents,
    /// Starts that differ from the best point in one variable.
    Hops,
    /// Starts that draw the magnitude of each variable of one sign from several decades.
    Magnitudes,
    /// The search along each axis, for a cost that is a sum of one term for each variable.
    AxisScan,
    /// The cycles that sample around a centroid.
    Centroid,
    /// The cycles of L-SHADE.
    Shade,
    /// The falling tolerance for constraint violations.
    EpsilonLevel,
    /// Ending a cycle that has stalled, to start another.
    Restarts,
}

impl Auto {
    /// The algorithm with every ingredient.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out an ingredient. May be repeated. One kind of cycle always stays.
    pub fn without(self, ingredient: Ingredient) -> Self {
        Self { left_out: self.left_out | 1 << ingredient as u32 }
    }

    fn has(self, ingredient: Ingredient) -> bool {
        self.left_out & 1 << ingredient as u32 == 0
    }
}

impl<T: Real> Algorithm<T> for Auto {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        Population::<T>::check_size(cycles::FEWEST_MEMBERS, setup.dimension())?;
        Ok(Box::new(Relay::new(plan::Plan::new(*self, setup), setup.dimension())))
    }
}
