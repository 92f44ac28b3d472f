use de_core::{Context, Part, Points, Population, Real, Survival};

/// Each trial replaces its target unless it is worse. A tie goes to the trial, which lets the
/// population drift across a plateau. Of several trials for one target, the best stays.
#[derive(Clone, Copy, Debug, Default)]
pub struct KnockOut;

impl<T: Real> Part<T> for KnockOut {}

impl<T: Real> Survival<T> for KnockOut {
    fn select(
        &mut self,
        population: &mut Population<T>,
        trials: &Points<T>,
        _: &mut Context<'_, T>,
    ) {
        for trial in trials.iter() {
            let target = trial.origin.target();
            if trial.fitness <= population.fitness()[target] {
                population.replace(target, trial);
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
