//! The measures of Feoktistov and Janaqi, who call a member's cost its potential.

use de_core::{Population, Real};

/// The least and the greatest cost in a population, φmin and φmax.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Potentials {
    inferior: f64,
    superior: f64,
}

impl Potentials {
    /// The potentials of `population`. There are none unless its costs are finite and can be
    /// compared, which takes members that are all feasible or all equally infeasible.
    pub fn of<T: Real>(population: &Population<T>) -> Option<Self> {
        let costs = population.fitness();
        let (inferior, superior) = (costs.iter().min()?.cost(), costs.iter().max()?.cost());
        let comparable = population.cost_spread().is_finite() && inferior.is_finite();
        comparable.then_some(Self { inferior, superior })
    }

    /// φmin.
    pub fn inferior(self) -> f64 {
        self.inferior
    }

    /// φmax.
    pub fn superior(self) -> f64 {
        self.superior
    }

    /// Δφ = φmax - φmin. The stop rule of eq. 10, Δφ ≤ ε, is the engine's
    /// [`cost_spread`](de_core::EngineBuilder::cost_spread).
    pub fn difference(self) -> f64 {
        self.superior - self.inferior
    }
}

/// The potential differences of a run, one for each generation from 0, and the areas under them.
///
/// Fill it from an observer. The integrals are taken by the trapezoid rule.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PotentialHistory {
    differences: Vec<f64>,
}

impl PotentialHistory {
    /// A history of no generations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the next generation. Without [`Potentials`] its difference is infinite.
    pub fn record<T: Real>(&mut self, population: &Population<T>) {
        let difference = Potentials::of(population).map_or(f64::INFINITY, Potentials::difference);
        self.differences.push(difference);
    }

    /// The action between two generations (eq. 11), if both are recorded and in order.
    pub fn action(&self, from: usize, to: usize) -> Option<f64> {
        self.differences.get(from..=to).filter(|_| from <= to).map(area)
    }

    /// The potential energy (eq. 12): the action over all that is recorded.
    pub fn potential_energy(&self) -> f64 {
        area(&self.differences)
    }
}

fn area(heights: &[f64]) -> f64 {
    heights.windows(2).fold(0.0, |sum, pair| sum + 0.5 * pair[0] + 0.5 * pair[1])
}

/// The number of ordered choices of `donors` donors for one target among `members` (eq. 9), or
/// `None` if it overflows.
pub fn donor_choices(members: usize, donors: usize) -> Option<u128> {
    if donors >= members.max(1) {
        return Some(0);
    }
    (1..=donors).try_fold(1_u128, |product, taken| product.checked_mul((members - taken) as u128))
}
