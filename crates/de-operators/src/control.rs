use de_core::{Context, Control, Error, Parameters, Part, Real, Setup, Target, check};

/// The same F and CR for every trial.
#[derive(Clone, Copy, Debug)]
pub struct Constant(Parameters);

impl Constant {
    /// F = `scale`, above 0, and CR = `crossover_rate`, from 0 to 1.
    pub fn new(scale: f64, crossover_rate: f64) -> Self {
        Self(Parameters::new(scale, crossover_rate))
    }
}

impl<T: Real> Part<T> for Constant {
    fn prepare(&mut self, _: &Setup<T>, _: usize) -> Result<(), Error> {
        check::positive("scale", self.0.scale)?;
        check::fraction("crossover_rate", self.0.rate)
    }
}

impl<T: Real> Control<T> for Constant {
    #[inline(always)]
    fn draw(&mut self, _: Target<'_, T>, _: &mut Context<'_, T>) -> Parameters {
        self.0
    }
}

/// One uniform F for each trial, and a constant CR.
#[derive(Clone, Copy, Debug)]
pub struct Dither {
    low: f64,
    high: f64,
    rate: f64,
}

impl Dither {
    /// F from `low` to `high`, and CR = `crossover_rate`. With equal ends this is [`Constant`].
    pub fn new((low, high): (f64, f64), crossover_rate: f64) -> Self {
        Self { low, high, rate: crossover_rate }
    }
}

impl<T: Real> Part<T> for Dither {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        let Self { low, high, rate } = *self;
        Constant::new(high, rate).prepare(setup, members)?;
        let range = format_args!("from {low} to {high}");
        check::that((0.0..=high).contains(&low), "dither", range, "a rising range from 0 or more")
    }
}

impl<T: Real> Control<T> for Dither {
    #[inline(always)]
    fn draw(&mut self, _: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        let width = self.high - self.low;
        let offset = if width > 0.0 { width * context.rng.uniform() } else { 0.0 };
        Parameters::new(self.low + offset, self.rate)
    }
}
