use de_core::{
    Context, Error, Member, Mutant, Mutation, Part, Points, Population, Real, Setup, Target, check,
};

use crate::archive::Archive;
use crate::successes::for_each_success;

/// current-to-pbest/1: `x + w F (b - x) + F (r₁ - r₂)`.
///
/// b is uniform among the best share p of the members, and at least the best two. r₂ is uniform
/// over the other members and an archive of parents that were strictly beaten. The weight w is 1
/// except in [jSO's form](Self::jso).
///
/// Source: JADE (Zhang and Sanderson, 2009).
#[derive(Clone, Debug)]
#[must_use]
#[doc(alias("current-to-pbest", "JADE"))]
pub struct CurrentToPBest<T = f64> {
    rule: Rule,
    share: f64,
    archive_rate: f64,
    archive: Archive<T>,
    elite: Vec<usize>,
    weight: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Constant,
    Shade,
    Jso,
}

impl<T: Real> CurrentToPBest<T> {
    /// JADE's and L-SHADE's form, with p = `best_share` and an archive as large as the population.
    pub fn new(best_share: f64) -> Self {
        let (rule, archive) = (Rule::Constant, Archive::new(0));
        Self { rule, share: best_share, archive_rate: 1.0, archive, elite: vec![], weight: 1.0 }
    }

    /// SHADE's form: each trial draws its own p, from two members up to `best_share`.
    pub fn shade(best_share: f64) -> Self {
        Self { rule: Rule::Shade, ..Self::new(best_share) }
    }

    /// jSO's form: p falls from `best_share` to half of it, and b is not x in the first half of
    /// the run. w is 0.7 for the first fifth of the run, 0.8 for the second, and then 1.2.
    pub fn jso(best_share: f64) -> Self {
        Self { rule: Rule::Jso, ..Self::new(best_share) }
    }

    /// Sets the capacity of the archive, as a multiple of the population; 0 for none.
    pub fn archive_rate(self, archive_rate: f64) -> Self {
        Self { archive_rate, ..self }
    }

    /// The archived parents.
    pub fn archive(&self) -> &Points<T> {
        self.archive.points()
    }

    #[inline(always)]
    fn draw_elite(&self, target: usize, context: &mut Context<'_, T>) -> usize {
        let mut count = self.elite.len();
        if self.rule == Rule::Shade {
            count = (2.5 + context.rng.uniform() * (count as f64 - 2.0)) as usize;
        }
        let avoids_target = self.rule == Rule::Jso && context.progress < 0.5;
        loop {
            let chosen = self.elite[context.rng.below(count)];
            if !(avoids_target && chosen == target) {
                return chosen;
            }
        }
    }
}

impl<T: Real> Part<T> for CurrentToPBest<T> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        check::fraction("best_share", self.share)?;
        check::non_negative("archive_rate", self.archive_rate)?;
        Population::<T>::check_size(
            (self.archive_rate * members as f64) as usize,
            setup.dimension(),
        )?;
        self.archive = Archive::new(setup.dimension());
        Ok(())
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        let (members, progress) = (population.len() as f64, context.progress);
        let mut share = self.share;
        if self.rule == Rule::Jso {
            share *= 1.0 - progress / 2.0;
            self.weight = match progress {
                ..0.2 => 0.7,
                ..0.4 => 0.8,
                _ => 1.2,
            };
        }
        population.rank(((share * members).round() as usize).max(2), &mut self.elite);
        self.archive.resize((self.archive_rate * members) as usize);
    }

    #[inline(always)]
    fn learn(
        &mut self,
        trial: Member<'_, T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        let target = trial.origin.target();
        if trial.fitness < members.fitness()[target] {
            self.archive.add(members.member(target), context.rng);
        }
    }

    fn learn_batch(
        &mut self,
        trials: &Points<T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        for_each_success(trials, members, |trial| self.learn(trial, members, context));
    }
}

impl<T: Real> Mutation<T> for CurrentToPBest<T> {
    #[inline(always)]
    fn donor_count(&self) -> usize {
        2
    }

    #[inline(always)]
    fn mutate<'a>(
        &'a mut self,
        target: Target<'a, T>,
        donors: &[usize],
        scale: f64,
        context: &mut Context<'_, T>,
    ) -> Mutant<'a, T> {
        let (members, archive) = (target.population, self.archive.points());
        let (x, best) = (target.point(), members.point(self.draw_elite(target.index, context)));
        // The second donor is uniform over the members other than the target and the first donor.
        // So one draw can decide between it and the archive.
        let place = context.rng.below(archive.len() + members.len() - 2);
        let (source, index) = std::hint::select_unpredictable(
            place < archive.len(),
            (archive, place),
            (members, donors[1]),
        );
        let difference = (scale, members.point(donors[0]), source.point(index));
        Mutant::two_differences(x, (self.weight * scale, best, x), difference)
    }
}
