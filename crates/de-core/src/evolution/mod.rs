mod change;
mod cycle;

use std::any::{Any, TypeId};
use std::fmt;
use std::sync::Arc;

use crate::{
    Algorithm, Context, Error, Initializer, Parents, Part, Population, Real, Setup, Stage,
    Strategy, Survival, Variation,
};
use cycle::{Cycle, Parts};

/// Makes a fresh copy of a part for each run.
type Factory<P> = Arc<dyn Fn() -> Result<Box<P>, Error> + Send + Sync>;

/// The one loop of every evolutionary algorithm, with the parts to put in it:
///
/// ```text
/// choose parents -> vary -> evaluate -> choose survivors -> stages
/// ```
///
/// Each run works on its own clones of the parts. Any one part of a finished loop can be replaced
/// or wrapped, as by [`mutation`](Self::mutation) and [`wrap_mutation`](Self::wrap_mutation).
#[derive(Clone)]
#[must_use]
#[doc(alias = "evolutionary algorithm")]
pub struct Evolution<T: Real = f64> {
    members: usize,
    replacement: Replacement,
    initializer: Factory<dyn Initializer<T>>,
    parents: Factory<dyn Parents<T>>,
    variation: Factory<dyn Variation<T>>,
    survival: Factory<dyn Survival<T>>,
    stages: Vec<(TypeId, Factory<dyn Stage<T>>)>,
    /// The type of a stage that was to be changed and is not there.
    missing_stage: Option<&'static str>,
}

/// When survivors enter the population.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replacement {
    /// After all trials of a generation are evaluated, which can be done in parallel.
    #[default]
    #[doc(alias("deferred", "synchronous"))]
    Generational,
    /// After each parent's trials, so that later trials can use them as donors.
    #[doc(alias("asynchronous", "steady state"))]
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
            initializer: Arc::new(move || Ok(Box::new(initializer.clone()))),
            parents: Arc::new(|| Ok(Box::new(Everyone))),
            variation: Arc::new(move || Ok(Box::new(variation.clone()))),
            survival: Arc::new(move || Ok(Box::new(survival.clone()))),
            stages: Vec::new(),
            missing_stage: None,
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
        Self { initializer: Arc::new(move || Ok(Box::new(part.clone()))), ..self }
    }

    /// Sets who breeds.
    pub fn parents(self, part: impl Parents<T> + Clone + Sync + 'static) -> Self {
        Self { parents: Arc::new(move || Ok(Box::new(part.clone()))), ..self }
    }

    /// Sets how trials are made.
    pub fn variation(self, part: impl Variation<T> + Clone + Sync + 'static) -> Self {
        Self { variation: Arc::new(move || Ok(Box::new(part.clone()))), ..self }
    }

    /// Sets who survives.
    pub fn survival(self, part: impl Survival<T> + Clone + Sync + 'static) -> Self {
        Self { survival: Arc::new(move || Ok(Box::new(part.clone()))), ..self }
    }

    /// Adds a stage, which runs after each generation and after the stages added before it.
    pub fn stage(mut self, part: impl Stage<T> + Clone + Sync + 'static) -> Self {
        self.stages.push((part.type_id(), Arc::new(move || Ok(Box::new(part.clone())))));
        self
    }
}

impl<T: Real> Algorithm<T> for Evolution<T> {
    fn start(&self, setup: &Setup<T>) -> Result<Box<dyn Strategy<T>>, Error> {
        if let Some(name) = self.missing_stage {
            return Err(Error::setting("the stage to change", name, "one that the loop has"));
        }
        let parts = Parts {
            initializer: (self.initializer)()?,
            parents: (self.parents)()?,
            variation: (self.variation)()?,
            survival: (self.survival)()?,
            stages: self.stages.iter().map(|(_, factory)| factory()).collect::<Result<_, _>>()?,
            are_nested: true,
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
