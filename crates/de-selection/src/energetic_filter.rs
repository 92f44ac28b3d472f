use de_core::{Context, Error, Part, Points, Population, Real, Setup, Stage};

use crate::{Barrier, Potentials};

/// Drops the members whose cost is above a [`Barrier`] after each generation (Feoktistov and
/// Janaqi, eq. 15).
///
/// Wherever the barrier lies, the best member stays, and as many as the other parts need. The
/// filter waits while the population has no [`Potentials`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct EnergeticFilter {
    barrier: Barrier,
    stop_below: usize,
    floor: usize,
    stopped: bool,
}

impl EnergeticFilter {
    /// A filter with no forced stop and no floor.
    pub fn new(barrier: Barrier) -> Self {
        Self { barrier, stop_below: 0, floor: 1, stopped: false }
    }

    /// The forced stop: ends the filtering for good once there are fewer than `members`. The last
    /// pass can leave far fewer.
    pub fn stop_below(self, members: usize) -> Self {
        Self { stop_below: members, ..self }
    }

    /// Keeps the best `members` in any case. The paper has no floor, and on a cost that is nearly
    /// flat away from its optimum one pass then drops almost everyone.
    pub fn floor(self, members: usize) -> Self {
        Self { floor: members.max(1), ..self }
    }
}

impl<T: Real> Part<T> for EnergeticFilter {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        self.barrier.check()
    }
}

impl<T: Real> Stage<T> for EnergeticFilter {
    fn apply(
        &mut self,
        population: &mut Population<T>,
        _: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        self.stopped |= population.len() < self.stop_below;
        if self.stopped {
            return;
        }
        let Some(potentials) = Potentials::of(population) else { return };
        let level = self.barrier.level(potentials, context.progress);
        let passed = population.fitness().iter().filter(|member| member.cost() <= level).count();
        population.keep_best(passed.max(self.floor).max(context.min_population));
        self.stopped = population.len() < self.stop_below;
    }
}
