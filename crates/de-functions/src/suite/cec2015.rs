//! CEC 2015 expensive: Chen, Liu, Zhang, Liang, Suganthan and Qu (2014).

use super::recipe::Form::{self, *};
use super::recipe::Recipe::{self, *};
use crate::Basic::*;
use crate::data::Source;
use crate::{Error, Problem};

pub(super) const FUNCTIONS: [Recipe; 15] = [
    Single(Rotated(BentCigar)),
    Single(Rotated(Discus)),
    Single(Rotated(Weierstrass)),
    Single(Unrotated(Schwefel)),
    Single(Rotated(Katsuura)),
    Single(Rotated(HappyCat)),
    Single(Rotated(HgBat)),
    Single(Rotated(GriewankRosenbrock)),
    Single(Rotated(SchafferF6)),
    Single(F10),
    Single(F11),
    Single(F12),
    // F13
    Composition(&[
        (Rotated(Rosenbrock), 10.0, 1.0),
        (Rotated(Elliptic), 20.0, 1e-6),
        (Rotated(BentCigar), 30.0, 1e-26),
        (Rotated(Discus), 40.0, 1e-6),
        (Unrotated(Elliptic), 50.0, 1e-6),
    ]),
    // F14
    Composition(&[
        (Rotated(Schwefel), 10.0, 0.25),
        (Rotated(Rastrigin), 30.0, 1.0),
        (Rotated(Elliptic), 50.0, 1e-7),
    ]),
    // F15
    Composition(&[
        (Rotated(HgBat), 10.0, 10.0),
        (Rotated(Rastrigin), 10.0, 10.0),
        (Rotated(Schwefel), 10.0, 2.5),
        (Rotated(Weierstrass), 20.0, 25.0),
        (Rotated(Elliptic), 20.0, 1e-6),
    ]),
];

const F10: Form =
    Hybrid(&[(Unrotated(Schwefel), 3), (Unrotated(Rastrigin), 3), (Unrotated(Elliptic), 4)]);
const F11: Form = Hybrid(&[
    (Unrotated(Griewank), 2),
    (Unrotated(Weierstrass), 2),
    (Unrotated(Rosenbrock), 3),
    (Unrotated(SchafferF6), 3),
]);
const F12: Form = Hybrid(&[
    (Unrotated(Katsuura), 1),
    (Unrotated(HappyCat), 2),
    (Unrotated(GriewankRosenbrock), 2),
    (Unrotated(Schwefel), 2),
    (Unrotated(Ackley), 3),
]);

pub(super) fn problem(
    name: &str,
    function: usize,
    dimension: usize,
    source: &dyn Source,
) -> Result<Problem, Error> {
    let shift_file = format!("shift_data_{function}_D{dimension}.txt");
    FUNCTIONS[function - 1].problem(name, function, dimension, &shift_file, source)
}
