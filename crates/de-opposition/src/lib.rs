//! Opposition-based jumping, the idea of Rahnamayan, Tizhoosh and Salama's ODE, as a small example
//! of an operator crate. It uses nothing but the public traits of `de-core`.
//!
//! ```
//! use de_core::{Bounds, Context, Member, Points, Population, Rng, Stage};
//! use de_opposition::Opposition;
//!
//! let mut population = Population::new(1);
//! for x in [1.0, 2.0, 5.0] {
//!     population.push(Member::new(&[x], x * x));
//! }
//! let (bounds, mut rng) = (Bounds::new([(-9.0, 9.0)])?, Rng::new(1));
//! let mut opposites = Points::new(1);
//! Opposition::new(1.0).apply(&mut population, &mut opposites, &mut Context::new(&bounds, &mut rng));
//! assert_eq!(opposites.coordinates(), [5.0, 4.0, 1.0]);
//! # Ok::<(), de_core::Error>(())
//! ```

use de_core::{Context, Error, Origin, Part, Points, Population, Real, Setup, Stage, check};

/// Now and then mirrors every member in the smallest box that holds them all, `low + high - x`,
/// and keeps the better half of members and mirror images.
#[derive(Clone, Debug)]
pub struct Opposition {
    rate: f64,
    ranges: Vec<(f64, f64)>,
}

impl Opposition {
    /// Jumps after a generation with probability `rate`, from 0 to 1.
    pub fn new(rate: f64) -> Self {
        Self { rate, ranges: Vec::new() }
    }
}

impl<T: Real> Part<T> for Opposition {
    fn prepare(&mut self, setup: &Setup<T>, _members: usize) -> Result<(), Error> {
        self.ranges.reserve(setup.dimension());
        check::fraction("the jumping rate", self.rate)
    }
}

impl<T: Real> Stage<T> for Opposition {
    fn apply(
        &mut self,
        population: &mut Population<T>,
        candidates: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        if !context.rng.chance(self.rate) {
            return;
        }
        self.ranges.clear();
        self.ranges.resize(population.dimension(), (f64::INFINITY, f64::NEG_INFINITY));
        for member in population.iter() {
            for ((low, high), x) in self.ranges.iter_mut().zip(member.point) {
                (*low, *high) = (low.min(x.widen()), high.max(x.widen()));
            }
        }
        for (index, member) in population.iter().enumerate() {
            let opposite = candidates.push(Origin::new(index));
            for (j, &(low, high)) in self.ranges.iter().enumerate() {
                // Rounding could otherwise carry the image past a bound.
                opposite[j] = T::narrow((low + (high - member.point[j].widen())).min(high));
            }
        }
    }

    fn absorb(
        &mut self,
        population: &mut Population<T>,
        candidates: &Points<T>,
        _context: &mut Context<'_, T>,
    ) {
        let members = population.len();
        candidates.iter().for_each(|opposite| population.push(opposite));
        population.keep_best(members);
    }
}

#[cfg(test)]
mod tests {
    use de_core::{Bounds, Member, Rng};

    use super::*;

    /// The members after one chance to jump, with the distance from 3.75 as the cost.
    fn jumped(rate: f64, coordinates: &[f64]) -> Vec<f64> {
        let cost = |x: f64| (x - 3.75).abs();
        let (mut population, mut opposites) = (Population::new(1), Points::new(1));
        coordinates.iter().for_each(|&x| population.push(Member::new(&[x], cost(x))));
        let (bounds, mut rng) = (Bounds::new([(-9.0, 9.0)]).unwrap(), Rng::new(1));
        let (mut stage, mut context) = (Opposition::new(rate), Context::new(&bounds, &mut rng));
        stage.apply(&mut population, &mut opposites, &mut context);
        for index in 0..opposites.len() {
            opposites.fitness_mut()[index] = cost(opposites.point(index)[0]).into();
        }
        stage.absorb(&mut population, &opposites, &mut context);
        population.coordinates().to_vec()
    }

    #[test]
    fn the_better_half_of_members_and_opposites_stays() {
        assert_eq!(jumped(1.0, &[1.0, 2.0, 5.0]), [5.0, 5.0, 4.0]);
        assert_eq!(jumped(0.0, &[1.0, 2.0, 5.0]), [1.0, 2.0, 5.0]);
    }

    #[test]
    fn opposites_never_leave_the_range_of_the_members() {
        let mut rng = Rng::new(1);
        for _ in 0..1000 {
            let members = [-9.0 * rng.uniform(), 0.0, rng.uniform()];
            assert!(jumped(1.0, &members).iter().all(|x| (members[0]..=members[2]).contains(x)));
        }
    }

    #[test]
    fn a_rate_above_one_is_refused() {
        let setup: Setup = Setup::new(Bounds::new([(0.0, 1.0)]).unwrap());
        let refusal = Opposition::new(1.5).prepare(&setup, 10).unwrap_err();
        assert_eq!(refusal.to_string(), "the jumping rate is 1.5, but must be from 0 to 1");
    }
}
