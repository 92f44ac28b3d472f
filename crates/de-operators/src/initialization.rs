use de_core::{Context, Initializer, Origin, Part, Points, Real};

/// Draws every coordinate uniformly in its range.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniform;

impl<T: Real> Part<T> for Uniform {}

impl<T: Real> Initializer<T> for Uniform {
    fn initialize(&mut self, count: usize, points: &mut Points<T>, context: &mut Context<'_, T>) {
        for _ in 0..count {
            context.bounds.sample(points.push(Origin::default()), context.rng);
        }
    }
}

/// Cuts each range into as many equal strata as there are points, and puts one point in each.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias = "LHS")]
pub struct LatinHypercube;

impl<T: Real> Part<T> for LatinHypercube {}

impl<T: Real> Initializer<T> for LatinHypercube {
    fn initialize(&mut self, count: usize, points: &mut Points<T>, context: &mut Context<'_, T>) {
        let first = points.len();
        for _ in 0..count {
            points.push(Origin::default());
        }
        let mut strata: Vec<usize> = (0..count).collect();
        for variable in 0..context.bounds.dimension() {
            context.rng.shuffle(&mut strata);
            for (index, &stratum) in (first..).zip(&strata) {
                let fraction = (stratum as f64 + context.rng.uniform()) / count as f64;
                points.point_mut(index)[variable] = context.bounds.at_fraction(variable, fraction);
            }
        }
    }
}
