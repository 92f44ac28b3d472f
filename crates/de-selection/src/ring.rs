//! L-SRTDE's population of the newest accepted points.

use de_core::{Context, Part, Points, Population, Real, Stage, Survival};

/// A trial that is no worse than its target overwrites the next slot of a ring, however good the
/// member there is. The population thus holds the newest accepted points, not the best.
///
/// Source: Stanovov and Semenkin, 2024.
#[derive(Clone, Debug, Default)]
#[doc(alias = "newest population")]
pub struct Ring {
    next: usize,
    accepted: Vec<usize>,
}

impl Ring {
    /// A ring that writes to the first slot first.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Real> Part<T> for Ring {}

impl<T: Real> Survival<T> for Ring {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        // All are judged first, since a write may overwrite another trial's target.
        let wins = |&index: &usize| {
            trials.fitness()[index] <= population.fitness()[trials.origins()[index].target()]
        };
        self.accepted.clear();
        self.accepted.reserve(trials.len());
        self.accepted.extend((0..trials.len()).filter(wins));
        for &index in &self.accepted {
            if self.next >= population.len() {
                self.next = 0;
            }
            population.replace(self.next, trials.member(index));
            self.next += 1;
        }
    }
}

/// Sorts the first population, best first, which sets the order in which a [`Ring`] forgets it.
#[derive(Clone, Copy, Debug, Default)]
pub struct BestFirst;

impl<T: Real> Part<T> for BestFirst {}

impl<T: Real> Stage<T> for BestFirst {
    fn apply_first(
        &mut self,
        population: &mut Population<T>,
        _: &mut Points<T>,
        _: &mut Context<'_, T>,
    ) {
        let (unsorted, mut ranking) = (population.clone(), Vec::new());
        unsorted.rank(unsorted.len(), &mut ranking);
        for (slot, index) in ranking.into_iter().enumerate() {
            population.replace(slot, unsorted.member(index));
        }
    }

    fn apply(&mut self, _: &mut Population<T>, _: &mut Points<T>, _: &mut Context<'_, T>) {}
}

#[cfg(test)]
mod tests {
    use de_core::{Bounds, Member, Origin, Rng};

    use super::*;

    #[test]
    fn accepted_trials_overwrite_the_sorted_members_in_turn() {
        let (bounds, mut rng) = (Bounds::new([(0.0, 9.0)]).unwrap(), Rng::new(1));
        let context = &mut Context::new(&bounds, &mut rng);
        let (mut population, mut trials) = (Population::new(1), Points::new(1));
        [5.0, 1.0, 9.0].iter().for_each(|&cost| population.push(Member::new(&[cost], cost)));
        BestFirst.apply_first(&mut population, &mut trials, context);
        assert_eq!(population.coordinates(), [1.0, 5.0, 9.0]);

        for (target, cost) in [(2, 8.0), (0, 2.0), (1, 5.0), (2, 7.0), (1, 3.0)] {
            trials.push_member(Member::new(&[cost], cost).with_origin(Origin::new(target)));
        }
        Ring::new().select(&mut population, &trials, context);
        assert_eq!(population.coordinates(), [3.0, 5.0, 7.0]);
    }
}
