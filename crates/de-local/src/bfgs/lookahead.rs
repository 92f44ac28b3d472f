//! A whole iteration in one batch, for many workers. Each trial step is evaluated together with the
//! finite differences at its end, in case it is accepted.

use de_core::{Points, Real};

use super::{Bfgs, Phase};
use crate::vector::dot;

/// The lengths to try, if there are the workers for them. BFGS expects the minimum at 1.
pub(super) const STEPS: [f64; 2] = [1.0, 2.5];

impl<T: Real> Bfgs<T> {
    fn steps_ahead(&self) -> Vec<f64> {
        let longest = self.iterate.span(&self.direction).min(0.99 * self.to_bound);
        STEPS.iter().take(self.lookahead).map(|step| step.min(longest)).collect()
    }

    pub(super) fn propose_ahead(&mut self, batch: &mut Points<T>) {
        let (here, gain) = (self.iterate.clone(), self.gain);
        // The length of the differences depends on the gain, so use the predicted one.
        (self.phase, self.gain) = (Phase::Forward, Some(0.5 * dot(&self.step, &self.step)));
        for step in self.steps_ahead() {
            here.push(step, &self.direction, batch);
            self.iterate.move_to(batch.point(batch.len() - 1), here.fitness);
            self.propose_differences(batch);
            self.offsets_ahead.append(&mut self.offsets);
        }
        (self.phase, self.iterate, self.gain) = (Phase::Ahead, here, gain);
    }

    pub(super) fn read_ahead(&mut self, batch: &Points<T>) {
        let (steps, size, offsets) =
            (self.steps_ahead(), self.slopes.len(), std::mem::take(&mut self.offsets_ahead));
        self.record_trials(&steps, batch.iter().step_by(size + 1));
        let Some(best) = steps.iter().position(|&step| step == self.best_step.0) else {
            return self.read_line(&[], std::iter::empty());
        };
        self.take_step();
        if self.phase == Phase::Forward && self.can_learn {
            self.offsets.extend(&offsets[best * size..][..size]);
            self.read_differences(&batch.fitness()[best * (size + 1) + 1..][..size]);
        }
    }
}
