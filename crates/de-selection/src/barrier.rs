use de_core::{Error, check};

use crate::Potentials;

/// The cost above which an [`EnergeticFilter`](crate::EnergeticFilter) drops members.
///
/// Each form takes its K as a number or as a [`Coefficient`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Barrier {
    form: Form,
    coefficient: Coefficient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Inferior,
    Superior,
    Blend,
}

impl Barrier {
    /// β₁ = K φmin, with K at least 1 (eq. 16). It is meant for positive costs.
    pub fn inferior(k: impl Into<Coefficient>) -> Self {
        Self { form: Form::Inferior, coefficient: k.into() }
    }

    /// β₂ = K φmax, with K from 0 to 1 (eq. 17). It is meant for positive costs.
    pub fn superior(k: impl Into<Coefficient>) -> Self {
        Self { form: Form::Superior, coefficient: k.into() }
    }

    /// β₃ = K φmin + (1 - K) φmax, with K from 0 to 1 (eq. 18). It suits costs of any sign.
    pub fn blend(k: impl Into<Coefficient>) -> Self {
        Self { form: Form::Blend, coefficient: k.into() }
    }

    /// The barrier when `progress` of the run is done, kept between the potentials (eq. 14).
    pub fn level(&self, potentials: Potentials, progress: f64) -> f64 {
        let (inferior, superior) = (potentials.inferior(), potentials.superior());
        let k = self.coefficient.at(progress);
        let level = match self.form {
            Form::Inferior => k * inferior,
            Form::Superior => k * superior,
            Form::Blend => k * inferior + (1.0 - k) * superior,
        };
        level.min(superior).max(inferior)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let Coefficient { first, last, temperature } = self.coefficient;
        check::non_negative("temperature", temperature)?;
        [first, last].into_iter().try_for_each(|k| match self.form {
            Form::Inferior => check::that(
                k.is_finite() && k >= 1.0,
                "the barrier's K",
                k,
                "finite and at least 1",
            ),
            Form::Superior | Form::Blend => check::fraction("the barrier's K", k),
        })
    }
}

/// The K of a [`Barrier`]: constant, as made `from` a number, or changing during the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficient {
    first: f64,
    last: f64,
    temperature: f64,
}

impl Coefficient {
    /// K(g) = Kₗ + (Kₕ - Kₗ) exp(-T g / g_max), from Kₕ = `first` towards Kₗ = `last` (eq. 19).
    ///
    /// g / g_max is the share of the budget that is spent, or of the generations if only they are
    /// limited.
    pub fn exponential(first: f64, last: f64, temperature: f64) -> Self {
        Self { first, last, temperature }
    }

    /// K when `progress` of the run is done, from 0 to 1.
    pub fn at(&self, progress: f64) -> f64 {
        self.last + (self.first - self.last) * libm::exp(-self.temperature * progress)
    }
}

impl From<f64> for Coefficient {
    fn from(k: f64) -> Self {
        Self::exponential(k, k, 0.0)
    }
}
