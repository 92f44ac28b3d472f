use de_core::{Context, Part, Points, Population, Real, Survival};

/// Each trial replaces its target unless it is worse. A tie goes to the trial, which lets the
/// population drift across a plateau. Of several trials for one target, the best stays.
///
/// Source: classic DE, as Lampinen describes it.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("greedy selection", "one-to-one selection"))]
pub struct KnockOut;

impl<T: Real> Part<T> for KnockOut {}

impl<T: Real> Survival<T> for KnockOut {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        let blocks = trials.fitness().chunks(64).zip(trials.origins().chunks(64));
        for (block, (fitness, origins)) in blocks.enumerate() {
            // A mask of the winners spares a branch that no processor could predict.
            let mut winners = 0_u64;
            for (place, (&fitness, origin)) in fitness.iter().zip(origins).enumerate() {
                winners |= u64::from(fitness <= population.fitness()[origin.target()]) << place;
            }
            while winners != 0 {
                let trial = trials.member(64 * block + winners.trailing_zeros() as usize);
                winners &= winners - 1;
                // A sibling may have taken the place meanwhile.
                if trial.fitness <= population.fitness()[trial.origin.target()] {
                    population.replace(trial.origin.target(), trial);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use de_core::{Bounds, Member, Origin, Rng};

    use super::*;

    #[test]
    fn a_trial_wins_unless_it_is_worse_and_nan_beats_no_number() {
        let duels = [(2.0, 1.0), (2.0, 2.0), (2.0, 3.0), (f64::NAN, 9.0), (9.0, f64::NAN)];
        let (mut population, mut trials) = (Population::new(1), Points::new(1));
        for (index, (parent, trial)) in duels.into_iter().enumerate() {
            population.push(Member::new(&[0.0], parent));
            trials.push_member(Member::new(&[1.0], trial).with_origin(Origin::new(index)));
        }
        let bounds = Bounds::new([(0.0, 1.0)]).unwrap();
        KnockOut.select(&mut population, &trials, &mut Context::new(&bounds, &mut Rng::new(1)));
        assert_eq!(population.coordinates(), [1.0, 1.0, 0.0, 1.0, 0.0]);
    }
}
