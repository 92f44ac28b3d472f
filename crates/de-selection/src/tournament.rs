use de_core::{Context, Error, Parents, Part, Population, Real, Setup};

use crate::elitism::Elite;

/// Tournaments of two: each member outside the elite meets a random other, and the better breeds.
///
/// With [`Elitism`](crate::Elitism) of the same size this is the selection of Noman and Iba's EA1.
#[derive(Clone, Debug)]
pub struct Tournament(Elite);

impl Tournament {
    /// The best `elite` members start no tournament, though they may win those of others.
    pub fn new(elite: usize) -> Self {
        Self(Elite::new(elite))
    }
}

impl<T: Real> Part<T> for Tournament {
    fn prepare(&mut self, _: &Setup<T>, members: usize) -> Result<(), Error> {
        self.0.check(members)
    }

    fn min_population(&self) -> usize {
        2
    }
}

impl<T: Real> Parents<T> for Tournament {
    fn choose(
        &mut self,
        population: &Population<T>,
        parents: &mut Vec<usize>,
        context: &mut Context<'_, T>,
    ) {
        let fitness = population.fitness();
        parents.extend(self.0.outsiders(population).iter().map(|&member| {
            let mut rival = [0];
            context.rng.distinct(population.len(), member, &mut rival);
            if fitness[rival[0]] < fitness[member] { rival[0] } else { member }
        }));
    }
}
