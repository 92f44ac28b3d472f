//! CEC 2017: Awad, Ali, Suganthan, Liang and Qu (2016).

use super::recipe::Form::{self, *};
use super::recipe::Recipe::{self, *};
use crate::Basic::*;
use crate::data::Source;
use crate::{Error, Problem};

pub(super) const FUNCTIONS: [Recipe; 30] = [
    Single(Rotated(BentCigar)),
    Single(Rotated(SumOfPowers)),
    Single(Rotated(Zakharov)),
    Single(Rotated(Rosenbrock)),
    Single(Rotated(Rastrigin)),
    Single(Unrotated(SchafferF7)),
    Single(Lunacek),
    Single(Rotated(Rastrigin)),
    Single(OffCentre(Levy)),
    Single(Rotated(Schwefel)),
    Single(F11),
    Single(F12),
    Single(F13),
    Single(F14),
    Single(F15),
    Single(F16),
    Single(F17),
    Single(F18),
    Single(F19),
    Single(F20),
    // F21
    Composition(&[
        (Rotated(Rosenbrock), 10.0, 1.0),
        (Rotated(Elliptic), 20.0, 1e-6),
        (Rotated(Rastrigin), 30.0, 1.0),
    ]),
    // F22
    Composition(&[
        (Rotated(Rastrigin), 10.0, 1.0),
        (Rotated(Griewank), 20.0, 10.0),
        (Rotated(Schwefel), 30.0, 1.0),
    ]),
    // F23
    Composition(&[
        (Rotated(Rosenbrock), 10.0, 1.0),
        (Rotated(Ackley), 20.0, 10.0),
        (Rotated(Schwefel), 30.0, 1.0),
        (Rotated(Rastrigin), 40.0, 1.0),
    ]),
    // F24
    Composition(&[
        (Rotated(Ackley), 10.0, 10.0),
        (Rotated(Elliptic), 20.0, 1e-6),
        (Rotated(Griewank), 30.0, 10.0),
        (Rotated(Rastrigin), 40.0, 1.0),
    ]),
    // F25
    Composition(&[
        (Rotated(Rastrigin), 10.0, 10.0),
        (Rotated(HappyCat), 20.0, 1.0),
        (Rotated(Ackley), 30.0, 10.0),
        (Rotated(Discus), 40.0, 1e-6),
        (Rotated(Rosenbrock), 50.0, 1.0),
    ]),
    // F26
    Composition(&[
        (Rotated(SchafferF6), 10.0, 5e-4),
        (Rotated(Schwefel), 20.0, 1.0),
        (Rotated(Griewank), 20.0, 10.0),
        (Rotated(Rosenbrock), 30.0, 1.0),
        (Rotated(Rastrigin), 40.0, 10.0),
    ]),
    // F27
    Composition(&[
        (Rotated(HgBat), 10.0, 10.0),
        (Rotated(Rastrigin), 20.0, 10.0),
        (Rotated(Schwefel), 30.0, 2.5),
        (Rotated(BentCigar), 40.0, 1e-26),
        (Rotated(Elliptic), 50.0, 1e-6),
        (Rotated(SchafferF6), 60.0, 5e-4),
    ]),
    // F28
    Composition(&[
        (Rotated(Ackley), 10.0, 10.0),
        (Rotated(Griewank), 20.0, 10.0),
        (Rotated(Discus), 30.0, 1e-6),
        (Rotated(Rosenbrock), 40.0, 1.0),
        (Rotated(HappyCat), 50.0, 1.0),
        (Rotated(SchafferF6), 60.0, 5e-4),
    ]),
    // F29
    Composition(&[(F15, 10.0, 1.0), (F16, 30.0, 1.0), (F17, 50.0, 1.0)]),
    // F30
    Composition(&[(F15, 10.0, 1.0), (F18, 30.0, 1.0), (F19, 50.0, 1.0)]),
];

const F11: Form =
    Hybrid(&[(Unrotated(Zakharov), 2), (Unrotated(Rosenbrock), 4), (Unrotated(Rastrigin), 4)]);
const F12: Form =
    Hybrid(&[(Unrotated(Elliptic), 3), (Unrotated(Schwefel), 3), (Unrotated(BentCigar), 4)]);
const F13: Form = Hybrid(&[(Unrotated(BentCigar), 3), (Unrotated(Rosenbrock), 3), (Lunacek, 4)]);
const F14: Form = Hybrid(&[
    (Unrotated(Elliptic), 2),
    (Unrotated(Ackley), 2),
    (Leading(SchafferF7), 2),
    (Unrotated(Rastrigin), 4),
]);
const F15: Form = Hybrid(&[
    (Unrotated(BentCigar), 2),
    (Unrotated(HgBat), 2),
    (Unrotated(Rastrigin), 3),
    (Unrotated(Rosenbrock), 3),
]);
const F16: Form = Hybrid(&[
    (Unrotated(SchafferF6), 2),
    (Unrotated(HgBat), 2),
    (Unrotated(Rosenbrock), 3),
    (Unrotated(Schwefel), 3),
]);
const F17: Form = Hybrid(&[
    (Unrotated(Katsuura), 1),
    (Unrotated(Ackley), 2),
    (Unrotated(GriewankRosenbrock), 2),
    (Unrotated(Schwefel), 2),
    (Unrotated(Rastrigin), 3),
]);
const F18: Form = Hybrid(&[
    (Unrotated(Elliptic), 2),
    (Unrotated(Ackley), 2),
    (Unrotated(Rastrigin), 2),
    (Unrotated(HgBat), 2),
    (Unrotated(Discus), 2),
]);
const F19: Form = Hybrid(&[
    (Unrotated(BentCigar), 2),
    (Unrotated(Rastrigin), 2),
    (Unrotated(GriewankRosenbrock), 2),
    (Unrotated(Weierstrass), 2),
    (Unrotated(SchafferF6), 2),
]);
const F20: Form = Hybrid(&[
    (Unrotated(HgBat), 1),
    (Unrotated(Katsuura), 1),
    (Unrotated(Ackley), 2),
    (Unrotated(Rastrigin), 2),
    (Unrotated(Schwefel), 2),
    (Leading(SchafferF7), 2),
]);

pub(super) fn problem(
    name: &str,
    function: usize,
    dimension: usize,
    source: &dyn Source,
) -> Result<Problem, Error> {
    let shift_file = format!("shift_data_{function}.txt");
    FUNCTIONS[function - 1].problem(name, function, dimension, &shift_file, source)
}
