use de_core::{Context, Error, Part, Points, Population, Real, Setup, Stage, check};

/// The ε-constrained method: a violation up to a falling level ε counts as none, so that the
/// members can close in on a thin feasible region, such as an equality leaves, from all sides.
///
/// ε starts at the violation that a fifth of the first members stay within, and falls as
/// `(1 - t / end)⁵` with the progress t. It does nothing if a fifth of them are feasible.
///
/// Source: Takahama and Sakai, 2006.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "epsilon constraint")]
pub struct EpsilonLevel {
    end: f64,
    first_level: f64,
}

impl EpsilonLevel {
    /// A level that reaches 0 once the share `end` of the budget is spent.
    pub fn until(end: f64) -> Self {
        Self { end, first_level: 0.0 }
    }
}

impl<T: Real> Part<T> for EpsilonLevel {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        check::positive("the end of the epsilon level", self.end)?;
        check::fraction("the end of the epsilon level", self.end)
    }
}

impl<T: Real> Stage<T> for EpsilonLevel {
    fn apply_first(
        &mut self,
        population: &mut Population<T>,
        none: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        let mut ranking = Vec::new();
        population.rank(population.len().div_ceil(5), &mut ranking);
        let violations = ranking.iter().map(|&index| population.fitness()[index].violation());
        self.first_level = violations.filter(|violation| violation.is_finite()).fold(0.0, f64::max);
        self.apply(population, none, context);
    }

    fn apply(
        &mut self,
        population: &mut Population<T>,
        _: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        let left = (1.0 - context.progress / self.end).max(0.0);
        let level = self.first_level * left * (left * left) * (left * left);
        if level != population.tolerance() {
            population.tolerate(level);
        }
    }
}
