//! Who breeds and who survives.
//!
//! ```
//! use de_core::{Bounds, Context, Member, Origin, Points, Population, Rng, Survival};
//! use de_selection::KnockOut;
//!
//! let mut population = Population::new(1);
//! population.push(Member::new(&[3.0], 9.0));
//! let mut trials = Points::new(1);
//! trials.push_member(Member::new(&[1.0], 1.0).with_origin(Origin::new(0)));
//!
//! let bounds = Bounds::new([(-5.0, 5.0)])?;
//! KnockOut.select(&mut population, &trials, &mut Context::new(&bounds, &mut Rng::new(1)));
//! assert_eq!(population.point(0), [1.0]);
//! # Ok::<(), de_core::Error>(())
//! ```
//!
//! | To decide | Trait | Parts |
//! | --- | --- | --- |
//! | Who breeds | [`Parents`](de_core::Parents) | [`ParentPool`], [`Tournament`], [`RandomParents`] |
//! | Who survives | [`Survival`](de_core::Survival) | [`KnockOut`], [`MuPlusLambda`], [`Elitism`], [`Comma`], [`Ring`] |
//! | How the population shrinks | [`Stage`](de_core::Stage) | [`EnergeticFilter`], [`LinearReduction`] |
//! | How much violation is tolerated | [`Stage`](de_core::Stage) | [`EpsilonLevel`] |
//!
//! [`ScaledViolations`] makes any algorithm indifferent to the units of the constraints.
//! [`Potentials`] and [`PotentialHistory`] measure what the energetic filter acts on.

mod barrier;
mod comma;
mod elitism;
mod energetic_filter;
mod epsilon_level;
mod knock_out;
mod linear_reduction;
mod mu_plus_lambda;
mod parent_pool;
mod potential;
mod random_parents;
mod ring;
mod scaled_violations;
mod tournament;

pub use barrier::{Barrier, Coefficient};
pub use comma::Comma;
pub use elitism::Elitism;
pub use energetic_filter::EnergeticFilter;
pub use epsilon_level::EpsilonLevel;
pub use knock_out::KnockOut;
pub use linear_reduction::LinearReduction;
pub use mu_plus_lambda::MuPlusLambda;
pub use parent_pool::ParentPool;
pub use potential::{PotentialHistory, Potentials, donor_choices};
pub use random_parents::RandomParents;
pub use ring::{BestFirst, Ring};
pub use scaled_violations::ScaledViolations;
pub use tournament::Tournament;
