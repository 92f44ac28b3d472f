//! The variables of a search, and the box of coordinates in which operators move.

mod bounds;
mod coding;
mod kind;
mod variable;

pub use bounds::{Bounds, MAX_DIMENSION};
pub use kind::Kind;
pub use variable::Variable;
