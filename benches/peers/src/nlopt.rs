//! Two local searches with constraints, as NLopt has them, restarted from uniform points.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use diffevo::engine::Rng;

use crate::referee::Referee;
use crate::rivals::Task;

/// The root of the precision of a double, as in SciPy.
const DIFFERENCE: f64 = 1.49e-8;
/// The most evaluations in a start of SLSQP, without those for differences.
const SLSQP_EVALUATIONS: usize = 300;
/// The most in a start of COBYLA, for each vertex of its simplex.
const COBYLA_EVALUATIONS: usize = 60;
/// A search ends on either side of a constraint, so it is asked to stay this far inside.
const MARGIN: f64 = 1e-9;
const COST_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// Kraft's sequential quadratic programming, on forward differences.
    Slsqp,
    /// Powell's method of linear models in a trust region.
    Cobyla,
}

/// The cost or a constraint, which is met at 0 or less. It fills in its gradient if asked.
trait Output: Fn(&[f64], Option<&mut [f64]>, &mut ()) -> f64 {}
impl<F: Fn(&[f64], Option<&mut [f64]>, &mut ()) -> f64> Output for F {}

/// The cost and the constraints at the latest point, so that they share one evaluation.
struct Latest {
    point: Vec<f64>,
    outputs: Vec<f64>,
    /// For each variable; empty until they are asked for.
    slopes: Vec<Vec<f64>>,
}

pub fn restarted(method: Method, task: Task, referee: &Referee) {
    let latest = RefCell::new(Latest { point: vec![], outputs: vec![], slopes: vec![] });
    let outputs = |x: &[f64]| {
        let mut outputs = vec![0.0; 1 + task.constraints.len()];
        outputs[0] = referee.evaluate(x, &mut outputs[1..]);
        outputs
    };
    // Neither method is indifferent to units, so each output is divided by its slope at the start.
    let units = RefCell::new(Vec::new());
    let output = |index: usize, sign: f64, offset: f64| {
        let (latest, outputs, units) = (&latest, &outputs, &units);
        move |x: &[f64], gradient: Option<&mut [f64]>, _: &mut ()| {
            let latest = &mut *latest.borrow_mut();
            if latest.point != x {
                *latest = Latest { point: x.to_vec(), outputs: outputs(x), slopes: vec![] };
            }
            let units = &mut *units.borrow_mut();
            if latest.slopes.is_empty() && (gradient.is_some() || units.is_empty()) {
                for j in 0..x.len() {
                    let (mut near, step) = (x.to_vec(), DIFFERENCE * x[j].abs().max(1.0));
                    near[j] += if x[j] + step <= task.bounds[j].1 { step } else { -step };
                    let pairs = outputs(&near).into_iter().zip(&latest.outputs);
                    latest.slopes.push(pairs.map(|(a, b)| (a - b) / (near[j] - x[j])).collect());
                }
            }
            if units.is_empty() {
                let steepest =
                    |k: usize| latest.slopes.iter().fold(0.0, |most, it| it[k].abs().max(most));
                let unit = |k| Some(steepest(k)).filter(|it: &f64| it.is_normal()).unwrap_or(1.0);
                units.extend((0..latest.outputs.len()).map(unit));
            }
            for (slope, slopes) in gradient.into_iter().flatten().zip(&latest.slopes) {
                *slope = sign * slopes[index] / units[index];
            }
            (sign * latest.outputs[index] + offset) / units[index]
                + if index > 0 { MARGIN } else { 0.0 }
        }
    };
    // The crates take inequalities only, so an equality is the two sides of its band.
    let mut sides = Vec::new();
    for (index, constraint) in (1..).zip(task.constraints) {
        sides.push(output(index, 1.0, -constraint.tolerance().unwrap_or(0.0)));
        sides.extend(constraint.tolerance().map(|width| output(index, -1.0, -width)));
    }
    let mut rng = Rng::new(task.seed);
    while !referee.is_over() {
        let start: Vec<_> = task.bounds.iter().map(|(a, b)| a + rng.uniform() * (b - a)).collect();
        units.borrow_mut().clear();
        // The referee has the best point, however a start ends.
        match method {
            Method::Slsqp => run_slsqp(output(0, 1.0, 0.0), &sides, &start, task),
            Method::Cobyla => run_cobyla(output(0, 1.0, 0.0), &sides, &start, task, referee),
        }
    }
}

fn run_slsqp(cost: impl Output, sides: &[impl Output], start: &[f64], task: Task) {
    let stop = Some(slsqp::StopTols { ftol_rel: COST_TOLERANCE, ..Default::default() });
    let sides: Vec<_> = sides.iter().collect();
    let _ = slsqp::minimize(cost, start, task.bounds, &sides, (), SLSQP_EVALUATIONS, stop);
}

fn run_cobyla(
    cost: impl Output,
    sides: &[impl Output],
    start: &[f64],
    task: Task,
    referee: &Referee,
) {
    let stop = Some(cobyla::StopTols { ftol_rel: COST_TOLERANCE, ..Default::default() });
    let cost = |x: &[f64], _: &mut ()| {
        // It can loop for ever on the zeros that it gets after the run, and has no other way out.
        if referee.is_over() {
            resume_unwind(Box::new(()));
        }
        cost(x, None, &mut ())
    };
    // Its constraints are met at 0 or more.
    let sides: Vec<_> =
        sides.iter().map(|side| |x: &[f64], _: &mut ()| -side(x, None, &mut ())).collect();
    let steps = cobyla::RhoBeg::Set(task.bounds.iter().map(|(a, b)| (b - a) / 2.0).collect());
    let limit = COBYLA_EVALUATIONS * (start.len() + 1);
    let run = || cobyla::minimize(cost, start, task.bounds, &sides, (), limit, steps, stop);
    assert!(catch_unwind(AssertUnwindSafe(run)).is_ok() || referee.is_over(), "COBYLA panicked");
}
