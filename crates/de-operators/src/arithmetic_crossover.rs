use de_core::{Error, Real, Rng, check};

/// Blends two parents: `wₜ xₜ + (1 - wₜ) yₜ`, with a uniform weight for each coordinate.
#[derive(Clone, Copy, Debug)]
pub struct ArithmeticCrossover {
    probability: f64,
}

impl ArithmeticCrossover {
    /// Blends with this probability, and otherwise copies the first parent.
    pub fn new(probability: f64) -> Self {
        Self { probability }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::fraction("the probability of crossover", self.probability)
    }

    #[inline]
    pub(crate) fn blend<T: Real>(&self, parent: &[T], mate: &[T], child: &mut [T], rng: &mut Rng) {
        if !rng.chance(self.probability) {
            return child.copy_from_slice(parent);
        }
        for (value, (&x, &y)) in child.iter_mut().zip(parent.iter().zip(mate)) {
            *value = y + T::narrow(rng.uniform()) * (x - y);
        }
    }
}
