//! Samples of the box, and starting points for local searches.

use de_core::{Bounds, Context, Initializer, Kind, Origin, Points, Real, Rng};
use de_operators::LatinHypercube;

const DECADES: f64 = 4.0;

/// Where the starts of a local search are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spread {
    Uniform,
    /// The incumbent, with one variable drawn anew.
    Hop,
    /// Log-uniform. A variable of one sign is often known only to its order of magnitude. So the
    /// logarithm of its distance from the end nearer 0 is uniform, over four decades.
    Magnitudes,
}

/// A Latin hypercube, and the centre of the box.
pub(super) fn space_filling<T: Real>(bounds: &Bounds<T>, count: usize, rng: &mut Rng) -> Points<T> {
    let mut points = Points::new(bounds.dimension());
    LatinHypercube.initialize(count - 1, &mut points, &mut Context::new(bounds, rng));
    let centre = points.push(Origin::default());
    centre.iter_mut().enumerate().for_each(|(j, slot)| *slot = bounds.at_fraction(j, 0.5));
    points
}

/// `count` points with the given spread. Only a hop reads the `incumbent`.
pub(super) fn draw<T: Real>(
    spread: Spread,
    count: usize,
    bounds: &Bounds<T>,
    incumbent: &[T],
    rng: &mut Rng,
) -> Points<T> {
    let mut points = Points::new(bounds.dimension());
    for _ in 0..count {
        let point = points.push(Origin::default());
        match spread {
            Spread::Uniform => bounds.sample(point, rng),
            Spread::Hop => hop(point, incumbent, bounds, rng),
            Spread::Magnitudes => draw_magnitudes(point, bounds, rng),
        }
    }
    points
}

fn hop<T: Real>(point: &mut [T], from: &[T], bounds: &Bounds<T>, rng: &mut Rng) {
    point.copy_from_slice(from);
    let free: Vec<usize> = (0..point.len()).filter(|&j| !bounds.is_fixed(j)).collect();
    if let Some(&j) = free.get(rng.below(free.len())) {
        point[j] = bounds.at_fraction(j, rng.uniform());
    }
}

/// Whether a variable is a plain real whose range has one sign.
pub(super) fn has_magnitude<T: Real>(bounds: &Bounds<T>, j: usize) -> bool {
    let (low, high) = bounds.range(j);
    *bounds.kind(j) == Kind::Real && low < high && (low >= T::zero() || high <= T::zero())
}

fn draw_magnitudes<T: Real>(point: &mut [T], bounds: &Bounds<T>, rng: &mut Rng) {
    for (j, coordinate) in point.iter_mut().enumerate() {
        let uniform = rng.uniform();
        let small = libm::exp10(-DECADES * uniform);
        let fraction = match has_magnitude(bounds, j) {
            true if bounds.low()[j] >= T::zero() => small,
            true => 1.0 - small,
            false => uniform,
        };
        *coordinate = bounds.at_fraction(j, fraction);
    }
}
