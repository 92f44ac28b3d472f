//! Holds a peer to its budget, and keeps the best feasible point that it has seen.

use std::sync::Mutex;

use diffevo::engine::Constraint;

use crate::rivals::Task;

/// Writes the values of the constraints, and returns the cost.
pub type Objective<'a> = dyn FnMut(&[f64], &mut [f64]) -> f64 + Send + 'a;

/// The feasible point that an optimiser returns.
pub struct Best {
    pub point: Vec<f64>,
    pub cost: f64,
}

pub struct Referee<'a> {
    task: Task<'a>,
    enough: f64,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    objective: &'a mut Objective<'a>,
    evaluations: u64,
    best: Option<Best>,
}

impl<'a> Referee<'a> {
    pub fn new(task: Task<'a>, enough: f64, objective: &'a mut Objective<'a>) -> Self {
        Self { task, enough, state: Mutex::new(State { objective, evaluations: 0, best: None }) }
    }

    pub fn is_over(&self) -> bool {
        let state = self.state.lock().expect("no run panics");
        state.evaluations >= self.task.budget
            || state.best.as_ref().is_some_and(|best| best.cost <= self.enough)
    }

    /// Rounds the integers, which no peer knows of. Once the run is over, every cost is 0.
    pub fn evaluate(&self, point: &[f64], values: &mut [f64]) -> f64 {
        if self.is_over() {
            return 0.0;
        }
        let mut point = point.to_vec();
        point[..self.task.integers].iter_mut().for_each(|value| *value = value.round());
        let State { objective, evaluations, best } =
            &mut *self.state.lock().expect("no run panics");
        *evaluations += 1;
        let cost = objective(&point, values);
        let is_feasible = Constraint::violation(self.task.constraints, values) == 0.0
            && point.iter().zip(self.task.bounds).all(|(x, (low, high))| low <= x && x <= high);
        if is_feasible && cost < best.as_ref().map_or(f64::INFINITY, |best| best.cost) {
            *best = Some(Best { point, cost });
        }
        cost
    }

    pub fn into_best(self) -> Option<Best> {
        self.state.into_inner().expect("no run panics").best
    }
}
