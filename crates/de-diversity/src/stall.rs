use de_core::{Bounds, Context, Fitness, Part, Points, Population, Real, Stage};

/// How many generations in a row must have equal costs. One alone may be chance on a plateau.
const FLAT_GENERATIONS: u32 = 3;
/// A population is beaten once the incumbent leads by this many times its own spread of costs.
const HOPELESS_LEAD: f64 = 20.0;

/// Ends an evolution that has nothing more to give, so that a restart can have its budget: when
/// the members' costs or coordinates differ only by rounding, or they cannot catch up with the
/// incumbent, which is the best point of an earlier search.
#[derive(Clone, Copy, Debug)]
#[must_use]
#[doc(alias("stagnation", "restart trigger"))]
pub struct Stall {
    incumbent: Fitness,
    flat_generations: u32,
    verdict: Option<&'static str>,
}

impl Stall {
    /// A trigger with no incumbent.
    pub fn new() -> Self {
        Self { incumbent: Fitness::FAILED, flat_generations: 0, verdict: None }
    }

    /// Also stops once `incumbent` leads the best member by 20 times the spread of the members'
    /// costs.
    #[doc(alias = "incumbent")]
    pub fn racing(self, incumbent: Fitness) -> Self {
        Self { incumbent, ..self }
    }
}

impl Default for Stall {
    fn default() -> Self {
        Self::new()
    }
}

fn has_collapsed<T: Real>(population: &Population<T>, bounds: &Bounds<T>) -> bool {
    let (best, epsilon) = (population.point(population.best()), T::epsilon().widen());
    let is_near = |j: usize, value: T| {
        // Near 0, coordinates could be refined for ever.
        let resolution = epsilon * best[j].abs().widen().max(1e-3 * bounds.width(j));
        (value - best[j]).abs().widen() <= 16.0 * resolution
    };
    population.iter().all(|member| member.point.iter().enumerate().all(|(j, &x)| is_near(j, x)))
}

impl<T: Real> Part<T> for Stall {}

impl<T: Real> Stage<T> for Stall {
    fn apply(
        &mut self,
        population: &mut Population<T>,
        _: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        let (best, spread) = (population.fitness()[population.best()], population.cost_spread());
        let is_flat =
            spread.is_finite() && spread <= 8.0 * T::epsilon().widen() * best.cost().abs();
        self.flat_generations = if is_flat { self.flat_generations + 1 } else { 0 };
        self.verdict = if self.flat_generations >= FLAT_GENERATIONS {
            Some("the members' costs are all alike")
        } else if has_collapsed(population, context.bounds) {
            Some("the members are all at one point")
        } else if !is_flat && self.incumbent.gain_over(best) > HOPELESS_LEAD * spread {
            Some("the members cannot catch up with their rival")
        } else {
            None
        };
    }

    fn stop(&self) -> Option<&'static str> {
        self.verdict
    }
}
