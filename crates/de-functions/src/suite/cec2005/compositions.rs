//! F15 to F25: four families of ten components.

use self::Piece::*;
use crate::Basic::{self, *};
use crate::data::Source;
use crate::{Blend, Component, Error, Landscape};

#[derive(Clone, Copy)]
enum Piece {
    Plain(Basic),
    /// With its optimum at (1, ..., 1).
    OffCentre(Basic),
    Stepped(Basic),
    Noisy(Basic),
}

pub(in crate::suite) struct Family {
    /// Each component's function, sigma, lambda and condition number.
    components: [(Piece, f64, f64, f64); 10],
    centres: Centres,
}

enum Centres {
    Anywhere,
    /// The last is moved to the origin, as a trap.
    LastAtOrigin,
    /// The first lies outside F25's initial range, if need be by mirroring a generated one.
    FirstOutside,
}

/// How a function departs from its family.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::suite) enum Twist {
    None,
    Unrotated,
    NarrowBasin,
    OnBounds,
    Stretched,
}

pub(super) const FIRST: Family = Family {
    components: [
        (Plain(Rastrigin), 1.0, 1.0, 2.0),
        (Plain(Rastrigin), 1.0, 1.0, 2.0),
        (Plain(Weierstrass), 1.0, 10.0, 2.0),
        (Plain(Weierstrass), 1.0, 10.0, 2.0),
        (Plain(Griewank), 1.0, 1.0 / 12.0, 2.0),
        (Plain(Griewank), 1.0, 1.0 / 12.0, 2.0),
        (Plain(Ackley), 1.0, 5.0 / 32.0, 2.0),
        (Plain(Ackley), 1.0, 5.0 / 32.0, 2.0),
        (Plain(Sphere), 1.0, 0.05, 2.0),
        (Plain(Sphere), 1.0, 0.05, 2.0),
    ],
    centres: Centres::Anywhere,
};

pub(super) const SECOND: Family = Family {
    components: [
        (Plain(Ackley), 1.0, 5.0 / 16.0, 2.0),
        (Plain(Ackley), 2.0, 5.0 / 32.0, 3.0),
        (Plain(Rastrigin), 1.5, 2.0, 2.0),
        (Plain(Rastrigin), 1.5, 1.0, 3.0),
        (Plain(Sphere), 1.0, 0.1, 2.0),
        (Plain(Sphere), 1.0, 0.05, 3.0),
        (Plain(Weierstrass), 1.5, 20.0, 20.0),
        (Plain(Weierstrass), 1.5, 10.0, 30.0),
        (Plain(Griewank), 2.0, 1.0 / 6.0, 200.0),
        (Plain(Griewank), 2.0, 1.0 / 12.0, 300.0),
    ],
    centres: Centres::LastAtOrigin,
};

pub(super) const THIRD: Family = Family {
    components: [
        (Plain(SchafferF6), 1.0, 0.25, 1.0),
        (Plain(SchafferF6), 1.0, 0.05, 1.0),
        (Plain(Rastrigin), 1.0, 5.0, 1.0),
        (Plain(Rastrigin), 1.0, 1.0, 1.0),
        (OffCentre(GriewankRosenbrock), 1.0, 5.0, 1.0),
        (OffCentre(GriewankRosenbrock), 2.0, 1.0, 1.0),
        (Plain(Weierstrass), 2.0, 50.0, 1.0),
        (Plain(Weierstrass), 2.0, 10.0, 1.0),
        (Plain(Griewank), 2.0, 0.125, 1.0),
        (Plain(Griewank), 2.0, 0.025, 1.0),
    ],
    centres: Centres::Anywhere,
};

pub(super) const FOURTH: Family = Family {
    components: [
        (Plain(Weierstrass), 2.0, 10.0, 100.0),
        (Plain(SchafferF6), 2.0, 0.25, 50.0),
        (OffCentre(GriewankRosenbrock), 2.0, 1.0, 30.0),
        (Plain(Ackley), 2.0, 5.0 / 32.0, 10.0),
        (Plain(Rastrigin), 2.0, 1.0, 5.0),
        (Plain(Griewank), 2.0, 0.05, 5.0),
        (Stepped(SchafferF6), 2.0, 0.1, 4.0),
        (Stepped(Rastrigin), 2.0, 1.0, 3.0),
        (Plain(Elliptic), 2.0, 0.05, 2.0),
        (Noisy(Sphere), 2.0, 0.05, 2.0),
    ],
    centres: Centres::FirstOutside,
};

/// The condition numbers of F22.
const STRETCHED: [f64; 10] = [10.0, 20.0, 50.0, 100.0, 200.0, 1e3, 2e3, 3e3, 4e3, 5e3];

impl Piece {
    fn landscape(self, dimension: usize) -> Result<Landscape, Error> {
        match self {
            Plain(basic) => basic.landscape(dimension),
            OffCentre(basic) => basic.landscape(dimension)?.shifted(&vec![1.0; dimension]),
            Stepped(basic) => basic.landscape(dimension)?.stepped(),
            Noisy(basic) => basic.landscape(dimension)?.noisy(0.1),
        }
    }
}

impl Family {
    pub(super) fn landscape(
        &self,
        twist: Twist,
        stem: &str,
        dimension: usize,
        source: &dyn Source,
    ) -> Result<Landscape, Error> {
        let mut rows = self.components;
        let read = |kind, conditions: [f64; 10]| {
            source.matrices(&format!("{stem}_{kind}_D{dimension}.txt"), &conditions)
        };
        let matrices = match twist {
            Twist::Unrotated => Vec::new(),
            Twist::Stretched => read("HM", STRETCHED)?,
            _ => read("M", rows.map(|row| row.3))?,
        };
        let mut centres = source.shifts(&format!("{stem}_data.txt"), rows.len(), (-4.5, 4.5))?;
        match self.centres {
            Centres::LastAtOrigin => centres[rows.len() - 1].fill(0.0),
            Centres::FirstOutside
                if source.is_generated() && centres[0].iter().all(|&x| x >= 2.0) =>
            {
                centres[0][0] *= -1.0;
            }
            _ => {}
        }
        match twist {
            Twist::NarrowBasin => (rows[0].1, rows[0].2) = (0.1, 1.0 / 64.0),
            Twist::OnBounds => centres[0].chunks_exact_mut(2).for_each(|pair| pair[1] = 5.0),
            _ => {}
        }
        let mut components = Vec::new();
        for (index, (piece, sigma, lambda, _)) in rows.into_iter().enumerate() {
            let mut landscape = piece.landscape(dimension)?;
            if let Some(matrix) = matrices.get(index) {
                landscape = landscape.rotated(matrix)?;
            }
            let landscape = landscape.scaled(1.0 / lambda)?;
            let height = 2000.0 / landscape.value(&vec![5.0; dimension]);
            components
                .push(Component::new(landscape, &centres[index], sigma)?.with_height(height)?);
        }
        Landscape::composition(Blend::Gaussian, components)
    }
}
