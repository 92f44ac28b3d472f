use de_adaptive::SelfAdaptive;
use de_core::{Evolution, Real, Setup};
use de_operators::{Binomial, Clamp, Differential, Rand1, Uniform};
use de_selection::KnockOut;

/// jDE (Brest, Greiner, Bošković, Mernik and Žumer, 2006): rand/1/bin with [`SelfAdaptive`] F and
/// CR, and repair by clamping. A tie goes to the trial, where the paper keeps the target.
#[derive(Clone, Debug)]
#[must_use]
pub struct Jde {
    population: usize,
}

impl Jde {
    /// The paper's settings, with 100 members.
    pub fn new() -> Self {
        Self { population: 100 }
    }

    /// Sets the number of members, at least 4.
    pub fn population(mut self, members: usize) -> Self {
        self.population = members;
        self
    }

    /// The loop that these settings make, to change or add parts.
    pub fn evolution<T: Real>(&self, _setup: &Setup<T>) -> Evolution<T> {
        let variation = Differential::new(Rand1, SelfAdaptive, Binomial).repair(Clamp);
        Evolution::new(self.population, Uniform, variation, KnockOut)
    }
}

super::from_evolution!(Jde);
