//! Where descents start: each from the best of a small batch.

use de_core::{Bounds, Milestone, Origin, Points, Proposal, Real, Rng, Strategy};

const DECADES: f64 = 4.0;

pub(super) enum Spread<T> {
    Uniform,
    /// This point, with one variable drawn anew.
    Hop(Vec<T>),
    /// A variable of one sign is often known only to its order of magnitude, so its distance from
    /// the end nearer 0 is log-uniform.
    Magnitudes,
}

/// Proposes the same number of fresh points for as long as it is asked.
pub(super) struct Starts<T> {
    pub(super) bounds: Bounds<T>,
    pub(super) spread: Spread<T>,
    pub(super) count: usize,
}

impl<T: Real> Starts<T> {
    fn draw(&self, point: &mut [T], rng: &mut Rng) {
        let bounds = &self.bounds;
        match &self.spread {
            Spread::Uniform => bounds.sample(point, rng),
            Spread::Hop(from) => {
                point.copy_from_slice(from);
                let free: Vec<usize> =
                    (0..point.len()).filter(|&j| bounds.width(j) > 0.0).collect();
                if let Some(&j) = free.get(rng.below(free.len())) {
                    point[j] = bounds.at_fraction(j, rng.uniform());
                }
            }
            Spread::Magnitudes => {
                for (j, coordinate) in point.iter_mut().enumerate() {
                    let (uniform, (low, high)) = (rng.uniform(), bounds.range(j));
                    let small = libm::exp10(-DECADES * uniform);
                    let fraction = match (low >= T::zero(), high <= T::zero()) {
                        (true, _) => small,
                        (_, true) => 1.0 - small,
                        _ => uniform,
                    };
                    *coordinate = bounds.at_fraction(j, fraction);
                }
            }
        }
    }
}

impl<T: Real> Strategy<T> for Starts<T> {
    fn propose(&mut self, batch: &mut Points<T>, rng: &mut Rng) -> Proposal {
        (0..self.count).for_each(|_| self.draw(batch.push(Origin::default()), rng));
        Proposal::Evaluate
    }

    fn accept(&mut self, _: &Points<T>, _: &mut Rng) -> Milestone {
        Milestone::Populated
    }
}
