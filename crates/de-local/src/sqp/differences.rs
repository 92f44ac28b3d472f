//! Finite differences. The same probes give the slopes of the cost and of every constraint.

use de_core::{Origin, Points, Real};

use super::space::{Sample, Space};
use crate::parabola::Parabola;

/// No difference is longer than this share of the range.
pub(super) const LONGEST: f64 = 0.1;

/// The first and second derivatives along each axis. The first row is the cost's, and each
/// constraint has a further row. What is not known is 0.
#[derive(Clone, Debug)]
pub(super) struct Derivatives {
    size: usize,
    slopes: Vec<f64>,
    curvatures: Vec<f64>,
}

impl Derivatives {
    pub(super) fn new(size: usize, constraints: usize) -> Self {
        let zeros = vec![0.0; size * (1 + constraints)];
        Self { size, slopes: zeros.clone(), curvatures: zeros }
    }

    pub(super) fn gradient(&self) -> &[f64] {
        &self.slopes[..self.size]
    }

    pub(super) fn normal(&self, constraint: usize) -> &[f64] {
        &self.slopes[(1 + constraint) * self.size..][..self.size]
    }

    /// The gradient of the Lagrangian: the cost plus each constraint times its multiplier.
    pub(super) fn lagrangian_slopes(&self, multipliers: &[f64]) -> Vec<f64> {
        self.combined(&self.slopes, multipliers)
    }

    /// The diagonal of the Lagrangian's Hessian, as of the last central differences.
    pub(super) fn lagrangian_curvatures(&self, multipliers: &[f64]) -> Vec<f64> {
        self.combined(&self.curvatures, multipliers)
    }

    fn combined(&self, rows: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let mut sum = rows[..self.size].to_vec();
        for (row, &multiplier) in rows.chunks_exact(self.size).skip(1).zip(multipliers) {
            crate::vector::add_scaled(&mut sum, multiplier, row);
        }
        sum
    }
}

/// What is to be measured along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub(super) axis: usize,
    pub(super) length: f64,
    pub(super) is_central: bool,
    /// The expected curvature, by which a forward difference is corrected.
    pub(super) curvature: f64,
}

/// Why the differences along an axis gave no slope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    /// No probe had a cost.
    NoCost,
    /// Nothing changed at all, so the probe was below the resolution of the inputs or outputs.
    TooShort,
}

/// One batch of probes around a centre.
#[derive(Debug)]
pub(super) struct Stencil<T> {
    pub(super) probes: Vec<Probe>,
    /// A centre that is a little further from the barriers than the iterate. If there is one, it is
    /// the first point of the batch.
    pub(super) inner_centre: Option<Vec<T>>,
}

impl<T: Real> Stencil<T> {
    pub(super) fn propose(&self, space: &Space<T>, iterate: &Sample<T>, batch: &mut Points<T>) {
        let centre = self.inner_centre.as_ref().unwrap_or(&iterate.point);
        if self.inner_centre.is_some() {
            batch.push(Origin::new(self.probes.len())).copy_from_slice(centre);
        }
        for (place, probe) in self.probes.iter().enumerate() {
            for offset in offsets(space, centre, probe).into_iter().filter(|&it| it != 0.0) {
                let point = batch.push(Origin::new(place));
                point.copy_from_slice(centre);
                space.shift(point, probe.axis, offset);
            }
        }
    }

    /// Sets the derivatives along the probed axes, and lists those that need other probes.
    pub(super) fn read(
        &self,
        space: &Space<T>,
        iterate: &Sample<T>,
        samples: &[(usize, Sample<T>)],
        derivatives: &mut Derivatives,
    ) -> Vec<(Probe, Flaw)> {
        let centre = if self.inner_centre.is_some() { &samples[0].1 } else { iterate };
        let output = |sample: &Sample<T>, row: usize| match row {
            0 => sample.cost,
            _ => sample.values[row - 1],
        };
        let mut flaws = Vec::new();
        for group in samples.chunk_by(|a, b| a.0 == b.0) {
            let Some(&probe) = self.probes.get(group[0].0) else { continue };
            let ends = [&group[0].1, &group[group.len() - 1].1];
            let offsets = ends.map(|end| space.offset(&centre.point, &end.point, probe.axis));
            let (mut has_changed, mut has_cost) = (false, true);
            for row in 0..=space.constraints.len() {
                let middle = output(centre, row);
                let [one, other] = [0, 1].map(|k| (offsets[k], output(ends[k], row) - middle));
                let bias = if row == 0 { 0.5 * probe.curvature } else { 0.0 };
                let secants = [one, other].map(|(run, rise)| rise / run - bias * run);
                let parabola = Parabola::through(one, (0.0, 0.0), other);
                let place = row * derivatives.size + probe.axis;
                let slope = if parabola.slope.is_finite() && parabola.curvature.is_finite() {
                    derivatives.curvatures[place] = parabola.curvature;
                    Some(parabola.slope)
                } else {
                    secants.into_iter().find(|secant| secant.is_finite())
                };
                derivatives.slopes[place] = slope.unwrap_or(0.0);
                has_changed |= one.1.abs() > 0.0 || other.1.abs() > 0.0;
                has_cost &= row > 0 || slope.is_some() || iterate.cost.is_nan();
            }
            match (space.axes[probe.axis].is_discrete, has_cost, has_changed) {
                (false, false, _) => flaws.push((probe, Flaw::NoCost)),
                (false, _, false) => flaws.push((probe, Flaw::TooShort)),
                _ => {}
            }
        }
        flaws
    }
}

/// The steps from `centre` to the probes of an axis, which stay in the box. 0 stands for none.
fn offsets<T: Real>(space: &Space<T>, centre: &[T], probe: &Probe) -> [f64; 2] {
    let &Probe { axis, length, is_central, .. } = probe;
    if space.axes[axis].is_discrete {
        return [1, -1].map(|count| space.lattice_step(centre, axis, 0.0, count));
    }
    // A probe on a bound is avoided, since many costs have a pole there.
    let (back, forth) = space.room(centre, axis);
    let inward = if forth > 2.0 * length { length } else { -length };
    match is_central {
        false => [inward, 0.0],
        true if forth.min(-back) > length => [length, -length],
        true => [inward, 2.0 * inward],
    }
}
