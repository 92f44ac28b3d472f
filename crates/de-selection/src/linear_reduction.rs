use de_core::{Context, Error, Part, Points, Population, Real, Setup, Stage, check};

/// Shrinks the population in a straight line from its first size to a last one as the budget is
/// spent. The worst members go, and the others keep their order.
///
/// Source: L-SHADE (Tanabe and Fukunaga, 2014).
#[derive(Clone, Copy, Debug)]
#[must_use]
#[doc(alias("LPSR", "linear population size reduction"))]
pub struct LinearReduction {
    first: usize,
    last: usize,
    /// Added before the size is rounded down.
    rounding: f64,
    multiple: usize,
}

impl LinearReduction {
    /// A schedule that ends with `last` members, and rounds to the nearest size on the way.
    pub fn to(last: usize) -> Self {
        Self { first: last, last, rounding: 0.5, multiple: 1 }
    }

    /// Rounds the size down, as L-SRTDE does.
    pub fn rounding_down(self) -> Self {
        Self { rounding: 0.0, ..self }
    }

    /// Then rounds the size up to a multiple of `workers`, so that none of them idles.
    pub fn in_multiples_of(self, workers: usize) -> Self {
        Self { multiple: workers, ..self }
    }
}

impl<T: Real> Part<T> for LinearReduction {
    fn prepare(&mut self, _: &Setup<T>, members: usize) -> Result<(), Error> {
        self.first = members;
        check::at_least("in_multiples_of", self.multiple, 1)
    }

    fn min_population(&self) -> usize {
        self.last
    }
}

impl<T: Real> Stage<T> for LinearReduction {
    fn apply(
        &mut self,
        population: &mut Population<T>,
        _: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        let (first, last) = (self.first as f64, self.last as f64);
        let size = (first + (last - first) * context.progress + self.rounding) as usize;
        population.keep_best(size.max(context.min_population).next_multiple_of(self.multiple));
    }
}

#[cfg(test)]
mod tests {
    use de_core::{Bounds, Member, Rng};

    use super::*;

    fn survivors(mut schedule: LinearReduction, progress: f64) -> Vec<f64> {
        let setup = Setup::new(Bounds::new([(0.0, 9.0)]).unwrap());
        let mut population = Population::new(1);
        for cost in [7.0, 2.0, 9.0, 4.0, 1.0, 8.0, 3.0, 6.0, 5.0, 0.0] {
            population.push(Member::new(&[cost], cost));
        }
        schedule.prepare(&setup, 10).unwrap();
        let mut rng = Rng::new(1);
        let mut context = Context::new(&setup.bounds, &mut rng);
        context.progress = progress;
        schedule.apply(&mut population, &mut Points::new(1), &mut context);
        population.coordinates().to_vec()
    }

    #[test]
    fn the_worst_go_as_the_size_falls_in_a_line() {
        // 10 - 6 * 0.7 = 5.8
        assert_eq!(survivors(LinearReduction::to(4), 0.7), [2.0, 4.0, 1.0, 3.0, 5.0, 0.0]);
        assert_eq!(survivors(LinearReduction::to(4).rounding_down(), 0.7).len(), 5);
        assert_eq!(survivors(LinearReduction::to(4).in_multiples_of(4), 0.7).len(), 8);
        assert_eq!(survivors(LinearReduction::to(4), 1.0), [2.0, 1.0, 3.0, 0.0]);
    }
}
