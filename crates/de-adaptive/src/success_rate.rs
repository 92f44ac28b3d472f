use std::mem::take;

use de_core::{Context, Control, Member, Parameters, Part, Population, Real, Target};

use crate::successes::{Successes, Tally, draw_rate, gain, holds_its_own};

const CELLS: usize = 5;

/// L-SRTDE's control. F is normal with deviation 0.02 around `0.4 + 0.25 tanh(5 s)`, where s is
/// the share of the last generation's trials that were no worse than their targets.
///
/// CR is normal with deviation 0.05 around one of five cells, which start at 1. After a generation
/// with a success, the next cell moves halfway to the weighted Lehmer mean of the shares of
/// coordinates in which the successful trials differed from their targets.
///
/// Source: Stanovov and Semenkin, 2024.
#[derive(Clone, Debug)]
#[doc(alias = "L-SRTDE")]
pub struct SuccessRate {
    scale: f64,
    cells: [f64; CELLS],
    next: usize,
    tally: Tally,
    rates: Successes,
}

impl SuccessRate {
    /// The control at the start of a run, where s counts as ½.
    pub fn new() -> Self {
        let (tally, rates) = Default::default();
        Self { scale: centre_of_scale(0.5), cells: [1.0; CELLS], next: 0, tally, rates }
    }

    /// The present centre of F.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The present centres of CR.
    pub fn cells(&self) -> &[f64] {
        &self.cells
    }
}

impl Default for SuccessRate {
    fn default() -> Self {
        Self::new()
    }
}

fn centre_of_scale(success_rate: f64) -> f64 {
    0.4 + 0.25 * libm::tanh(5.0 * success_rate)
}

impl<T: Real> Part<T> for SuccessRate {
    fn begin_generation(&mut self, _: &Population<T>, _: &mut Context<'_, T>) {
        if self.tally.successes > 0 {
            let rate = take(&mut self.rates).lehmer_mean().unwrap_or(1.0);
            self.cells[self.next] = (self.cells[self.next] + rate) / 2.0;
            self.next = (self.next + 1) % CELLS;
        }
        self.scale = centre_of_scale(self.tally.take_rate());
    }

    fn learn(&mut self, trial: Member<'_, T>, members: &Population<T>, _: &mut Context<'_, T>) {
        let success = holds_its_own(trial, members);
        self.tally.count(success);
        if success {
            let target = members.point(trial.origin.target());
            let changed = trial.point.iter().zip(target).filter(|(new, old)| new != old).count();
            self.rates.add(changed as f64 / target.len() as f64, gain(trial, members));
        }
    }
}

impl<T: Real> Control<T> for SuccessRate {
    #[inline]
    fn draw(&mut self, _: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        // The centre is 17 deviations from 0 and 1, further than a normal draw can reach.
        let scale = self.scale + 0.02 * context.rng.normal();
        Parameters::new(scale, draw_rate(self.cells[context.rng.below(CELLS)], 0.05, context.rng))
    }
}
