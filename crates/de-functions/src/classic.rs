use std::f64::consts::{E, TAU};

use crate::{Error, Problem};

/// The classic test functions: neither shifted nor rotated, each with a least cost of 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Classic {
    /// The sphere on [-100, 100].
    Sphere,
    /// Rosenbrock's valley on [-100, 100].
    Rosenbrock,
    /// Ackley's function on [-32, 32].
    Ackley,
    /// Griewank's function on [-600, 600].
    Griewank,
    /// Rastrigin's function on [-5, 5].
    Rastrigin,
    /// Schwefel's problem 1.2 on [-65.536, 65.536].
    RotatedEllipsoid,
}

impl Classic {
    /// Every classic function.
    pub const ALL: &[Self] = &[
        Self::Sphere,
        Self::Rosenbrock,
        Self::Ackley,
        Self::Griewank,
        Self::Rastrigin,
        Self::RotatedEllipsoid,
    ];

    /// The function in `dimension` variables.
    pub fn problem(self, dimension: usize) -> Result<Problem, Error> {
        let (name, limit) = match self {
            Self::Sphere => ("Sphere", 100.0),
            Self::Rosenbrock => ("Rosenbrock", 100.0),
            Self::Ackley => ("Ackley", 32.0),
            Self::Griewank => ("Griewank", 600.0),
            Self::Rastrigin => ("Rastrigin", 5.0),
            Self::RotatedEllipsoid => ("Rotated ellipsoid", 65.536),
        };
        let optimum = vec![f64::from(self == Self::Rosenbrock); dimension];
        Problem::from_fn(name, vec![(-limit, limit); dimension], move |x| self.value(x))?
            .with_optimum(&optimum, 0.0)
    }

    fn value(self, x: &[f64]) -> f64 {
        let count = x.len() as f64;
        let squares = x.iter().map(|v| v * v).sum::<f64>();
        let cosines = || x.iter().map(|v| libm::cos(TAU * v)).sum::<f64>();
        match self {
            Self::Sphere => squares,
            Self::Rosenbrock => x
                .windows(2)
                .map(|v| 100.0 * (v[0] * v[0] - v[1]).powi(2) + (v[0] - 1.0).powi(2))
                .sum(),
            Self::Ackley => {
                -20.0 * libm::expm1(-0.2 * (squares / count).sqrt())
                    - E * libm::expm1(cosines() / count - 1.0)
            }
            Self::Griewank => {
                1.0 + squares / 4000.0
                    - x.iter()
                        .zip(1..)
                        .map(|(v, i)| libm::cos(v / f64::from(i).sqrt()))
                        .product::<f64>()
            }
            Self::Rastrigin => squares + 10.0 * (count - cosines()),
            Self::RotatedEllipsoid => x
                .iter()
                .scan(0.0, |sum, v| {
                    *sum += v;
                    Some(*sum * *sum)
                })
                .sum(),
        }
    }
}
