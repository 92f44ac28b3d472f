use de_core::{
    Context, Error, Member, Mutant, Mutation, Part, Points, Population, Real, Setup, Target, check,
};

/// Gives each coordinate of another mutation its own F: `F (1 + δ (U - ½))`, with U uniform.
#[derive(Clone, Debug)]
pub struct Jitter<M, T = f64> {
    mutation: M,
    width: f64,
    mutant: Vec<T>,
}

impl<M, T> Jitter<M, T> {
    /// Jitters `mutation` with δ = `width`, from 0 to 2.
    pub fn new(mutation: M, width: f64) -> Self {
        Self { mutation, width, mutant: Vec::new() }
    }
}

impl<T: Real, M: Mutation<T>> Part<T> for Jitter<M, T> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        check::that((0.0..=2.0).contains(&self.width), "jitter", self.width, "from 0 to 2")?;
        self.mutation.prepare(setup, members)
    }

    fn min_population(&self) -> usize {
        self.mutation.min_population()
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        self.mutation.begin_generation(population, context);
    }

    fn learn(
        &mut self,
        trial: Member<'_, T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        self.mutation.learn(trial, members, context);
    }

    #[inline]
    fn learn_batch(
        &mut self,
        trials: &Points<T>,
        members: &Population<T>,
        context: &mut Context<'_, T>,
    ) {
        self.mutation.learn_batch(trials, members, context);
    }

    fn inner_parts(&mut self, visit: &mut dyn FnMut(&mut dyn Part<T>)) {
        self.mutation.inner_parts(visit);
    }
}

impl<T: Real, M: Mutation<T>> Mutation<T> for Jitter<M, T> {
    fn donor_count(&self) -> usize {
        self.mutation.donor_count()
    }

    fn mutate<'a>(
        &'a mut self,
        target: Target<'a, T>,
        donors: &[usize],
        scale: f64,
        context: &mut Context<'_, T>,
    ) -> Mutant<'a, T> {
        let plain = self.mutation.mutate(target, donors, scale, context);
        self.mutant.clear();
        self.mutant.extend(plain.base().iter().enumerate().map(|(variable, &base)| {
            let factor = 1.0 + self.width * (context.rng.uniform() - 0.5);
            base + T::narrow(factor) * (plain.at(variable) - base)
        }));
        Mutant::computed(&self.mutant).with_tag(plain.tag())
    }
}
