use std::sync::Arc;

use de_core::{
    Algorithm, Crossover, Donors, Error, Evolution, Initializer, Mutation, Real, Repair,
    Replacement, Setup, Strategy,
};
use de_operators::{Binomial, Differential, Dither, Jitter, Rand1, RandomDonors, Redraw, Uniform};
use de_selection::KnockOut;

/// Classic Differential Evolution, by default DE/rand/1/bin with generational replacement.
///
/// ```
/// use diffevo::operators::{Best1, Exponential, Reflect};
/// use diffevo::{Search, algorithms::Classic};
///
/// let algorithm = Classic::new().mutation(Best1).crossover(Exponential).repair(Reflect);
/// let best = Search::new([(-5.0, 5.0); 4])
///     .algorithm(algorithm.population(40).dither(0.5, 1.0))
///     .minimize(|x| x.iter().map(|v| v * v).sum())?;
/// assert!(best.cost() < 1e-12);
/// # Ok::<(), diffevo::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Classic<M = Rand1, X = Binomial, I = Uniform> {
    mutation: M,
    crossover: X,
    initializer: I,
    settings: Settings,
}

#[derive(Clone, Debug)]
struct Settings {
    population: Option<usize>,
    scale: (f64, f64),
    crossover_rate: f64,
    jitter: Option<f64>,
    repair: Arc<dyn Repair>,
    replacement: Replacement,
}

impl Classic {
    /// F = 0.5, CR = 0.9, ten members for each variable but from 30 to 200, and repair by redraw.
    pub fn new() -> Self {
        let settings = Settings {
            population: None,
            scale: (0.5, 0.5),
            crossover_rate: 0.9,
            jitter: None,
            repair: Arc::new(Redraw),
            replacement: Replacement::Generational,
        };
        Self { mutation: Rand1, crossover: Binomial, initializer: Uniform, settings }
    }
}

impl Default for Classic {
    fn default() -> Self {
        Self::new()
    }
}

impl<M, X, I> Classic<M, X, I> {
    /// Sets NP, the number of members: at least one more than the mutation has donors.
    pub fn population(mut self, members: usize) -> Self {
        self.settings.population = Some(members);
        self
    }

    /// Sets F, the weight of a difference: any finite value above 0.
    pub fn scale(self, scale: f64) -> Self {
        self.dither(scale, scale)
    }

    /// Draws F uniformly from `low` to `high` for each trial, in place of a constant one.
    pub fn dither(mut self, low: f64, high: f64) -> Self {
        self.settings.scale = (low, high);
        self
    }

    /// Varies F for each coordinate, over a range of `width` times F around it.
    pub fn jitter(mut self, width: f64) -> Self {
        self.settings.jitter = Some(width);
        self
    }

    /// Sets CR, from 0 to 1.
    pub fn crossover_rate(mut self, rate: f64) -> Self {
        self.settings.crossover_rate = rate;
        self
    }

    /// Sets what happens to a coordinate that leaves the box.
    pub fn repair(mut self, repair: impl Repair + 'static) -> Self {
        self.settings.repair = Arc::new(repair);
        self
    }

    /// Sets when survivors enter the population.
    pub fn replacement(mut self, replacement: Replacement) -> Self {
        self.settings.replacement = replacement;
        self
    }

    /// Sets the differentiation scheme.
    pub fn mutation<Other>(self, mutation: Other) -> Classic<Other, X, I> {
        let Self { crossover, initializer, settings, .. } = self;
        Classic { mutation, crossover, initializer, settings }
    }

    /// Sets the recombination.
    pub fn crossover<Other>(self, crossover: Other) -> Classic<M, Other, I> {
        let Self { mutation, initializer, settings, .. } = self;
        Classic { mutation, crossover, initializer, settings }
    }

    /// Sets where the first members are placed.
    pub fn initializer<Other>(self, initializer: Other) -> Classic<M, X, Other> {
        let Self { mutation, crossover, settings, .. } = self;
        Classic { mutation, crossover, initializer, settings }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T>
    where
        M: Mutation<T> + Clone + Sync + 'static,
        X: Crossover<T> + Clone + Sync + 'static,
        I: Initializer<T> + Clone + Sync + 'static,
    {
        match self.settings.jitter {
            None => self.assemble(setup, self.mutation.clone(), RandomDonors),
            Some(width) => {
                self.assemble(setup, Jitter::new(self.mutation.clone(), width), RandomDonors)
            }
        }
    }

    pub(super) fn members(&self, dimension: usize) -> usize {
        self.settings.population.unwrap_or((10 * dimension).clamp(30, 200))
    }

    pub(super) fn assemble<T: Real>(
        &self,
        setup: &Setup<T>,
        mutation: impl Mutation<T> + Clone + Sync + 'static,
        donors: impl Donors<T> + Clone + Sync + 'static,
    ) -> Evolution<T>
    where
        X: Crossover<T> + Clone + Sync + 'static,
        I: Initializer<T> + Clone + Sync + 'static,
    {
        let Settings { scale, crossover_rate, ref repair, replacement, .. } = self.settings;
        let control = Dither::new(scale, crossover_rate);
        let variation = Differential::new(mutation, control, self.crossover.clone())
            .donors(donors)
            .repair(Arc::clone(repair));
        Evolution::new(
            self.members(setup.dimension()),
            self.initializer.clone(),
            variation,
            KnockOut,
        )
        .replacement(replacement)
    }
}

impl<T: Real, M, X, I> Algorithm<T> for Classic<M, X, I>
where
    M: Mutation<T> + Clone + Sync + 'static,
    X: Crossover<T> + Clone + Sync + 'static,
    I: Initializer<T> + Clone + Sync + 'static,
{
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        self.evolution(setup).start(setup)
    }
}
