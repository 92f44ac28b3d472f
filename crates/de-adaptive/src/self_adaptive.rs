use de_core::{Context, Control, Parameters, Part, Real, Target};

const RENEWAL: f64 = 0.1;

/// jDE's control: each member carries the F and CR that made it and passes them to its trials.
///
/// One time in ten F is drawn anew from [0.1, 1], and one time in ten CR from [0, 1]. The first
/// members carry F = 0.5 and CR = 0.9.
///
/// Source: Brest, Greiner, Bošković, Mernik and Žumer, 2006.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias = "jDE")]
pub struct SelfAdaptive;

impl<T: Real> Part<T> for SelfAdaptive {}

impl<T: Real> Control<T> for SelfAdaptive {
    #[inline]
    fn draw(&mut self, target: Target<'_, T>, context: &mut Context<'_, T>) -> Parameters {
        let mut parameters = target.population.origins()[target.index].parameters();
        if parameters.scale == 0.0 {
            parameters = Parameters::new(0.5, 0.9);
        }
        if context.rng.chance(RENEWAL) {
            parameters.scale = 0.1 + 0.9 * context.rng.uniform();
        }
        if context.rng.chance(RENEWAL) {
            parameters.rate = context.rng.uniform();
        }
        parameters
    }
}
