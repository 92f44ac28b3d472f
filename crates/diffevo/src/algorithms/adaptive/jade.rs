use de_adaptive::{CurrentToPBest, RunningMeans};
use de_core::{Evolution, Real, Setup};
use de_operators::{Binomial, Differential, Midpoint, Uniform};
use de_selection::KnockOut;

/// JADE (Zhang and Sanderson, 2009): [`CurrentToPBest`] with an archive, [`RunningMeans`] of F and
/// CR, and midpoint repair.
///
/// It departs from the paper in three small ways, as its successors do: a tie goes to the trial,
/// the elite has at least two members, and a full archive takes a parent in place of a random entry.
#[derive(Clone, Debug)]
#[must_use]
pub struct Jade {
    population: Option<usize>,
    best_share: f64,
    learning_rate: f64,
    archive_rate: f64,
}

impl Jade {
    /// The paper's settings: p = 0.05, c = 0.1, and an archive as large as the population. That
    /// has 30 members up to 10 variables, 100 below 100 variables, and 400 from there on.
    pub fn new() -> Self {
        Self { population: None, best_share: 0.05, learning_rate: 0.1, archive_rate: 1.0 }
    }

    /// Sets the number of members, at least 3.
    pub fn population(self, members: usize) -> Self {
        Self { population: Some(members), ..self }
    }

    /// Sets p, the share of the members that count as best.
    pub fn best_share(self, best_share: f64) -> Self {
        Self { best_share, ..self }
    }

    /// Sets c, the share of the way that the means move in a generation.
    pub fn learning_rate(self, learning_rate: f64) -> Self {
        Self { learning_rate, ..self }
    }

    /// Sets the capacity of the archive, as a multiple of the population; 0 for none.
    pub fn archive_rate(self, archive_rate: f64) -> Self {
        Self { archive_rate, ..self }
    }

    /// The loop that these settings make for `setup`, to change or add parts.
    pub fn evolution<T: Real>(&self, setup: &Setup<T>) -> Evolution<T> {
        let members = self.population.unwrap_or(match setup.dimension() {
            ..=10 => 30,
            11..100 => 100,
            _ => 400,
        });
        let mutation = CurrentToPBest::new(self.best_share).archive_rate(self.archive_rate);
        let variation =
            Differential::new(mutation, RunningMeans::new(self.learning_rate), Binomial);
        Evolution::new(members, Uniform, variation.repair(Midpoint), KnockOut)
    }
}

super::from_evolution!(Jade);
