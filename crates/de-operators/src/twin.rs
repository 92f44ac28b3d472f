use de_core::{Context, Donors, Error, Member, Part, Points, Population, Real, Setup, Target};

use crate::RandomDonors;

/// Gives each trial a twin, made from the same donors in reverse order (Hasan and Altun's E1DE).
///
/// Both are evaluated, and both count against the budget.
#[derive(Clone, Debug)]
pub struct Twin<D = RandomDonors> {
    donors: D,
    last: Vec<usize>,
}

impl<D> Twin<D> {
    /// Takes the donors of the first twin from `donors`.
    pub fn new(donors: D) -> Self {
        Self { donors, last: Vec::new() }
    }
}

impl<T: Real, D: Donors<T>> Part<T> for Twin<D> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        self.donors.prepare(setup, members)
    }

    fn min_population(&self) -> usize {
        self.donors.min_population()
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        self.donors.begin_generation(population, context);
    }

    fn learn(
        &mut self,
        trial: Member<'_, T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        self.donors.learn(trial, members, context);
    }

    #[inline]
    fn learn_batch(
        &mut self,
        trials: &Points<T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        self.donors.learn_batch(trials, members, context);
    }

    fn inner_parts(&mut self, visit: &mut dyn FnMut(&mut dyn Part<T>)) {
        self.donors.inner_parts(visit);
    }
}

impl<T: Real, D: Donors<T>> Donors<T> for Twin<D> {
    #[inline]
    fn choose(
        &mut self,
        mut target: Target<'_, T>,
        donors: &mut [usize],
        context: &mut Context<'_, T>,
    ) {
        if target.sibling.is_multiple_of(2) {
            target.sibling /= 2;
            self.donors.choose(target, donors, context);
            self.last.clear();
            self.last.extend(donors.iter().rev());
        } else {
            donors.copy_from_slice(&self.last);
        }
    }

    #[inline]
    fn trials_per_target(&self) -> usize {
        2 * self.donors.trials_per_target()
    }
}
