use std::mem::take;

use de_core::{
    Context, Control, Error, Member, Parameters, Part, Population, Real, Setup, Target, check,
};

use crate::successes::{Successes, draw_rate, draw_scale, gain};

/// JADE's control: F is Cauchy and CR normal, both of width 0.1, around means that start at 0.5.
///
/// After a generation each mean moves a share c of the way to the mean of the values that
/// succeeded: the Lehmer mean for F and the arithmetic mean for CR.
///
/// Source: Zhang and Sanderson, 2009.
#[derive(Clone, Debug)]
#[doc(alias = "JADE")]
pub struct RunningMeans {
    learning_rate: f64,
    means: (f64, f64),
    scales: Successes,
    rates: Successes,
}

impl RunningMeans {
    /// A control with c = `learning_rate`, from 0 to 1. JADE has 0.1.
    pub fn new(learning_rate: f64) -> Self {
        let (scales, rates) = Default::default();
        Self { learning_rate, means: (0.5, 0.5), scales, rates }
    }

    /// The present means of F and CR.
    pub fn means(&self) -> (f64, f64) {
        self.means
    }
}

impl<T: Real> Part<T> for RunningMeans {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        check::fraction("learning_rate", self.learning_rate)
    }

    fn begin_generation(&mut self, _: &Population<T>, _: &mut Context<'_, T>) {
        let (scales, rates) = (take(&mut self.scales), take(&mut self.rates));
        if let Some((scale, rate)) = scales.lehmer_mean().zip(rates.mean()) {
            self.means.0 += self.learning_rate * (scale - self.means.0);
            self.means.1 += self.learning_rate * (rate - self.means.1);
        }
    }

    #[inline]
    fn learn(&mut self, trial: Member<'_, T>, members: &Population<T>, _: &mut Context<'_, T>) {
        if gain(trial, members) > 0.0 {
            self.scales.add(trial.origin.parameters().scale, 1.0);
            self.rates.add(trial.origin.parameters().rate, 1.0);
        }
    }
}

impl<T: Real> Control<T> for RunningMeans {
    #[inline]
    fn draw(&mut self, _: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        let rate = draw_rate(self.means.1, 0.1, context.rng);
        Parameters::new(draw_scale(self.means.0, context.rng), rate)
    }
}
