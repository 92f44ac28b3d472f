//! Another reading of EA1: a member of the elite that wins a tournament does not breed, but is
//! copied into the next generation at no evaluation.

use diffevo::engine::{Context, Parents, Part, Points, Population, Survival};
use diffevo::selection::{Elitism, Tournament};

/// The winners of a [`Tournament`] that are outside an elite of this size.
#[derive(Clone)]
pub(super) struct OrdinaryWinners(pub(super) usize);

impl Part for OrdinaryWinners {}

impl Parents for OrdinaryWinners {
    fn choose(
        &mut self,
        members: &Population,
        parents: &mut Vec<usize>,
        context: &mut Context<'_>,
    ) {
        let mut elite = Vec::new();
        members.rank(self.0, &mut elite);
        Tournament::new(self.0).choose(members, parents, context);
        parents.retain(|parent| !elite.contains(parent));
    }
}

/// [`Elitism`] that fills the places for which there is no trial with copies of the elite. The
/// rival in a tournament is uniform, and so is the member copied.
#[derive(Clone)]
pub(super) struct CopiedElite(pub(super) usize);

impl Part for CopiedElite {}

impl Survival for CopiedElite {
    fn select(&mut self, members: &mut Population, trials: &Points, context: &mut Context<'_>) {
        let (mut elite, mut entrants) = (Vec::new(), trials.clone());
        members.rank(self.0, &mut elite);
        while entrants.len() < members.len() - self.0 {
            entrants.push_member(members.member(elite[context.rng.below(self.0)]));
        }
        Elitism::new(self.0).select(members, &entrants, context);
    }
}

#[cfg(test)]
mod tests {
    use diffevo::engine::{Bounds, Member, Rng};

    use super::*;

    #[test]
    fn the_elite_never_breeds_and_its_copies_fill_the_places_left() {
        let (bounds, mut rng) = (Bounds::new([(0.0, 9.0)]).unwrap(), Rng::new(1));
        let context = &mut Context::new(&bounds, &mut rng);
        let (mut members, mut trials) = (Population::new(1), Points::new(1));
        [3.0, 1.0, 2.0, 4.0].iter().for_each(|&cost| members.push(Member::new(&[cost], cost)));
        let mut bred = [false; 4];
        for _ in 0..100 {
            let mut parents = Vec::new();
            OrdinaryWinners(1).choose(&members, &mut parents, context);
            parents.iter().for_each(|&parent| bred[parent] = true);
        }
        assert_eq!(bred, [true, false, true, false]);

        trials.push_member(Member::new(&[9.0], 9.0));
        CopiedElite(1).select(&mut members, &trials, context);
        assert_eq!(members.coordinates(), [1.0, 1.0, 9.0, 1.0]);
    }
}
