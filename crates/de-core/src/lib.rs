//! The ask/tell engine and the operator traits of `diffevo`.

mod rng;

pub use rng::Rng;
