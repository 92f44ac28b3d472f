use std::collections::BinaryHeap;

use de_core::{Context, Fitness, Part, Points, Population, Real, Survival};

/// (μ + λ): the best of members and trials together survive, as many as there were members.
///
/// A tie goes to the trial. Members that survive keep their index.
#[derive(Clone, Debug, Default)]
#[doc(alias("plus selection", "truncation selection"))]
pub struct MuPlusLambda {
    /// The next to leave is on top.
    places: BinaryHeap<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    fitness: Fitness,
    is_old: bool,
    index: usize,
}

impl MuPlusLambda {
    /// The survival, which has no settings.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Real> Part<T> for MuPlusLambda {}

impl<T: Real> Survival<T> for MuPlusLambda {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        let members = population.fitness().iter().enumerate();
        self.places.clear();
        self.places.extend(members.map(|(index, &fitness)| Place { fitness, is_old: true, index }));
        for trial in trials.iter() {
            if let Some(mut worst) = self.places.peek_mut()
                && trial.fitness <= worst.fitness
            {
                population.replace(worst.index, trial);
                (worst.fitness, worst.is_old) = (trial.fitness, false);
            }
        }
    }
}
