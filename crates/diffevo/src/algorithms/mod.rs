//! Complete algorithms, assembled from the parts.

mod classic;
mod named;

pub use classic::Classic;
pub use named::{Named, all, by_name};
