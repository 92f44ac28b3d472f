mod cycle;

use std::fmt;
use std::sync::Arc;

use crate::{
    Algorithm, Context, Error, Initializer, Parents, Part, Population, Real, Setup, Stage,
    Strategy, Survival, Variation,
};
use cycle::{Cycle, Parts};

/// Makes a fresh copy of a part for each run.
type Mould<P> = Arc<dyn Fn() -> Box<P> + Send + Sync>;

/// The one loop of every evolutionary algorithm, with the parts to put in it:
///
/// ```text
/// choose parents -> vary -> evaluate -> choose survivors -> stages
/// ```
///
/// Each run works on its own clones of the parts.
#[derive(Clone)]
#[must_use]
pub struct Evolution<T: Real = f64> {
    members: usize,
    replacement: Replacement,
    initializer: Mould<dyn Initializer<T>>,
    parents: Mould<dyn Parents<T>>,
    variation: Mould<dyn Variation<T>>,
    survival: Mould<dyn Survival<T>>,
    stages: Vec<Mould<dyn Stage<T>>>,
}

/// When survivors enter the population.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replacement {
    /// After all trials of a generation are evaluated, which can be done in parallel.
    #[default]
    Generational,
    /// After each parent's trials, so that later trials can use them as donors.
    Immediate,
}

impl<T: Real> Evolution<T> {
    /// A loop in which each of `members` members breeds in every generation.
    pub fn new(
        members: usize,
        initializer: impl Initializer<T> + Clone + Sync + 'static,
        variation: impl Variation<T> + Clone + Sync + 'static,
        survival: impl Survival<T> + Clone + Sync + 'static,
    ) -> Self {
        Self {
            members,
            replacement: Replacement::default(),
            initializer: Arc::new(move || Box::new(initializer.clone())),
            parents: Arc::new(|| Box::new(Everyone)),
            variation: Arc::new(move || Box::new(variation.clone())),
            survival: Arc::new(move || Box::new(survival.clone())),
            stages: Vec::new(),
        }
    }

    /// Sets the size of the first population.
    pub fn population(self, members: usize) -> Self {
        Self { members, ..self }
    }

    /// Sets when survivors enter the population.
    pub fn replacement(self, replacement: Replacement) -> Self {
        Self { replacement, ..self }
    }

    /// Sets where the first members are placed.
    pub fn initializer(self, part: impl Initializer<T> + Clone + Sync + 'static) -> Self {
        Self { initializer: Arc::new(move || Box::new(part.clone())), ..self }
    }

    /// Sets who breeds.
    pub fn parents(self, part: impl Parents<T> + Clone + Sync + 'static) -> Self {
        Self { parents: Arc::new(move || Box::new(part.clone())), ..self }
    }

    /// Sets how trials are made.
    pub fn variation(self, part: impl Variation<T> + Clone + Sync + 'static) -> Self {
        Self { variation: Arc::new(move || Box::new(part.clone())), ..self }
    }

    /// Sets who survives.
    pub fn survival(self, part: impl Survival<T> + Clone + Sync + 'static) -> Self {
        Self { survival: Arc::new(move || Box::new(part.clone())), ..self }
    }

    /// Adds a stage, which runs after each generation and after the stages added before it.
    pub fn stage(mut self, part: impl Stage<T> + Clone + Sync + 'static) -> Self {
        self.stages.push(Arc::new(move || Box::new(part.clone())));
        self
    }
}

impl<T: Real> Algorithm<T> for Evolution<T> {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        let parts = Parts {
            initializer: (self.initializer)(),
            parents: (self.parents)(),
            variation: (self.variation)(),
            survival: (self.survival)(),
            stages: self.stages.iter().map(|mould| mould()).collect(),
        };
        Ok(Box::new(Cycle::new(setup, self.members, self.replacement, parts)?))
    }
}

impl<T: Real> fmt::Debug for Evolution<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Evolution");
        fields.field("members", &self.members).field("replacement", &self.replacement);
        fields.finish_non_exhaustive()
    }
}

/// Every member breeds once, in order.
struct Everyone;

impl<T: Real> Part<T> for Everyone {}

impl<T: Real> Parents<T> for Everyone {
    fn choose(
        &mut self,
        members: &Population<T>,
        parents: &mut Vec<usize>,
        _: &mut Context<'_, T>,
    ) {
        parents.extend(0..members.len());
    }
}
