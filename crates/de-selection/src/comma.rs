use de_core::{Context, Part, Points, Population, Real, Survival};

/// Each trial replaces its target, better or not. All selection is then left to the choice of
/// parents or donors, and no lucky evaluation of a noisy cost outlives its generation.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("comma selection", "generational"))]
pub struct Comma;

impl<T: Real> Part<T> for Comma {}

impl<T: Real> Survival<T> for Comma {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        trials.iter().for_each(|trial| population.replace(trial.origin.target(), trial));
    }
}
