use de_core::{
    Context, Control, Crossover, Error, Member, Mutant, Parameters, Part, Population, Real, Setup,
    Target, Trial,
};

use crate::successes::{Tally, gain};

const LEAST_SHARE: f64 = 0.05;
/// What is left of the counts after a generation.
const MEMORY: f64 = 0.9;

/// Two controls that compete for trials. Each trial is labelled 0 or 1 by the one that drew it,
/// and each control learns only from its own. [`ByLabel`] gives each a crossover of its own.
///
/// Their shares follow their recent rates of success, and never fall below 5%.
#[derive(Clone, Debug)]
pub struct Contest<C> {
    controls: [C; 2],
    tallies: [Tally; 2],
    /// Successes and trials, with older generations fading.
    recent: [(f64, f64); 2],
    second_share: f64,
}

impl<C> Contest<C> {
    /// A contest that starts with equal shares.
    pub fn new(first: C, second: C) -> Self {
        let tallies = Default::default();
        Self { controls: [first, second], tallies, recent: [(0.5, 1.0); 2], second_share: 0.5 }
    }

    /// The share of trials that the second control gets at present.
    pub fn second_share(&self) -> f64 {
        self.second_share
    }
}

impl<T: Real, C: Control<T>> Part<T> for Contest<C> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        self.controls.iter_mut().try_for_each(|control| control.prepare(setup, members))
    }

    fn min_population(&self) -> usize {
        self.controls[0].min_population().max(self.controls[1].min_population())
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        for (recent, tally) in self.recent.iter_mut().zip(std::mem::take(&mut self.tallies)) {
            recent.0 = MEMORY * recent.0 + tally.successes as f64;
            recent.1 = MEMORY * recent.1 + tally.trials as f64;
        }
        let [first, second] = self.recent.map(|(successes, trials)| successes / trials);
        if (first + second).is_normal() {
            self.second_share = (second / (first + second)).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        }
        self.controls.iter_mut().for_each(|control| control.begin_generation(population, context));
    }

    #[inline]
    fn learn(
        &mut self,
        trial: Member<'_, T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        let side = usize::from(trial.origin.parameters().label != 0);
        self.tallies[side].count(gain(trial, members) > 0.0);
        self.controls[side].learn(trial, members, context);
    }
}

impl<T: Real, C: Control<T>> Control<T> for Contest<C> {
    #[inline(always)]
    fn draw(&mut self, target: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        let second = context.rng.chance(self.second_share);
        let mut parameters = self.controls[usize::from(second)].draw(target, context);
        parameters.label = second.into();
        parameters
    }
}

/// Two crossovers: the first for trials labelled 0, and the second for the others.
#[derive(Clone, Debug)]
pub struct ByLabel<A, B>(A, B);

impl<A, B> ByLabel<A, B> {
    /// Pairs two crossovers.
    pub fn new(first: A, second: B) -> Self {
        Self(first, second)
    }
}

impl<T: Real, A: Crossover<T>, B: Crossover<T>> Part<T> for ByLabel<A, B> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        self.0.prepare(setup, members)?;
        self.1.prepare(setup, members)
    }

    fn min_population(&self) -> usize {
        self.0.min_population().max(self.1.min_population())
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        self.0.begin_generation(population, context);
        self.1.begin_generation(population, context);
    }

    #[inline]
    fn learn(
        &mut self,
        trial: Member<'_, T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        match trial.origin.parameters().label {
            0 => self.0.learn(trial, members, context),
            _ => self.1.learn(trial, members, context),
        }
    }
}

impl<T: Real, A: Crossover<T>, B: Crossover<T>> Crossover<T> for ByLabel<A, B> {
    #[inline(always)]
    fn recombine(
        &mut self,
        target: &[T],
        mutant: &Mutant<'_, T>,
        parameters: Parameters,
        trial: &mut Trial<'_, T>,
        context: &mut Context<'_, T>,
    ) {
        match parameters.label {
            0 => self.0.recombine(target, mutant, parameters, trial, context),
            _ => self.1.recombine(target, mutant, parameters, trial, context),
        }
    }
}
