use std::sync::Arc;

use de_core::{
    Context, Error, Escape, Origin, Part, Points, Population, Real, Repair, Setup, Trial, Variation,
};

use crate::{ArithmeticCrossover, GaussianMutation, Redraw};

/// The variation of a real-coded genetic algorithm, as in Noman and Iba's EA1 and EA2. Each parent
/// is crossed with a random other member, and the child is mutated and repaired.
#[derive(Clone, Debug)]
#[must_use]
pub struct Genetic {
    crossover: ArithmeticCrossover,
    mutation: GaussianMutation,
    repair: Arc<dyn Repair>,
    escapes: Vec<Escape>,
}

impl Genetic {
    /// A variation with [`Redraw`].
    pub fn new(crossover: ArithmeticCrossover, mutation: GaussianMutation) -> Self {
        Self { crossover, mutation, repair: Arc::new(Redraw), escapes: Vec::new() }
    }

    /// Sets what happens to a coordinate that leaves the box. There are no donors to rebuild it
    /// from, so [`Rebuild`](crate::Rebuild) redraws it.
    pub fn repair(self, repair: impl Repair + 'static) -> Self {
        Self { repair: Arc::new(repair), ..self }
    }
}

impl<T: Real> Part<T> for Genetic {
    fn prepare(&mut self, setup: &Setup<T>, _: usize) -> Result<(), Error> {
        self.escapes.reserve(setup.dimension());
        self.crossover.check()?;
        self.mutation.check()
    }

    fn min_population(&self) -> usize {
        2
    }
}

impl<T: Real> Variation<T> for Genetic {
    fn vary(
        &mut self,
        population: &Population<T>,
        parents: &[usize],
        trials: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        for &index in parents {
            let mut mate = [0];
            context.rng.distinct(population.len(), index, &mut mate);
            let (parent, mate) = (population.point(index), population.point(mate[0]));
            let mut child = Trial::new(trials.push(Origin::new(index)));
            self.crossover.blend(parent, mate, child.point_mut(), context.rng);
            self.mutation.mutate(child.point_mut(), context);
            if child.find_escapes(parent, &mut self.escapes, context) {
                child.repair(&mut self.escapes, &*self.repair, context);
            }
        }
    }
}
