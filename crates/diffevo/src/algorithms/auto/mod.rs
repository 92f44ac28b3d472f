mod agenda;
mod agreement;
mod budget;
mod contest;
mod cycles;
mod knowledge;
mod lanes;
mod noise;
mod phases;
mod repeats;
mod sampling;
mod schedule;
mod slices;
mod task;
mod trail;

use std::sync::Arc;

use de_core::{Algorithm, Error, Population, Real, Setup, Strategy};
use de_selection::ScaledViolations;
use knowledge::Knowledge;
use lanes::Lanes;
use phases::Phases;
use schedule::Schedule;

/// The default algorithm. It runs local searches and restarted cycles of DE, planned from the
/// budget and from what it observes of the cost. It has nothing to tune. `docs/algorithms.md`
/// describes it.
///
/// With no budget it stops once independent starts agree on the best minimum, or after 10,000
/// evaluations for each variable. Later releases may change how it searches.
///
/// ```
/// use diffevo::{Search, StopReason};
///
/// let cost = |x: &[f64]| (x[0] - x[1]).powi(2) + (x[2] - 1.0).powi(2);
/// let best = Search::new([(-5.0, 5.0); 3]).minimize(cost)?;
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
    /// The cycles of L-SHADE, and those that take their place.
    Shade,
    /// The falling tolerance for constraint violations.
    EpsilonLevel,
    /// Ending a cycle that has stalled, to start another.
    Restarts,
    /// The search that ranks points by a fitted quadratic.
    ModelSearch,
    /// The local search over discrete variables.
    LatticeSearch,
    /// Moving the trials of a population onto planes fitted to the constraints.
    Projection,
    /// The regression that refines the minimum of a noisy cost.
    ResponseSurface,
    /// L-SRTDE in place of L-SHADE, for a long cycle in many variables.
    Srtde,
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

    /// Runs `algorithm` in place of the L-SHADE and L-SRTDE cycles. Each time, its budget is that
    /// cycle's evaluations. Leave out [`Ingredient::Centroid`] to make it the only kind of cycle.
    ///
    /// ```
    /// use diffevo::Search;
    /// use diffevo::algorithms::{Auto, Classic};
    ///
    /// let algorithm = Auto::new().with_cycle(Classic::new().population(30));
    /// let search = Search::new([(-5.0, 5.0); 3]).algorithm(algorithm);
    /// let best = search.minimize(|x| x[0] * x[1] * x[2])?;
    /// assert_eq!(best.cost(), -125.0);
    /// # Ok::<(), diffevo::Error>(())
    /// ```
    pub fn with_cycle<T: Real, A: Algorithm<T> + 'static>(self, algorithm: A) -> impl Algorithm<T> {
        ScaledViolations::new(Unscaled { settings: self, cycle: Some(Arc::new(algorithm)) })
    }

    fn has(self, ingredient: Ingredient) -> bool {
        self.left_out & 1 << ingredient as u32 == 0
    }
}

impl<T: Real> Algorithm<T> for Auto {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        ScaledViolations::new(Unscaled { settings: *self, cycle: None }).start(setup)
    }
}

/// `auto`, but for the scaling of the constraints.
struct Unscaled<T: Real> {
    settings: Auto,
    cycle: Option<Arc<dyn Algorithm<T>>>,
}

impl<T: Real> Algorithm<T> for Unscaled<T> {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        Population::<T>::check_size(cycles::FEWEST_MEMBERS, setup.dimension())?;
        // Bad settings of the user's cycle should show now, and not half way through the run.
        self.cycle.iter().try_for_each(|cycle| cycle.start(setup).map(drop))?;
        let phases = Phases::new(self.settings, self.cycle.clone());
        let knowledge = Knowledge::new(setup);
        let schedule = Schedule::new(phases, &knowledge);
        Ok(Box::new(Lanes::new(knowledge, schedule)))
    }
}
