use de_core::{Context, Crossover, Mutant, Parameters, Part, Real, Trial};

/// Takes each coordinate from the mutant with probability CR, and one uniform coordinate always.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("bin", "uniform crossover"))]
pub struct Binomial;

impl<T: Real> Part<T> for Binomial {}

impl<T: Real> Crossover<T> for Binomial {
    #[inline(always)]
    fn recombine(
        &mut self,
        target: &[T],
        mutant: &Mutant<'_, T>,
        parameters: Parameters,
        trial: &mut Trial<'_, T>,
        context: &mut Context<'_, T>,
    ) {
        let forced = context.rng.below(target.len());
        trial.mix(target, mutant, parameters.rate, forced, context);
    }
}

/// Takes one run of coordinates from the mutant. The run starts anywhere, wraps around, and goes
/// on with probability CR after each coordinate.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias = "exp")]
pub struct Exponential;

impl<T: Real> Part<T> for Exponential {}

impl<T: Real> Crossover<T> for Exponential {
    #[inline(always)]
    fn recombine(
        &mut self,
        target: &[T],
        mutant: &Mutant<'_, T>,
        parameters: Parameters,
        trial: &mut Trial<'_, T>,
        context: &mut Context<'_, T>,
    ) {
        let point = trial.point_mut();
        point.copy_from_slice(target);
        let start = context.rng.below(target.len());
        for variable in (start..target.len()).chain(0..start) {
            point[variable] = mutant.at(variable);
            if !context.rng.chance(parameters.rate) {
                break;
            }
        }
    }
}

/// Makes the whole mutant the trial, whatever CR is.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoRecombination;

impl<T: Real> Part<T> for NoRecombination {}

impl<T: Real> Crossover<T> for NoRecombination {
    #[inline(always)]
    fn recombine(
        &mut self,
        _: &[T],
        mutant: &Mutant<'_, T>,
        _: Parameters,
        trial: &mut Trial<'_, T>,
        _: &mut Context<'_, T>,
    ) {
        mutant.write(trial.point_mut());
    }
}
