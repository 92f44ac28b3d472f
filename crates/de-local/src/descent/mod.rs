mod gauge;
mod line;
mod metric;
mod site;
mod walk;

use de_core::{
    Algorithm, Bounds, Error, Fitness, Member, Milestone, Origin, Points, Proposal, Real, Rng,
    Setup, Strategy,
};
use gauge::Gauge;
use site::Site;
use walk::Walk;

/// A quasi-Newton descent in a box that needs no derivatives. It starts from the best starting
/// point, or from a uniform one, and ends by itself at a local minimum.
///
/// It is BFGS with its differences taken along its own conjugate directions, so it is indifferent
/// to units and keeps its precision in narrow valleys. An iteration asks for one batch of D points
/// and then a few pairs. Integer and fixed variables stay as they are. From an infeasible point it
/// lowers the violation first; it does not slide along a constraint.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Descent {
    rival: Fitness,
    logarithmic: bool,
}

impl Descent {
    /// The most variables that one descent moves, since its memory grows with their square. Of
    /// more than these it moves a random choice.
    pub const MAX_VARIABLES: usize = 2000;

    /// A descent that goes on until it converges.
    pub fn new() -> Self {
        Self { rival: Fitness::FAILED, logarithmic: false }
    }

    /// Gives up once its pace shows that it will not reach `rival`, a minimum found earlier.
    pub fn racing(self, rival: Fitness) -> Self {
        Self { rival, ..self }
    }

    /// Moves the logarithm of each variable whose range has one sign. That straightens the valleys
    /// of many curve fits, in which one parameter falls by decades as another grows.
    pub fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }
}

impl Default for Descent {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Real> Algorithm<T> for Descent {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        let start = Points::new(setup.dimension());
        Ok(Box::new(Run { bounds: setup.bounds.clone(), settings: *self, start, walk: None }))
    }
}

struct Run<T> {
    bounds: Bounds<T>,
    settings: Descent,
    /// The starting point, once it is evaluated.
    start: Points<T>,
    walk: Option<Walk<T>>,
}

impl<T: Real> Run<T> {
    fn set_out(&self, start: Member<'_, T>, rng: &mut Rng) -> Result<Walk<T>, &'static str> {
        let can_move = |&j: &usize| self.bounds.width(j) > 0.0 && !self.bounds.is_integer(j);
        let mut variables: Vec<usize> = (0..self.bounds.dimension()).filter(can_move).collect();
        if variables.len() > Descent::MAX_VARIABLES {
            rng.shuffle(&mut variables);
            variables.truncate(Descent::MAX_VARIABLES);
            variables.sort_unstable();
        }
        if variables.is_empty() {
            return Err("no variable is continuous");
        }
        let gauge = |variable| Gauge::new(&self.bounds, variable, self.settings.logarithmic);
        let site = Site::new(&self.bounds, variables.into_iter().map(gauge).collect(), start);
        site.value()
            .is_finite()
            .then(|| Walk::new(site, self.settings.rival))
            .ok_or("the start has no finite cost")
    }
}

impl<T: Real> Strategy<T> for Run<T> {
    fn propose(&mut self, batch: &mut Points<T>, rng: &mut Rng) -> Proposal {
        if let Some(walk) = &mut self.walk {
            return walk.propose(batch);
        }
        if self.start.is_empty() {
            self.bounds.sample(batch.push(Origin::default()), rng);
            return Proposal::Evaluate;
        }
        match self.set_out(self.start.member(0), rng) {
            Ok(walk) => self.walk.insert(walk).propose(batch),
            Err(why) => Proposal::Finished(why),
        }
    }

    fn accept(&mut self, batch: &Points<T>, _: &mut Rng) -> Milestone {
        let Some(walk) = &mut self.walk else {
            self.adopt(batch);
            return Milestone::Populated;
        };
        walk.accept(batch)
    }

    fn adopt(&mut self, known: &Points<T>) {
        known.best_index().inspect(|&best| self.start.push_member(known.member(best)));
    }
}
