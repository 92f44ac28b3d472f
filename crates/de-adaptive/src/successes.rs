use de_core::{Member, Points, Population, Real, Rng};

/// Running sums for the weighted means of the values that succeeded in one generation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Successes {
    weights: f64,
    values: f64,
    squares: f64,
}

impl Successes {
    /// An infinite weight, from beating a failed parent, says nothing of how good `value` is.
    #[inline]
    pub(crate) fn add(&mut self, value: f64, weight: f64) {
        if weight.is_finite() {
            self.weights += weight;
            self.values += weight * value;
            self.squares += weight * value * value;
        }
    }

    /// `Σ w v / Σ w`, unless there was no success or the sums overflowed.
    pub(crate) fn mean(self) -> Option<f64> {
        self.weights.is_normal().then(|| self.values / self.weights)
    }

    /// `Σ w v² / Σ w v`, unless there is no mean or every value was 0.
    pub(crate) fn lehmer_mean(self) -> Option<f64> {
        self.mean().filter(|_| self.squares > 0.0).map(|_| self.squares / self.values)
    }
}

/// The share of one generation's trials that succeeded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    trials: usize,
    pub(crate) successes: usize,
}

impl Tally {
    #[inline]
    pub(crate) fn count(&mut self, success: bool) {
        self.trials += 1;
        self.successes += usize::from(success);
    }

    /// The rate, which is ½ before any trial. The count then starts again.
    pub(crate) fn take_rate(&mut self) -> f64 {
        let Self { trials, successes } = std::mem::take(self);
        if trials == 0 { 0.5 } else { successes as f64 / trials as f64 }
    }
}

/// How much better `trial` is than its target.
#[inline]
pub(crate) fn gain<T: Real>(trial: Member<'_, T>, population: &Population<T>) -> f64 {
    trial.fitness.gain_over(population.fitness()[trial.origin.target()])
}

/// Calls `visit` with each trial that is strictly better than its target, in order.
#[inline(always)]
pub(crate) fn for_each_success<T: Real>(
    trials: &Points<T>,
    population: &Population<T>,
    mut visit: impl FnMut(Member<'_, T>),
) {
    let blocks = trials.fitness().chunks(64).zip(trials.origins().chunks(64));
    for (block, (fitness, origins)) in blocks.enumerate() {
        // A mask spares a branch that no processor could predict.
        let mut successes = 0_u64;
        for (place, (&fitness, origin)) in fitness.iter().zip(origins).enumerate() {
            successes |= u64::from(fitness < population.fitness()[origin.target()]) << place;
        }
        while successes != 0 {
            visit(trials.member(64 * block + successes.trailing_zeros() as usize));
            successes &= successes - 1;
        }
    }
}

/// Whether `trial` is at least as good as its target.
#[inline]
pub(crate) fn holds_its_own<T: Real>(trial: Member<'_, T>, population: &Population<T>) -> bool {
    trial.fitness <= population.fitness()[trial.origin.target()]
}

/// Cauchy around `centre` with width 0.1, drawn again until positive and capped at 1.
#[inline]
pub(crate) fn draw_scale(centre: f64, rng: &mut Rng) -> f64 {
    loop {
        let scale = centre + 0.1 * rng.cauchy();
        if scale > 0.0 {
            return scale.min(1.0);
        }
    }
}

/// Normal around `centre`, clipped to [0, 1].
#[inline]
pub(crate) fn draw_rate(centre: f64, deviation: f64, rng: &mut Rng) -> f64 {
    (centre + deviation * rng.normal()).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_weights_give_no_mean_rather_than_nan() {
        for weight in [f64::INFINITY, f64::MAX, 5e-324, 0.0] {
            let mut successes = Successes::default();
            (0..3).for_each(|_| successes.add(0.4, weight));
            assert_eq!((successes.mean(), successes.lehmer_mean()), (None, None), "{weight}");
        }
    }
}
