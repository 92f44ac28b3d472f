//! The operators that make trials: initialisation, donor choice, F and CR, differentiation,
//! recombination and boundary repair.
//!
//! [`Differential`] puts them together. This is DE/rand/1/bin, making one trial:
//!
//! ```
//! use de_core::{Bounds, Context, Member, Points, Population, Rng, Variation};
//! use de_operators::{Binomial, Constant, Differential, Rand1, Reflect};
//!
//! let bounds = Bounds::new([(0.0, 3.0)])?;
//! let mut population = Population::new(1);
//! for x in [0.0, 1.0, 2.0, 3.0] {
//!     population.push(Member::new(&[x], x * x));
//! }
//!
//! let mut variation = Differential::new(Rand1, Constant::new(0.5, 0.9), Binomial).repair(Reflect);
//! let mut trials = Points::new(1);
//! variation.vary(&population, &[0], &mut trials, &mut Context::new(&bounds, &mut Rng::new(1)));
//! assert!(bounds.contains(trials.point(0)));
//! # Ok::<(), de_core::Error>(())
//! ```

mod arithmetic_crossover;
mod control;
mod crossover;
mod differential;
mod donors;
mod gaussian_mutation;
mod genetic;
mod initialization;
mod jitter;
mod mutation;
mod repair;
mod twin;
mod wheel;

pub use arithmetic_crossover::ArithmeticCrossover;
pub use control::{Constant, Dither};
pub use crossover::{Binomial, Exponential, NoRecombination};
pub use differential::Differential;
pub use donors::RandomDonors;
pub use gaussian_mutation::GaussianMutation;
pub use genetic::Genetic;
pub use initialization::{LatinHypercube, Uniform};
pub use jitter::Jitter;
pub use mutation::{Best1, Best2, CurrentToBest1, CurrentToRand1, Rand1, Rand2, RandToBest1};
pub use repair::{Clamp, Midpoint, NoRepair, Rebuild, Redraw, Reflect};
pub use twin::Twin;
pub use wheel::Wheel;
