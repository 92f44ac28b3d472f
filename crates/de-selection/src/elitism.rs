use de_core::{Context, Error, Part, Points, Population, Real, Setup, Survival, check};

/// The best members stay. Trials replace the others, worst first, even if they are worse still.
///
/// Of more trials than places, the best enter.
#[derive(Clone, Debug)]
pub struct Elitism {
    elite: Elite,
    entrants: Vec<usize>,
}

impl Elitism {
    /// Keeps the best `elite` members, which must be fewer than the population. One that shrinks
    /// below that still gives up its worst member.
    pub fn new(elite: usize) -> Self {
        Self { elite: Elite::new(elite), entrants: Vec::new() }
    }
}

impl<T: Real> Part<T> for Elitism {
    fn prepare(&mut self, _: &Setup<T>, members: usize) -> Result<(), Error> {
        self.elite.check(members)
    }

    fn min_population(&self) -> usize {
        2
    }
}

impl<T: Real> Survival<T> for Elitism {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        let places = self.elite.outsiders(population);
        trials.rank(places.len(), &mut self.entrants);
        for (&place, &entrant) in places.iter().rev().zip(&self.entrants) {
            population.replace(place, trials.member(entrant));
        }
    }
}

/// A number of best members that are set apart.
#[derive(Clone, Debug)]
pub(crate) struct Elite {
    size: usize,
    ranking: Vec<usize>,
}

impl Elite {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, ranking: Vec::new() }
    }

    pub(crate) fn check(&self, members: usize) -> Result<(), Error> {
        let requirement = format_args!("below the population, {members}");
        check::that(self.size < members, "elite", self.size, requirement)
    }

    /// The other members, best first. There is always one.
    pub(crate) fn outsiders<T: Real>(&mut self, population: &Population<T>) -> &[usize] {
        population.rank(population.len(), &mut self.ranking);
        &self.ranking[self.size.min(population.len().saturating_sub(1))..]
    }
}
