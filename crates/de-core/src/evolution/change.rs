//! Replacing or wrapping one part of a loop, and keeping the others as they are.

use std::any::{TypeId, type_name};
use std::sync::Arc;

use super::{Evolution, Factory};
use crate::parts::Steps;
use crate::{
    Control, Crossover, Donors, Error, Initializer, Mutation, Parents, Real, Repair, Stage,
    Survival, Variation,
};

/// Defines the methods that replace and wrap one step of a differential variation.
macro_rules! step {
    ($step:ident, $wrap:ident, $kind:ident, $what:literal) => {
        #[doc = concat!("Replaces ", $what, " of a differential variation.")]
        pub fn $step(self, part: impl $kind<T> + Clone + Sync + 'static) -> Self {
            self.$wrap(move |_| part.clone())
        }

        #[doc = concat!("Replaces ", $what, " with what `wrap` makes of it, for each run.")]
        pub fn $wrap<P: $kind<T> + 'static>(
            self,
            wrap: impl Fn(Box<dyn $kind<T>>) -> P + Send + Sync + 'static,
        ) -> Self {
            self.change_steps(move |steps| Steps { $step: Box::new(wrap(steps.$step)), ..steps })
        }
    };
}

/// Defines the method that wraps one part of the loop itself.
macro_rules! part {
    ($part:ident, $wrap:ident, $kind:ident, $what:literal) => {
        #[doc = concat!("Replaces ", $what, " with what `wrap` makes of it, for each run.")]
        pub fn $wrap<P: $kind<T> + 'static>(
            self,
            wrap: impl Fn(Box<dyn $kind<T>>) -> P + Send + Sync + 'static,
        ) -> Self {
            let old = self.$part;
            Self { $part: Arc::new(move || Ok(Box::new(wrap(old()?)))), ..self }
        }
    };
}

/// Each of these changes one part and keeps the settings of the others. A wrapper names what it
/// wraps in [`Part::inner_parts`](crate::Part::inner_parts).
///
/// A run fails to start if there is nothing to change: no such stage, or a variation that is not
/// differential. A wrapped variation is not, so wrap it after changing its steps.
impl<T: Real> Evolution<T> {
    step!(donors, wrap_donors, Donors, "the choice of donors");
    step!(control, wrap_control, Control, "the control of F and CR");
    step!(mutation, wrap_mutation, Mutation, "the mutation");
    step!(crossover, wrap_crossover, Crossover, "the crossover");

    /// Replaces the repair of a differential variation.
    pub fn repair(self, repair: impl Repair + 'static) -> Self {
        let repair = Arc::new(repair);
        self.wrap_repair(move |_| repair.clone())
    }

    /// Replaces the repair with what `wrap` makes of it, for each run.
    pub fn wrap_repair<P: Repair + 'static>(
        self,
        wrap: impl Fn(Arc<dyn Repair>) -> P + Send + Sync + 'static,
    ) -> Self {
        self.change_steps(move |steps| Steps { repair: Arc::new(wrap(steps.repair)), ..steps })
    }

    part!(initializer, wrap_initializer, Initializer, "the initializer");
    part!(parents, wrap_parents, Parents, "the choice of parents");
    part!(variation, wrap_variation, Variation, "the variation");
    part!(survival, wrap_survival, Survival, "the survival");

    /// Replaces each stage of the type `S` with what `wrap` makes of it, for each run.
    pub fn wrap_stage<S: Stage<T> + 'static, P: Stage<T> + 'static>(
        mut self,
        wrap: impl Fn(Box<dyn Stage<T>>) -> P + Send + Sync + 'static,
    ) -> Self {
        self.expect_stage::<S>();
        let wrap = Arc::new(wrap);
        for stage in self.stages.iter_mut().filter(|stage| stage.0 == TypeId::of::<S>()) {
            let (old, wrap) = (stage.1.clone(), wrap.clone());
            *stage = (TypeId::of::<P>(), Arc::new(move || Ok(Box::new(wrap(old()?)))));
        }
        self
    }

    /// Drops each stage of the type `S`.
    pub fn without_stage<S: Stage<T> + 'static>(mut self) -> Self {
        self.expect_stage::<S>();
        self.stages.retain(|stage| stage.0 != TypeId::of::<S>());
        self
    }

    fn expect_stage<S: 'static>(&mut self) {
        if self.stages.iter().all(|stage| stage.0 != TypeId::of::<S>()) {
            self.missing_stage.get_or_insert(type_name::<S>());
        }
    }

    fn change_steps(self, change: impl Fn(Steps<T>) -> Steps<T> + Send + Sync + 'static) -> Self {
        let old = self.variation;
        let variation: Factory<dyn Variation<T>> = Arc::new(move || {
            let requirement = "a `Differential` for one of its steps to be changed";
            let refusal = || Error::setting("the variation", "of another kind", requirement);
            let steps = change(old()?.into_steps().ok_or_else(refusal)?);
            Ok((steps.assemble)(steps))
        });
        Self { variation, ..self }
    }
}
