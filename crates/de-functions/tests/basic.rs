//! The tuned basic functions against their textbook forms.

use std::f64::consts::{E, PI, TAU};

use de_core::Rng;
use de_functions::{Basic, Classic, Evaluator, Problem};

fn evaluator(basic: Basic, dimension: usize) -> Evaluator {
    let landscape = basic.landscape(dimension).unwrap();
    Problem::new("basic", vec![(-1.0, 1.0); dimension], landscape).unwrap().evaluator(0)
}

fn textbook(basic: Basic, z: &[f64]) -> f64 {
    let (count, n) = (z.len(), z.len() as f64);
    let numbered = || z.iter().copied().zip((1..).map(f64::from));
    let sum = |term: &dyn Fn(f64, f64) -> f64| numbered().map(|(z, i)| term(z, i)).sum::<f64>();
    let pairs = |pairs: usize, term: &dyn Fn(f64, f64) -> f64| {
        (0..pairs).map(|i| term(z[i], z[(i + 1) % count])).sum::<f64>()
    };
    let valley = |a: f64, b: f64| 100.0 * ((a + 1.0).powi(2) - (b + 1.0)).powi(2) + a * a;
    let squares = sum(&|z, _| z * z);
    let (r, t) = (sum(&|z, _| (z - 1.0).powi(2)), sum(&|z, _| z - 1.0));
    let cosines = sum(&|z, _| (TAU * z).cos());
    match basic {
        Basic::Sphere => squares,
        Basic::RotatedEllipsoid => (0..count).map(|i| z[..=i].iter().sum::<f64>().powi(2)).sum(),
        Basic::Elliptic => sum(&|z, i| 1e6f64.powf((i - 1.0) / (n - 1.0)) * z * z),
        Basic::BentCigar => sum(&|z, i| z * z * if i > 1.0 { 1e6 } else { 1.0 }),
        Basic::Discus => squares + (1e6 - 1.0) * z[0] * z[0],
        Basic::MaxNorm => z.iter().map(|z| z.abs()).fold(0.0, f64::max),
        Basic::SumOfPowers => sum(&|z, i| z.abs().powf(i)),
        Basic::Zakharov => {
            let p = sum(&|z, i| 0.5 * i * z);
            squares + p.powi(2) + p.powi(4)
        }
        Basic::Rosenbrock => pairs(count - 1, &valley),
        Basic::HappyCat => (r - n).abs().powf(0.25) + (r / 2.0 + t) / n + 0.5,
        Basic::HgBat => (r * r - t * t).abs().sqrt() + (r / 2.0 + t) / n + 0.5,
        Basic::Rastrigin => squares + 10.0 * (n - cosines),
        Basic::Ackley => {
            20.0 + E - 20.0 * (-0.2 * (squares / n).sqrt()).exp() - (cosines / n).exp()
        }
        Basic::Griewank => {
            1.0 + squares / 4000.0 - numbered().map(|(z, i)| (z / i.sqrt()).cos()).product::<f64>()
        }
        Basic::GriewankRosenbrock => {
            pairs(count, &|a, b| valley(a, b).powi(2) / 4000.0 - valley(a, b).cos() + 1.0)
        }
        Basic::Schwefel => sum(&|z, _| {
            let a = z + 420.9687462275036;
            let size = if a.abs() > 500.0 { 500.0 - a.abs() % 500.0 } else { a.abs() };
            418.9828872724338 - a.signum() * size * size.sqrt().sin()
                + (a.abs() - 500.0).max(0.0).powi(2) / (10_000.0 * n)
        }),
        Basic::Levy => sum(&|z, i| {
            let v = 1.0 + z / 4.0;
            let ripple =
                if i < n { 10.0 * (PI * v + 1.0).sin().powi(2) } else { (TAU * v).sin().powi(2) };
            (v - 1.0).powi(2) * (1.0 + ripple) + f64::from(i == 1.0) * (PI * v).sin().powi(2)
        }),
        Basic::SchafferF6 => pairs(count, &|a, b| {
            0.5 + (a.hypot(b).sin().powi(2) - 0.5) / (1.0 + 0.001 * (a * a + b * b)).powi(2)
        }),
        Basic::SchafferF7 => {
            let term = |q: f64| q.sqrt() * (1.0 + (50.0 * q.powf(0.2)).sin().powi(2));
            (pairs(count - 1, &|a, b| term(a.hypot(b))) / (n - 1.0)).powi(2)
        }
        Basic::Weierstrass => {
            let wave = |z: f64, k| 0.5f64.powi(k) * (TAU * 3f64.powi(k) * (z + 0.5)).cos();
            sum(&|z, _| (0..=20).map(|k| wave(z, k) - wave(0.0, k)).sum())
        }
        Basic::Katsuura => {
            let tooth = |z: f64, scale: f64| (scale * z - (scale * z).round()).abs() / scale;
            let teeth = |z| (1..=32).map(|j| tooth(z, 2f64.powi(j))).sum::<f64>();
            let factors = numbered().map(|(z, i)| (1.0 + i * teeth(z)).powf(10.0 / n.powf(1.2)));
            10.0 / (n * n) * (factors.product::<f64>() - 1.0)
        }
        _ => unreachable!("{basic:?} needs a textbook form"),
    }
}

fn check(basic: Basic, z: &[f64], tolerance: f64) {
    let (value, expected) = (evaluator(basic, z.len()).cost(z), textbook(basic, z));
    let agree = (value - expected).abs() <= tolerance * expected.max(1.0);
    assert!(agree, "{basic:?} is {value}, not {expected}, at {z:?}");
}

#[test]
fn every_basic_function_follows_its_formula_in_every_dimension() {
    let mut rng = Rng::new(1);
    for &basic in Basic::ALL {
        for dimension in (2..=35).chain([64, 97]) {
            for width in [0.01, 1.0, 30.0, 1500.0] {
                let z: Vec<_> =
                    (0..dimension).map(|_| width * (2.0 * rng.uniform() - 1.0)).collect();
                // The textbook form of Weierstrass loses digits in proportion to its argument.
                let loss = if basic == Basic::Weierstrass { 1.0 + width } else { 1.0 };
                check(basic, &z, 1e-11 * loss);
            }
        }
    }
}

#[test]
fn weierstrass_is_accurate_where_its_recurrence_is_least_stable() {
    for offset in (0..60).map(|power| 0.5f64.powi(power)) {
        for centre in [0.5, 1.0 / 6.0, 1.0 / 3.0, 0.5 / 2187.0] {
            check(Basic::Weierstrass, &[centre - offset], 1e-11);
        }
    }
}

#[test]
fn the_optimum_is_exactly_zero_and_tiny_values_beside_it_survive() {
    for &basic in Basic::ALL {
        let mut evaluator = evaluator(basic, 7);
        assert_eq!(evaluator.cost(&[0.0; 7]).to_bits(), 0, "{basic:?}");
        let tiny = evaluator.cost(&[1e-60; 7]);
        // Schwefel's optimum is not a number that can be written exactly.
        assert!(tiny < 1e-14 && (tiny > 0.0 || basic == Basic::Schwefel), "{basic:?}: {tiny}");
    }
}

#[test]
fn nan_in_any_coordinate_gives_nan() {
    for &basic in Basic::ALL {
        for dimension in [2, 9] {
            for place in 0..dimension {
                let mut z = vec![0.3; dimension];
                z[place] = f64::NAN;
                assert!(evaluator(basic, dimension).cost(&z).is_nan(), "{basic:?} at {z:?}");
            }
        }
    }
}

#[test]
fn katsuura_does_not_overflow_in_many_dimensions() {
    check(Basic::Katsuura, &[1.0 / 3.0; 5000], 1e-15);
}

#[test]
fn the_classics_take_their_hand_computed_values() {
    for (classic, point, expected, limit) in [
        (Classic::Sphere, [3.0, 4.0], 25.0, 100.0),
        (Classic::Rosenbrock, [2.0, 1.0], 901.0, 100.0),
        (Classic::Ackley, [5.0, -5.0], 20.0 - 20.0 / E, 32.0),
        (Classic::Griewank, [PI, 0.0], 2.0 + PI * PI / 4000.0, 600.0),
        (Classic::Rastrigin, [0.5, 1.0], 21.25, 5.0),
        (Classic::RotatedEllipsoid, [1.0, 2.0], 10.0, 65.536),
    ] {
        let problem = classic.problem(2).unwrap();
        let mut evaluator = problem.evaluator(0);
        assert!((evaluator.cost(&point) - expected).abs() < 1e-13, "{classic:?}");
        assert_eq!(evaluator.cost(problem.optimum().unwrap().point()), 0.0);
        assert!(problem.bounds().eq([(-limit, limit); 2]));
    }
}
