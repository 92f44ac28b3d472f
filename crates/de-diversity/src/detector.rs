use de_core::{Error, Population, Real, check};

/// Says that a population has converged prematurely when its costs hardly differ.
///
/// Below, dᵢ is the distance of a member's cost from the mean cost, and Δ is the threshold.
///
/// Source: Zhao, Sun, Huang and Zhou's IDE.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
#[doc(alias = "premature convergence")]
pub struct Detector {
    as_printed: bool,
    threshold: f64,
    precision: f64,
}

impl Detector {
    /// Fires when δ² = Σ (dᵢ / max(max dᵢ, 1))² is at most Δ: the variance that the paper's symbol
    /// suggests. The default is this with the paper's Δ = 0.001.
    pub fn variance(threshold: f64) -> Self {
        Self { as_printed: false, threshold, precision: f64::NEG_INFINITY }
    }

    /// Fires when δ² = Σ dᵢ / min(max dᵢ, 1) is at most Δ, as eqs. 20 and 21 are printed.
    ///
    /// **With Δ below 1 it never fires**: the farthest member alone adds 1 or more, and equal costs
    /// give 0/0.
    pub fn as_printed(threshold: f64) -> Self {
        Self { as_printed: true, ..Self::variance(threshold) }
    }

    /// Never fires once the best cost is at most ε = `cost`. That takes knowing the optimum, so by
    /// default there is no such cost.
    pub fn precision(self, cost: f64) -> Self {
        Self { precision: cost, ..self }
    }

    /// δ². There is none if it is 0/0, if a cost is not finite, or if the members differ in how
    /// far they break the constraints.
    pub fn measure<T: Real>(&self, population: &Population<T>) -> Option<f64> {
        if !population.cost_spread().is_finite() {
            return None;
        }
        // Measured from the best cost, equal costs have deviations of exactly 0.
        let best = population.fitness()[population.best()].cost();
        let costs = population.fitness().iter().map(|fitness| fitness.cost() - best);
        let mean: f64 = costs.clone().map(|cost| cost / population.len() as f64).sum();
        let deviations = costs.map(|cost| (cost - mean).abs());
        let largest = deviations.clone().fold(0.0, f64::max);
        let measure: f64 = if self.as_printed {
            deviations.map(|deviation| deviation / largest.min(1.0)).sum()
        } else {
            deviations.map(|deviation| deviation / largest.max(1.0)).map(|term| term * term).sum()
        };
        Some(measure).filter(|measure| !measure.is_nan())
    }

    /// Whether `population` has converged prematurely.
    pub fn fires<T: Real>(&self, population: &Population<T>) -> bool {
        self.measure(population).is_some_and(|measure| measure <= self.threshold)
            && population.fitness()[population.best()].cost() > self.precision
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::non_negative("the detector's threshold", self.threshold)?;
        check::that(!self.precision.is_nan(), "precision", self.precision, "a number")
    }
}

impl Default for Detector {
    fn default() -> Self {
        Self::variance(0.001)
    }
}
