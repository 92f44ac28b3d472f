use de_core::{Context, Donors, Part, Real, Target};

/// Draws donors uniformly, distinct from each other and from the target.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomDonors;

impl<T: Real> Part<T> for RandomDonors {}

impl<T: Real> Donors<T> for RandomDonors {
    #[inline(always)]
    fn choose(
        &mut self,
        target: Target<'_, T>,
        donors: &mut [usize],
        context: &mut Context<'_, T>,
    ) {
        context.rng.distinct(target.population.len(), target.index, donors);
    }
}
