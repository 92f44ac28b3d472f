//! Many workers on a simulated clock. An evaluation lasts a log-normal time with a mean of 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::Result;
use diffevo::Algorithm;
use diffevo::engine::{Bounds, Constraint, Engine, Fitness, Rng};

use crate::rivals::Task;

const SIGMA: f64 = 0.5;
/// The budget, as a share of what the workers could do in the time.
const LOAD: f64 = 0.85;
const TICKS: f64 = 1e6;

/// What a run had by the deadline.
pub struct Timed {
    /// The best feasible point that was finished.
    pub point: Option<Vec<f64>>,
    /// The time that workers spent evaluating, and the time that they were there.
    pub busy: f64,
    pub present: f64,
}

/// Runs until the `deadline`, or until the cost is down to `enough`. The task's budget is ignored.
pub fn run(
    algorithm: &dyn Algorithm,
    task: Task,
    (workers, deadline): (usize, f64),
    enough: f64,
    mut objective: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> Result<Timed> {
    let bounds = Bounds::new(task.bounds.iter().copied())?.with_integers(0..task.integers)?;
    let budget = (LOAD * workers as f64 * deadline).ceil() as u64;
    let settings = Engine::builder().seed(task.seed).budget(budget).workers(workers);
    let mut engine = settings.constraints(task.constraints.to_vec()).start(bounds, algorithm)?;
    let (mut rng, mut values) = (Rng::new(task.seed + 1), vec![0.0; task.constraints.len()]);
    let (mut ends, mut points) = (BinaryHeap::new(), std::collections::HashMap::new());
    let (mut now, mut busy, mut best) = (0.0, 0.0, (f64::INFINITY, None));
    while best.0 > enough {
        while ends.len() < workers {
            let Some((number, point)) = engine.ask_numbered() else { break };
            let duration = (SIGMA * rng.normal() - 0.5 * SIGMA * SIGMA).exp();
            ends.push(Reverse((((now + duration) * TICKS) as u64, number)));
            points.insert(number, point.to_vec());
        }
        let working = ends.len() as f64;
        let Some(Reverse((ticks, number))) = ends.pop() else { break };
        let then = deadline.min(ticks as f64 / TICKS);
        (busy, now) = (busy + working * (then - now), then);
        let Some(point) = points.remove(&number).filter(|_| now < deadline) else { break };
        let cost = objective(&point, &mut values);
        let fitness = Fitness::constrained(cost, Constraint::violation(task.constraints, &values));
        engine.tell_numbered(number, fitness, &values)?;
        if fitness.is_feasible() && cost < best.0 {
            best = (cost, Some(point));
        }
    }
    Ok(Timed { point: best.1, busy, present: now * workers as f64 })
}
