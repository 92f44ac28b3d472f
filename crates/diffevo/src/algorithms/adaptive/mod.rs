//! The algorithms that adapt F and CR as they go.

mod jade;
mod jde;
mod l_srtde;
mod shade;

pub use jade::Jade;
pub use jde::Jde;
pub use l_srtde::LSrtde;
pub use shade::{Jso, LShade, Shade};

use super::from_evolution;

/// The size at which the shrinking populations end.
const LAST_POPULATION: usize = 4;
