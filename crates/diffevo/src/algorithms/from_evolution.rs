/// Gives settings that have `new` and `evolution` the traits `Default` and `Algorithm`.
macro_rules! from_evolution {
    ($settings:ty) => {
        impl Default for $settings {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<T: de_core::Real> de_core::Algorithm<T> for $settings {
            fn start(
                &self,
                setup: &de_core::Setup<T>,
            ) -> Result<Box<dyn de_core::Strategy<T>>, de_core::Error> {
                self.evolution(setup).start(setup)
            }
        }
    };
}

pub(super) use from_evolution;
