use crate::{Bounds, Real, Rng, Simd};

/// What every part can see of the run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Context<'a, T = f64> {
    /// The box being searched.
    pub bounds: &'a Bounds<T>,
    /// The only source of randomness that keeps a run repeatable.
    pub rng: &'a mut Rng,
    /// The generations completed. A stage sees the one it follows already counted.
    pub generation: u64,
    /// The share of the budget that is spent, from 0 to 1.
    pub progress: f64,
    /// The fewest members that all the parts can work with. Never leave fewer.
    pub min_population: usize,
    /// The vector instructions in use.
    pub simd: Simd,
}

impl<'a, T: Real> Context<'a, T> {
    /// The context at the start of a run, for testing a part on its own.
    pub fn new(bounds: &'a Bounds<T>, rng: &'a mut Rng) -> Self {
        Self { bounds, rng, generation: 0, progress: 0.0, min_population: 1, simd: Simd::detect() }
    }

    /// Calls `work` with a copy of this context, as [`Simd::vectorize`] does. The compiler then
    /// knows the instructions in use, which speeds up a loop over many trials.
    #[inline(always)]
    pub fn vectorize<R>(&mut self, work: impl FnOnce(&mut Context<'_, T>) -> R) -> R {
        self.simd.dispatch(
            #[inline(always)]
            |simd| {
                // The compiler can see that no row overlaps a local copy of the generator.
                let mut rng = self.rng.clone();
                let output = work(&mut Context { rng: &mut rng, simd, ..*self });
                *self.rng = rng;
                output
            },
        )
    }
}
