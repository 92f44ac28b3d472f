use crate::{Basic, Error, Problem};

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
        let (name, basic, limit) = match self {
            Self::Sphere => ("Sphere", Basic::Sphere, 100.0),
            Self::Rosenbrock => ("Rosenbrock", Basic::Rosenbrock, 100.0),
            Self::Ackley => ("Ackley", Basic::Ackley, 32.0),
            Self::Griewank => ("Griewank", Basic::Griewank, 600.0),
            Self::Rastrigin => ("Rastrigin", Basic::Rastrigin, 5.0),
            Self::RotatedEllipsoid => ("Rotated ellipsoid", Basic::RotatedEllipsoid, 65.536),
        };
        let mut landscape = basic.landscape(dimension)?;
        if self == Self::Rosenbrock {
            landscape = landscape.shifted(&vec![1.0; dimension])?;
        }
        Problem::new(name, vec![(-limit, limit); dimension], landscape)
    }
}
