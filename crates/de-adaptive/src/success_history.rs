use std::mem::take;

use de_core::{
    Context, Control, Error, Member, Parameters, Part, Points, Population, Real, Setup, Target,
    check,
};

use crate::successes::{Successes, draw_rate, draw_scale, for_each_success, gain};

const MAX_CELLS: usize = 1 << 20;
/// Stands for CR in a generation whose successes all had CR = 0. A negative cell gives CR = 0.
const TERMINAL: f64 = -1.0;

/// The control of the SHADE family: a ring of cells, each holding a centre for F and one for CR.
///
/// A trial reads a uniform cell and draws a Cauchy F and a normal CR, both of width 0.1, around
/// it. After a generation with a success, the next cell takes the means of the values that
/// succeeded, weighted by their gains. The mean of F is always Lehmer's, `Σ w F² / Σ w F`.
///
/// Source: Tanabe and Fukunaga, 2013 and 2014; for jSO, Brest, Maučec and Bošković, 2017.
#[derive(Clone, Debug)]
#[must_use]
#[doc(alias("SHADE", "historical memory"))]
pub struct SuccessHistory {
    rule: Rule,
    size: usize,
    first: (f64, f64),
    cells: Vec<(f64, f64)>,
    next: usize,
    scales: Successes,
    rates: Successes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Shade,
    LShade,
    Jso,
}

impl SuccessHistory {
    /// SHADE's rule, with cells that start at (0.5, 0.5): the mean of CR is arithmetic.
    pub fn shade(cells: usize) -> Self {
        let (scales, rates) = Default::default();
        Self {
            rule: Rule::Shade,
            size: cells,
            first: (0.5, 0.5),
            cells: vec![],
            next: 0,
            scales,
            rates,
        }
    }

    /// L-SHADE's rule: the mean of CR is Lehmer's too. If every success had CR = 0, the cell gives
    /// CR = 0 until its next update.
    pub fn l_shade(cells: usize) -> Self {
        Self { rule: Rule::LShade, ..Self::shade(cells) }
    }

    /// jSO's rule, with cells that start at (0.3, 0.8). It is L-SHADE's, except that a cell moves
    /// only halfway to the new means and the last cell always reads (0.9, 0.9). CR is at least 0.7
    /// for the first quarter of the run and 0.6 for the second, and F at most 0.7 for the first 60%.
    pub fn jso(cells: usize) -> Self {
        Self { rule: Rule::Jso, first: (0.3, 0.8), ..Self::shade(cells) }
    }

    /// Sets the F and CR that every cell starts with.
    pub fn starting_at(self, scale: f64, crossover_rate: f64) -> Self {
        Self { first: (scale, crossover_rate), ..self }
    }

    /// The centres of F and CR in each cell of a running control. A negative CR stands for 0.
    pub fn cells(&self) -> &[(f64, f64)] {
        &self.cells
    }
}

impl<T: Real> Part<T> for SuccessHistory {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        let requirement = format_args!("from 1 to {MAX_CELLS}");
        check::that((1..=MAX_CELLS).contains(&self.size), "memory", self.size, requirement)?;
        check::fraction("scale", self.first.0)?;
        check::fraction("crossover_rate", self.first.1)?;
        self.cells = vec![self.first; self.size];
        Ok(())
    }

    fn begin_generation(&mut self, _: &Population<T>, _: &mut Context<'_, T>) {
        let (scales, rates) = (take(&mut self.scales), take(&mut self.rates));
        let Some((scale, mean_rate)) = scales.lehmer_mean().zip(rates.mean()) else { return };
        let rate = rates.lehmer_mean().unwrap_or(TERMINAL);
        self.cells.resize(self.size, self.first);
        let cell = &mut self.cells[self.next];
        *cell = match self.rule {
            Rule::Shade => (scale, mean_rate),
            Rule::LShade => (scale, rate),
            Rule::Jso => ((cell.0 + scale) / 2.0, (cell.1 + rate) / 2.0),
        };
        self.next = (self.next + 1) % self.size;
    }

    #[inline]
    fn learn(&mut self, trial: Member<'_, T>, members: &Population<T>, _: &mut Context<'_, T>) {
        let gain = gain(trial, members);
        self.scales.add(trial.origin.parameters().scale, gain);
        self.rates.add(trial.origin.parameters().rate, gain);
    }

    fn learn_batch(
        &mut self,
        trials: &Points<T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        for_each_success(trials, members, |trial| self.learn(trial, members, context));
    }
}

impl<T: Real> Control<T> for SuccessHistory {
    #[inline(always)]
    fn draw(&mut self, _: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        let (cell, jso) = (context.rng.below(self.size), self.rule == Rule::Jso);
        // There are no cells if a wrapper did not forward `prepare`.
        let held = self.cells.get(cell).copied().unwrap_or(self.first);
        let centre = if jso && cell + 1 == self.size { (0.9, 0.9) } else { held };
        let mut rate = if centre.1 < 0.0 { 0.0 } else { draw_rate(centre.1, 0.1, context.rng) };
        let mut scale = draw_scale(centre.0, context.rng);
        if jso && context.progress < 0.5 {
            rate = rate.max(if context.progress < 0.25 { 0.7 } else { 0.6 });
        }
        if jso && context.progress < 0.6 {
            scale = scale.min(0.7);
        }
        Parameters::new(scale, rate)
    }
}
