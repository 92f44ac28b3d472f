//! Operators that learn from successes: controls of F and CR, mutations with a memory, and
//! crossover in the population's own axes.
//!
//! A part learns from each evaluated trial and updates itself when the next generation begins:
//!
//! ```
//! use de_adaptive::RunningMeans;
//! use de_core::{Bounds, Context, Member, Origin, Parameters, Part, Population, Rng};
//!
//! let (bounds, mut rng) = (Bounds::new([(-5.0, 5.0)])?, Rng::new(1));
//! let context = &mut Context::new(&bounds, &mut rng);
//! let mut population = Population::new(1);
//! population.push(Member::new(&[3.0], 9.0));
//!
//! let mut control = RunningMeans::new(0.5);
//! let origin = Origin::new(0).with_parameters(Parameters::new(1.0, 0.0));
//! control.learn(Member::new(&[1.0], 1.0).with_origin(origin), &population, context);
//! control.begin_generation(&population, context);
//! assert_eq!(control.means(), (0.75, 0.25));
//! # Ok::<(), de_core::Error>(())
//! ```

mod archive;
mod centroid;
mod current_to_pbest;
mod current_to_record;
mod eigenbasis;
mod running_means;
mod self_adaptive;
mod success_history;
mod success_rate;
mod successes;

pub use centroid::Centroid;
pub use current_to_pbest::CurrentToPBest;
pub use current_to_record::CurrentToRecord;
pub use eigenbasis::Eigenbasis;
pub use running_means::RunningMeans;
pub use self_adaptive::SelfAdaptive;
pub use success_history::SuccessHistory;
pub use success_rate::SuccessRate;
