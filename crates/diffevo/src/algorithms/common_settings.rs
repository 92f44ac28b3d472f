/// Gives an algorithm that is built on a [`Classic`](super::Classic) in its field `base` the
/// setters that all such algorithms share, and its traits.
macro_rules! common_settings {
    ($algorithm:ident) => {
        impl $algorithm {
            /// Sets NP, the number of members: at least 4.
            pub fn population(mut self, members: usize) -> Self {
                self.base = self.base.population(members);
                self
            }

            /// Sets F, the weight of a difference: any finite value above 0.
            pub fn scale(self, scale: f64) -> Self {
                self.dither(scale, scale)
            }

            /// Draws F uniformly from `low` to `high` for each trial, in place of a constant one.
            pub fn dither(mut self, low: f64, high: f64) -> Self {
                self.base = self.base.dither(low, high);
                self
            }

            /// Sets CR, from 0 to 1.
            pub fn crossover_rate(mut self, rate: f64) -> Self {
                self.base = self.base.crossover_rate(rate);
                self
            }

            /// Sets what happens to a coordinate of a trial that leaves the box.
            pub fn repair(mut self, repair: impl de_core::Repair + 'static) -> Self {
                self.base = self.base.repair(repair);
                self
            }

            /// Sets when survivors enter the population.
            pub fn replacement(mut self, replacement: de_core::Replacement) -> Self {
                self.base = self.base.replacement(replacement);
                self
            }
        }

        super::from_evolution!($algorithm);
    };
}

pub(super) use common_settings;
