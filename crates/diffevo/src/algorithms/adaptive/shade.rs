//! SHADE and its two descendants, which differ only in their parts' rules and constants.

use de_adaptive::{CurrentToPBest, SuccessHistory};
use de_core::{Evolution, Real, Setup};
use de_operators::{Binomial, Differential, Midpoint, Uniform};
use de_selection::{KnockOut, LinearReduction};

use super::LAST_POPULATION;

#[derive(Clone, Debug)]
struct Settings {
    population: Option<usize>,
    memory: usize,
    best_share: f64,
    archive_rate: f64,
}

impl Settings {
    fn assemble<T: Real>(
        &self,
        default_population: usize,
        mutation: fn(f64) -> CurrentToPBest<T>,
        control: fn(usize) -> SuccessHistory,
    ) -> Evolution<T> {
        let mutation = mutation(self.best_share).archive_rate(self.archive_rate);
        let variation =
            Differential::new(mutation, control(self.memory), Binomial).repair(Midpoint);
        Evolution::new(self.population.unwrap_or(default_population), Uniform, variation, KnockOut)
    }
}

macro_rules! setters {
    ($($name:ident),+) => {$(
        impl $name {
            /// Sets the size of the first population.
            pub fn population(self, members: usize) -> Self {
                Self(Settings { population: Some(members), ..self.0 })
            }

            /// Sets H, the number of cells in the history.
            pub fn memory(self, memory: usize) -> Self {
                Self(Settings { memory, ..self.0 })
            }

            /// Sets p, the share of the members that count as best, or its largest value.
            pub fn best_share(self, best_share: f64) -> Self {
                Self(Settings { best_share, ..self.0 })
            }

            /// Sets the capacity of the archive, as a multiple of the population; 0 for none.
            pub fn archive_rate(self, archive_rate: f64) -> Self {
                Self(Settings { archive_rate, ..self.0 })
            }
        }

        super::from_evolution!($name);
    )+};
}

setters!(Shade, LShade, Jso);

/// SHADE (Tanabe and Fukunaga, 2013): [`CurrentToPBest::shade`] with [`SuccessHistory::shade`] and
/// midpoint repair.
#[derive(Clone, Debug)]
#[must_use]
pub struct Shade(Settings);

impl Shade {
    /// 100 members, 100 cells, p up to 0.2, and an archive as large as the population.
    pub fn new() -> Self {
        Self(Settings { population: None, memory: 100, best_share: 0.2, archive_rate: 1.0 })
    }

    /// The loop that these settings make, to change or add parts.
    pub fn evolution<T: Real>(&self, _setup: &Setup<T>) -> Evolution<T> {
        self.0.assemble(100, CurrentToPBest::shade, SuccessHistory::shade)
    }
}

/// L-SHADE (Tanabe and Fukunaga, 2014): [`SuccessHistory::l_shade`], and a population that shrinks
/// to 4 over the budget. Where the paper and the authors' program differ, it follows the program.
#[derive(Clone, Debug)]
#[must_use]
pub struct LShade(Settings);

impl LShade {
    /// 18 D members at first, 6 cells, p = 0.11, and an archive of 2.6 times the population.
    pub fn new() -> Self {
        Self(Settings { population: None, memory: 6, best_share: 0.11, archive_rate: 2.6 })
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        let evolution =
            self.0.assemble(18 * setup.dimension(), CurrentToPBest::new, SuccessHistory::l_shade);
        evolution.stage(LinearReduction::to(LAST_POPULATION))
    }
}

/// jSO (Brest, Maučec and Bošković, 2017): L-SHADE with [`CurrentToPBest::jso`] and
/// [`SuccessHistory::jso`]. Where the paper and the authors' program differ, it follows the program.
#[derive(Clone, Debug)]
#[must_use]
pub struct Jso(Settings);

impl Jso {
    /// `25 √D ln D` members at first but at least 10, 5 cells, p from 0.25, and an archive as
    /// large as the population.
    pub fn new() -> Self {
        Self(Settings { population: None, memory: 5, best_share: 0.25, archive_rate: 1.0 })
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        let dimension = setup.dimension() as f64;
        let members = (25.0 * dimension.sqrt() * libm::log(dimension)).round() as usize;
        let evolution = self.0.assemble(members.max(10), CurrentToPBest::jso, SuccessHistory::jso);
        evolution.stage(LinearReduction::to(LAST_POPULATION))
    }
}
