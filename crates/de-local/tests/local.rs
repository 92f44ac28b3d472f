//! The descent, the axis scan and polishing, on costs whose minimum is known.

use de_core::{Algorithm, Bounds, Engine, Fitness, Real, Solution, StopReason};
use de_local::{AxisScan, Descent, Polished};

fn run<T: Real, F: Into<Fitness>>(
    algorithm: impl Algorithm<T>,
    bounds: Bounds<T>,
    cost: impl Fn(&[T]) -> F,
) -> Solution<T> {
    let engine = Engine::builder().seed(1).start(bounds.clone(), &algorithm).unwrap();
    let checked = |x: &[T]| {
        assert!(bounds.contains(x), "{x:?}");
        cost(x)
    };
    let best = engine.run(checked).unwrap();
    assert!(matches!(best.stop_reason(), StopReason::Finished(_)), "{best}");
    best
}

fn cube(dimension: usize) -> Bounds {
    Bounds::new(vec![(-5.0, 5.0); dimension]).unwrap()
}

/// A valley with a condition number of 1e8 that follows no axis. It is 0 where every x is 1.
fn valley(x: &[f64]) -> f64 {
    let sums = x.iter().scan(0.0, |sum, v| {
        *sum += v - 1.0;
        Some(*sum)
    });
    sums.enumerate().map(|(j, sum)| 1e8_f64.powf(j as f64 / x.len() as f64) * sum * sum).sum()
}

fn rastrigin(x: &[f64]) -> f64 {
    let term = |v: f64| v * v + 10.0 - 10.0 * (std::f64::consts::TAU * v).cos();
    x.iter().map(|v| term(v - 1.3)).sum()
}

#[test]
fn a_narrow_valley_is_followed_whatever_the_units_and_the_scale_of_the_cost() {
    for (unit, scale) in [(1.0, 1.0), (1e-12, 1e30), (1e9, 1e-30)] {
        let units = [1.0, unit, 1.0, unit, unit, 1.0];
        let bounds = Bounds::new(units.map(|unit| (-5.0 * unit, 5.0 * unit))).unwrap();
        let cost = |x: &[f64]| scale * valley(&[0, 1, 2, 3, 4, 5].map(|j| x[j] / units[j]));
        let best = run(Descent::new(), bounds, cost);
        assert!(best.cost() < 1e-16 * scale && best.evaluations() < 1500, "{best}");
    }
}

#[test]
fn a_minimum_on_a_face_of_the_box_is_met_exactly() {
    let cost = |x: &[f64]| (x[0] - 9.0).powi(2) + (x[1] - 0.5 * x[0]).powi(2) + x[2];
    let best = run(Descent::new(), cube(3), cost);
    assert_eq!((best.point()[0], best.point()[2]), (5.0, -5.0));
    assert!((best.point()[1] - 2.5).abs() < 1e-6);
}

#[test]
fn single_precision_and_many_variables_converge_too() {
    let bounds = Bounds::new([(-5.0_f32, 5.0); 4]).unwrap();
    let best = run(Descent::new(), bounds, |x| (x[0] - x[1]).powi(2) + (x[1] - 1.0).powi(2));
    assert!(best.cost() < 1e-10, "{best}");
    let weighted = |x: &[f64]| x.iter().zip(1..).map(|(v, j)| f64::from(j) * v * v).sum::<f64>();
    assert!(run(Descent::new(), cube(400), weighted).cost() < 1e-15);
}

#[test]
fn a_descent_reaches_the_feasible_region_and_stays_there() {
    let cost = |x: &[f64]| Fitness::constrained((x[0] - 4.95).powi(2) + x[1] * x[1], 4.9 - x[0]);
    let best = run(Descent::new(), cube(2), cost);
    assert!(best.is_feasible() && best.cost() < 1e-12, "{best}");
}

#[test]
fn a_race_is_given_up_only_against_a_lower_rival() {
    let slow = |x: &[f64]| x.iter().map(|v| v.powi(4)).sum::<f64>();
    let spent =
        |rival| run(Descent::new().racing(Fitness::new(rival)), cube(4), slow).evaluations();
    assert_eq!(spent(1.0), run(Descent::new(), cube(4), slow).evaluations());
    assert!(3 * spent(-1.0) < spent(1.0));
}

#[test]
fn a_scan_solves_a_rugged_sum_and_leaves_interacting_variables_at_once() {
    assert!(run(AxisScan, cube(5), rastrigin).cost() < 1e-3);
    assert_eq!(run(AxisScan, cube(5), valley).evaluations(), 7);
}

#[test]
fn a_scan_of_many_whole_numbers_tries_each_value_once() {
    let bounds = Bounds::new(vec![(0.0, 3.0); 300]).unwrap().with_integers(0..300).unwrap();
    let best = run(AxisScan, bounds, |x| x.iter().map(|v: &f64| (v - 2.2).abs()).sum::<f64>());
    assert_eq!((best.point(), best.evaluations()), (&[2.0; 300][..], 7 + 3 * 300 + 1));
}

#[test]
fn a_polish_takes_over_where_an_algorithm_leaves_off() {
    let rough = Engine::builder().seed(1).budget(100).start(cube(3), &AxisScan).unwrap();
    assert!(rough.run(valley).unwrap().cost() > 1.0);
    assert!(run(Polished::new(AxisScan), cube(3), valley).cost() < 1e-16);
}
