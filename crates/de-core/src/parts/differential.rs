//! The steps that make one differential trial, in the order in which they run.

use crate::{Context, Mutant, Parameters, Part, Population, Real, Trial};

/// The member for which a trial is being made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Target<'a, T = f64> {
    /// The population that it belongs to.
    pub population: &'a Population<T>,
    /// Its index there.
    pub index: usize,
    /// How many trials were made for it just before this one.
    pub sibling: usize,
}

impl<'a, T: Real> Target<'a, T> {
    /// The member at `index`, about to get its first trial.
    #[inline]
    pub fn new(population: &'a Population<T>, index: usize) -> Self {
        Self { population, index, sibling: 0 }
    }

    /// Its coordinates.
    #[inline(always)]
    pub fn point(self) -> &'a [T] {
        self.population.point(self.index)
    }
}

/// Chooses the members whose differences make a mutant.
pub trait Donors<T: Real = f64>: Part<T> {
    /// Fills `donors` with indices of members. The population is larger than `donors`.
    fn choose(&mut self, target: Target<'_, T>, donors: &mut [usize], context: &mut Context<'_, T>);

    /// How many trials each target gets, one after another.
    #[inline]
    fn trials_per_target(&self) -> usize {
        1
    }
}

/// Sets F and CR.
pub trait Control<T: Real = f64>: Part<T> {
    /// The parameters of the next trial for `target`.
    fn draw(&mut self, target: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters;
}

/// Differentiation: builds a mutant from donors.
pub trait Mutation<T: Real = f64>: Part<T> {
    /// How many donors [`mutate`](Self::mutate) needs. It must not change during a run.
    fn donor_count(&self) -> usize;

    /// The mutant for `target`, with `scale` as F.
    fn mutate<'a>(
        &'a mut self,
        target: Target<'a, T>,
        donors: &[usize],
        scale: f64,
        context: &mut Context<'_, T>,
    ) -> Mutant<'a, T>;
}

/// Recombination: makes a trial from a target and its mutant.
pub trait Crossover<T: Real = f64>: Part<T> {
    /// Sets every coordinate of `trial`.
    fn recombine(
        &mut self,
        target: &[T],
        mutant: &Mutant<'_, T>,
        parameters: Parameters,
        trial: &mut Trial<'_, T>,
        context: &mut Context<'_, T>,
    );
}
