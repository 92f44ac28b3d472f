use std::fmt;
use std::sync::Arc;

use crate::{Control, Crossover, Donors, Mutation, Real, Repair, Variation};

/// A differential variation taken apart, so that an [`Evolution`](crate::Evolution) can change one
/// step without knowing the types of the others.
#[doc(hidden)]
pub struct Steps<T: Real> {
    pub donors: Box<dyn Donors<T>>,
    pub control: Box<dyn Control<T>>,
    pub mutation: Box<dyn Mutation<T>>,
    pub crossover: Box<dyn Crossover<T>>,
    pub repair: Arc<dyn Repair>,
    /// Puts them together again.
    pub assemble: fn(Self) -> Box<dyn Variation<T>>,
}

impl<T: Real> fmt::Debug for Steps<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Steps")
    }
}
