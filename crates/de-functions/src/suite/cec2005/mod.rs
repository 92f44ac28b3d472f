//! CEC 2005: Suganthan, Hansen, Liang, Deb, Chen, Auger and Tiwari (2005).

mod compositions;

use std::f64::consts::PI;

use self::Form::*;
use self::compositions::{Family, Twist};
use crate::Basic::{self, *};
use crate::data::Source;
use crate::landscape::trigonometric::trigonometric;
use crate::{Error, Landscape, Problem};

type Range = (f64, f64);

pub(super) enum Form {
    Shifted(Basic),
    /// With the stem of the matrix file and the condition number.
    Rotated(Basic, &'static str, f64),
    /// Schwefel's problem 2.6.
    Linear,
    /// Schwefel's problem 2.13.
    Trigonometric,
    Composition(&'static Family, Twist),
}

const WIDE: Range = (-100.0, 100.0);
const NARROW: Range = (-5.0, 5.0);

/// Each function's form, the stem of its shift file, its range and its bias.
#[rustfmt::skip]
pub(super) const FUNCTIONS: [(Form, &str, Range, f64); 25] = {
    use compositions::{FIRST, FOURTH, SECOND, THIRD};
    [
        (Shifted(Sphere),                          "sphere_func",            WIDE,          -450.0),
        (Shifted(RotatedEllipsoid),                "schwefel_102",           WIDE,          -450.0),
        (Rotated(Elliptic, "elliptic", 1.0),       "high_cond_elliptic_rot", WIDE,          -450.0),
        (Shifted(RotatedEllipsoid),                "schwefel_102",           WIDE,          -450.0),
        (Linear,                                   "schwefel_206",           WIDE,          -310.0),
        (Shifted(Rosenbrock),                      "rosenbrock_func",        WIDE,           390.0),
        (Rotated(Griewank, "griewank", 3.0),       "griewank_func",          (0.0, 600.0),  -180.0),
        (Rotated(Ackley, "ackley", 100.0),         "ackley_func",            (-32.0, 32.0), -140.0),
        (Shifted(Rastrigin),                       "rastrigin_func",         NARROW,        -330.0),
        (Rotated(Rastrigin, "rastrigin", 2.0),     "rastrigin_func",         NARROW,        -330.0),
        (Rotated(Weierstrass, "weierstrass", 5.0), "weierstrass",            (-0.5, 0.5),     90.0),
        (Trigonometric,                            "schwefel_213",           (-PI, PI),     -460.0),
        (Shifted(GriewankRosenbrock),              "EF8F2_func",             (-3.0, 1.0),   -130.0),
        (Rotated(SchafferF6, "E_ScafferF6", 3.0),  "E_ScafferF6_func",       WIDE,          -300.0),
        (Composition(&FIRST, Twist::Unrotated),    "hybrid_func1",           NARROW,         120.0),
        (Composition(&FIRST, Twist::None),         "hybrid_func1",           NARROW,         120.0),
        (Composition(&FIRST, Twist::None),         "hybrid_func1",           NARROW,         120.0),
        (Composition(&SECOND, Twist::None),        "hybrid_func2",           NARROW,          10.0),
        (Composition(&SECOND, Twist::NarrowBasin), "hybrid_func2",           NARROW,          10.0),
        (Composition(&SECOND, Twist::OnBounds),    "hybrid_func2",           NARROW,          10.0),
        (Composition(&THIRD, Twist::None),         "hybrid_func3",           NARROW,         360.0),
        (Composition(&THIRD, Twist::Stretched),    "hybrid_func3",           NARROW,         360.0),
        (Composition(&THIRD, Twist::None),         "hybrid_func3",           NARROW,         360.0),
        (Composition(&FOURTH, Twist::None),        "hybrid_func4",           NARROW,         260.0),
        (Composition(&FOURTH, Twist::None),        "hybrid_func4",           (2.0, 5.0),     260.0),
    ]
};

pub(super) fn problem(
    name: &str,
    function: usize,
    dimension: usize,
    source: &dyn Source,
) -> Result<Problem, Error> {
    let (_, _, range, bias) = FUNCTIONS[function - 1];
    let landscape = smooth_landscape(function, dimension, source)?;
    let landscape = match function {
        4 => landscape.noisy(0.4)?,
        17 => landscape.noisy(0.2)?,
        23 => landscape.stepped()?,
        _ => landscape,
    };
    let problem = Problem::new(name, vec![range; dimension], landscape)?.with_bias(bias)?;
    Ok(if matches!(function, 7 | 25) { problem.without_bounds() } else { problem })
}

fn smooth_landscape(
    function: usize,
    dimension: usize,
    source: &dyn Source,
) -> Result<Landscape, Error> {
    let (form, stem, (low, high), _) = &FUNCTIONS[function - 1];
    let file = format!("{stem}_data.txt");
    let centred = match *form {
        Shifted(basic) => basic.landscape(dimension)?,
        Rotated(basic, stem, condition) => {
            let matrices = source.matrices(&format!("{stem}_M_D{dimension}.txt"), &[condition])?;
            basic.landscape(dimension)?.rotated(&matrices[0])?
        }
        Linear => {
            let (mut shift, matrix) = source.linear_system(&file)?;
            shift[..dimension.div_ceil(4)].fill(*low);
            shift[3 * dimension / 4 - 1..].fill(*high);
            return MaxNorm.landscape(dimension)?.rotated(&matrix)?.shifted(&shift);
        }
        Trigonometric => {
            let (optimum, a, b) = source.trigonometric_system(&file)?;
            return Ok(trigonometric(a, b, optimum));
        }
        Composition(family, twist) => return family.landscape(twist, stem, dimension, source),
    };
    let margin = 0.05 * (high - low);
    // F7 has its optimum outside the initial range, and F8 on the bounds.
    let range = if function == 7 { (-high, -margin) } else { (low + margin, high - margin) };
    let mut shift = source.shifts(&file, 1, range)?.remove(0);
    if function == 8 {
        shift.chunks_exact_mut(2).for_each(|pair| pair[0] = *low);
    }
    centred.shifted(&shift)
}
