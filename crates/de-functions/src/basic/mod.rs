mod bowls;
mod fractals;
mod ripples;

use crate::Error;
use crate::error::check_dimension;
use crate::landscape::Landscape;
use crate::simd::dispatch;

/// The basic functions that the suites are made of.
///
/// Each is moved so that its least value is 0 **at the origin**, and is computed in a form that
/// keeps tiny values. Below, z has n coordinates, i counts from 1, sums run over i, and
/// R(a, b) = 100 ((a + 1)² - (b + 1))² + a². A *ring* sum runs over the n pairs of neighbours
/// (a, b), the last coordinate being followed by the first; a *chain* sum leaves that pair out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basic {
    /// Σ zᵢ².
    Sphere,
    /// Schwefel's problem 1.2: Σ (z₁ + … + zᵢ)².
    RotatedEllipsoid,
    /// Σ 10^(6 (i - 1) / (n - 1)) zᵢ².
    Elliptic,
    /// The sphere with a weight of 10⁶ on all but the first coordinate.
    BentCigar,
    /// The sphere with a weight of 10⁶ on the first coordinate.
    Discus,
    /// The largest |zᵢ|.
    MaxNorm,
    /// Σ |zᵢ|^i.
    SumOfPowers,
    /// Σ zᵢ² + p² + p⁴, where p = Σ i zᵢ / 2.
    Zakharov,
    /// The chain sum of R(a, b). Needs two coordinates.
    Rosenbrock,
    /// |r - n|^(1/4) + (r / 2 + t) / n + 1/2, where r = Σ (zᵢ - 1)² and t = Σ (zᵢ - 1).
    HappyCat,
    /// |r² - t²|^(1/2) + (r / 2 + t) / n + 1/2, with r and t as for `HappyCat`.
    HgBat,
    /// Σ (zᵢ² - 10 cos(2π zᵢ) + 10).
    Rastrigin,
    /// 20 + e - 20 exp(-0.2 √(Σ zᵢ² / n)) - exp(Σ cos(2π zᵢ) / n).
    Ackley,
    /// 1 + Σ zᵢ² / 4000 - Π cos(zᵢ / √i).
    Griewank,
    /// The ring sum of the one-dimensional `Griewank` of R(a, b).
    GriewankRosenbrock,
    /// Σ (418.98… - a sin √|a|) with a = zᵢ + 420.96…, folded back and penalised beyond |a| = 500.
    Schwefel,
    /// Levy's function of vᵢ = 1 + zᵢ / 4.
    Levy,
    /// The ring sum of 1/2 + (sin² √q - 1/2) / (1 + q / 1000)², where q = a² + b².
    SchafferF6,
    /// The square of the chain mean of √q (1 + sin²(50 q^0.2)), where q = √(a² + b²). Needs two
    /// coordinates.
    SchafferF7,
    /// Σ Σₖ (1 - cos(2π 3ᵏ zᵢ)) / 2ᵏ, for k from 0 to 20.
    Weierstrass,
    /// (Π (1 + i K(zᵢ))^(10 / n^1.2) - 1) 10 / n², where K(a) sums, for j from 1 to 32, the
    /// distance from a to the nearest multiple of 2⁻ʲ.
    Katsuura,
}

impl Basic {
    /// Every basic function.
    pub const ALL: &[Self] = &[
        Self::Sphere,
        Self::RotatedEllipsoid,
        Self::Elliptic,
        Self::BentCigar,
        Self::Discus,
        Self::MaxNorm,
        Self::SumOfPowers,
        Self::Zakharov,
        Self::Rosenbrock,
        Self::HappyCat,
        Self::HgBat,
        Self::Rastrigin,
        Self::Ackley,
        Self::Griewank,
        Self::GriewankRosenbrock,
        Self::Schwefel,
        Self::Levy,
        Self::SchafferF6,
        Self::SchafferF7,
        Self::Weierstrass,
        Self::Katsuura,
    ];

    /// The function in `dimension` variables, ready to be shifted, rotated and combined.
    pub fn landscape(self, dimension: usize) -> Result<Landscape, Error> {
        check_dimension(format_args!("{self:?}"), dimension, self.least_dimension())?;
        let weights = self.weights(dimension);
        // One closure for each function, so that each is compiled and dispatched on its own.
        macro_rules! landscape {
            ($function:path $(, $weights:ident)?) => {
                Landscape::new(vec![0.0; dimension], 0, move |z, _, context| {
                    dispatch!(context.processor, |simd| $function(simd, z $(, &$weights)?))
                })
            };
        }
        Ok(match self {
            Self::Sphere => landscape!(bowls::sphere),
            Self::RotatedEllipsoid => landscape!(bowls::rotated_ellipsoid),
            Self::Elliptic | Self::BentCigar | Self::Discus => {
                landscape!(bowls::weighted_sphere, weights)
            }
            Self::MaxNorm => landscape!(bowls::max_norm),
            Self::SumOfPowers => landscape!(bowls::sum_of_powers),
            Self::Zakharov => landscape!(bowls::zakharov, weights),
            Self::Rosenbrock => landscape!(bowls::rosenbrock),
            Self::HappyCat => landscape!(bowls::happy_cat),
            Self::HgBat => landscape!(bowls::hg_bat),
            Self::Rastrigin => landscape!(ripples::rastrigin),
            Self::Ackley => landscape!(ripples::ackley),
            Self::Griewank => landscape!(ripples::griewank, weights),
            Self::GriewankRosenbrock => landscape!(ripples::griewank_rosenbrock),
            Self::Schwefel => landscape!(ripples::schwefel),
            Self::Levy => landscape!(ripples::levy),
            Self::SchafferF6 => landscape!(ripples::schaffer_f6),
            Self::SchafferF7 => landscape!(ripples::schaffer_f7),
            Self::Weierstrass => landscape!(fractals::weierstrass),
            Self::Katsuura => landscape!(fractals::katsuura, weights),
        })
    }

    pub(crate) fn least_dimension(self) -> usize {
        if matches!(self, Self::Rosenbrock | Self::SchafferF7) { 2 } else { 1 }
    }

    /// The factor for each coordinate, where the formula has one.
    fn weights(self, dimension: usize) -> Vec<f64> {
        let last = (dimension - 1).max(1) as f64;
        let weight = |i: f64| match self {
            Self::Elliptic => Some(libm::pow(1e6, (i - 1.0) / last)),
            Self::BentCigar => Some(if i == 1.0 { 1.0 } else { 1e6 }),
            Self::Discus => Some(if i == 1.0 { 1e6 } else { 1.0 }),
            Self::Griewank => Some(1.0 / i.sqrt()),
            Self::Zakharov | Self::Katsuura => Some(i),
            _ => None,
        };
        (1..=dimension).map_while(|i| weight(i as f64)).collect()
    }
}
