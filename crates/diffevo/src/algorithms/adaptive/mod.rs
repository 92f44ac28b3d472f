//! The algorithms that adapt F and CR as they go.

/// Gives settings that have `new` and `evolution` their remaining traits.
macro_rules! algorithm_of_evolution {
    ($settings:ty) => {
        impl Default for $settings {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<T: Real> de_core::Algorithm<T> for $settings {
            fn start(
                &self,
                setup: &Setup<T>,
            ) -> Result<Box<dyn de_core::Strategy<T>>, de_core::Error> {
                self.evolution(setup).start(setup)
            }
        }
    };
}

mod jade;
mod jde;
mod l_srtde;
mod shade;

pub use jade::Jade;
pub use jde::Jde;
pub use l_srtde::LSrtde;
pub use shade::{Jso, LShade, Shade};

/// The size at which the shrinking populations end.
const LAST_POPULATION: usize = 4;
