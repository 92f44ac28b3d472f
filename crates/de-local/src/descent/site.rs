//! Where a descent stands, in the variables that it moves.

use de_core::{Bounds, Fitness, Member, Origin, Points, Real};

use super::gauge::Gauge;

#[derive(Debug)]
pub(super) struct Site<T> {
    gauges: Vec<Gauge>,
    pub(super) widths: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
    point: Vec<T>,
    /// The moving coordinates of `point`, as their gauges read them.
    position: Vec<f64>,
    pub(super) fitness: Fitness,
}

impl<T: Real> Site<T> {
    pub(super) fn new(bounds: &Bounds<T>, gauges: Vec<Gauge>, start: Member<'_, T>) -> Self {
        let ranges = || gauges.iter().map(|gauge| gauge.range());
        let open = bounds.is_open().then_some((f64::NEG_INFINITY, f64::INFINITY));
        let (low, high) = ranges().map(|range| open.unwrap_or(range)).unzip();
        let mut site = Self {
            widths: ranges().map(|(low, high)| high - low).collect(),
            low,
            high,
            position: vec![0.0; gauges.len()],
            point: start.point.to_vec(),
            fitness: start.fitness,
            gauges,
        };
        site.move_to(start.point, start.fitness);
        site
    }

    pub(super) fn move_to(&mut self, point: &[T], fitness: Fitness) {
        self.point.copy_from_slice(point);
        self.fitness = fitness;
        for (position, gauge) in self.position.iter_mut().zip(&self.gauges) {
            *position = gauge.position(point[gauge.variable].widen());
        }
    }

    /// The number to be lowered: the violation until the site is feasible, and then the cost,
    /// with a wall around the feasible region.
    pub(super) fn height(&self, fitness: Fitness) -> f64 {
        match (self.fitness.is_feasible(), fitness.is_feasible()) {
            _ if !fitness.is_valid() => f64::INFINITY,
            (true, true) => fitness.cost(),
            (true, false) => f64::INFINITY,
            (false, _) => fitness.violation(),
        }
    }

    pub(super) fn value(&self) -> f64 {
        self.height(self.fitness)
    }

    /// The rounding error of the value.
    pub(super) fn noise(&self) -> f64 {
        T::epsilon().widen() * self.value().abs()
    }

    pub(super) fn is_on_bound(&self, place: usize) -> bool {
        self.position[place] <= self.low[place] || self.position[place] >= self.high[place]
    }

    /// Appends the point that lies `step` along `direction`, cut back to the box.
    pub(super) fn push(&self, step: f64, direction: &[f64], batch: &mut Points<T>) {
        let point = batch.push(Origin::default());
        point.copy_from_slice(&self.point);
        for (place, (gauge, slope)) in self.gauges.iter().zip(direction).enumerate() {
            let (moved, range) =
                (self.position[place] + step * slope, (self.low[place], self.high[place]));
            if moved.is_finite() && moved != self.position[place] {
                point[gauge.variable] =
                    T::narrow(gauge.coordinate(moved.max(range.0).min(range.1), range));
            }
        }
    }

    /// How far the site can move back and forth along `direction` before it meets a bound.
    pub(super) fn room(&self, direction: &[f64]) -> (f64, f64) {
        let (mut back, mut forth) = (f64::INFINITY, f64::INFINITY);
        for (place, &slope) in direction.iter().enumerate().filter(|&(_, &slope)| slope != 0.0) {
            let down = (self.position[place] - self.low[place]) / slope.abs();
            let up = (self.high[place] - self.position[place]) / slope.abs();
            let (behind, ahead) = if slope > 0.0 { (down, up) } else { (up, down) };
            (back, forth) = (back.min(behind), forth.min(ahead));
        }
        (back, forth)
    }

    /// The step along `direction` that moves some variable by its whole width.
    pub(super) fn span(&self, direction: &[f64]) -> f64 {
        1.0 / direction
            .iter()
            .zip(&self.widths)
            .map(|(slope, width)| slope.abs() / width)
            .fold(0.0, f64::max)
    }

    /// The shortest step along `direction` that moves some variable at all.
    pub(super) fn resolution(&self, direction: &[f64]) -> f64 {
        let epsilon = T::epsilon().widen();
        // Near 0, coordinates could be refined for ever.
        let grains = self
            .position
            .iter()
            .zip(&self.widths)
            .map(|(x, width)| x.abs().max(epsilon.sqrt() * width));
        epsilon
            / direction
                .iter()
                .zip(grains)
                .map(|(slope, grain)| slope.abs() / grain)
                .fold(0.0, f64::max)
    }
}
