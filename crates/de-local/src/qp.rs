//! A dense, strictly convex quadratic program, by the dual active-set method of Goldfarb and
//! Idnani (1983).
//!
//! An interior-point library would stop some digits short of the active constraints. SQP needs to
//! land on them to the last bit, and solves thousands of these small programs in a run.

use crate::vector::{add_scaled, dot, max_norm};

/// A row counts as linearly dependent on the active ones if its part outside their span is below
/// this share of its length.
const DEPENDENT: f64 = 1e-11;
/// A violation below this share of the step is put down to rounding.
const ROUNDING: f64 = 1e-14;
/// The same, for a dependent row.
const DEPENDENT_ROUNDING: f64 = 1e-8;

/// Constraints `low <= normal · step <= high`, with normals of about unit length.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    normals: Vec<f64>,
    pub(crate) ranges: Vec<(f64, f64)>,
}

impl Rows {
    pub(crate) fn push(&mut self, normal: impl IntoIterator<Item = f64>, range: (f64, f64)) {
        self.normals.extend(normal);
        self.ranges.push(range);
    }

    pub(crate) fn normal(&self, row: usize) -> &[f64] {
        let size = self.normals.len() / self.ranges.len();
        &self.normals[row * size..][..size]
    }
}

#[derive(Debug)]
pub(crate) struct Minimum {
    pub(crate) step: Vec<f64>,
    /// The Lagrange multiplier of each row. It is above 0 at the row's high end, and below 0 at its
    /// low end.
    pub(crate) multipliers: Vec<f64>,
}

/// Minimises `gradient · d + dᵀ H d / 2` within `rows` and the `limits` of each entry of d. The
/// rows of `factor` are vectors z with `H⁻¹ = Σ z zᵀ`. `None` if the constraints contradict.
pub(crate) fn minimize(
    factor: Vec<f64>,
    gradient: &[f64],
    rows: &Rows,
    limits: &[(f64, f64)],
) -> Option<Minimum> {
    let size = gradient.len();
    let mut step = vec![0.0; size];
    factor.chunks_exact(size).for_each(|z| add_scaled(&mut step, -dot(z, gradient), z));
    let is_settled = vec![false; rows.ranges.len() + size];
    let mut solver =
        Solver { rows, limits, step, basis: factor, active: Vec::new(), is_settled, size };
    for _ in 0..10 * solver.is_settled.len() {
        let Some((row, sign)) = solver.most_violated() else { return solver.finish() };
        solver.activate(row, sign)?;
        solver.refine();
    }
    None
}

/// One side of a row that holds with equality.
struct Active {
    row: usize,
    sign: f64,
    multiplier: f64,
    /// Its column of the triangle R: its normal, measured along the first vectors of the basis.
    column: Vec<f64>,
}

/// The limits of the entries count as further rows.
struct Solver<'a> {
    rows: &'a Rows,
    limits: &'a [(f64, f64)],
    size: usize,
    step: Vec<f64>,
    /// The factor, rotated so that its later vectors move no active row.
    basis: Vec<f64>,
    active: Vec<Active>,
    /// Whether each row is active, or is met as well as rounding allows.
    is_settled: Vec<bool>,
}

impl Solver<'_> {
    fn along(&self, row: usize, vector: &[f64]) -> f64 {
        match row.checked_sub(self.rows.ranges.len()) {
            Some(entry) => vector[entry],
            None => dot(self.rows.normal(row), vector),
        }
    }

    fn range(&self, row: usize) -> (f64, f64) {
        let entry = row.checked_sub(self.rows.ranges.len());
        entry.map_or_else(|| self.rows.ranges[row], |entry| self.limits[entry])
    }

    fn excess(&self, row: usize, sign: f64) -> f64 {
        let ((low, high), value) = (self.range(row), self.along(row, &self.step));
        if sign > 0.0 { value - high } else { low - value }
    }

    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut choice) = (ROUNDING * max_norm(&self.step), None);
        for row in (0..self.is_settled.len()).filter(|&row| !self.is_settled[row]) {
            let ((low, high), value) = (self.range(row), self.along(row, &self.step));
            for (excess, sign) in [(value - high, 1.0), (low - value, -1.0)] {
                if excess > worst {
                    (worst, choice) = (excess, Some((row, sign)));
                }
            }
        }
        choice
    }

    /// Raises the multiplier of a violated row until it is met, and drops the rows whose
    /// multipliers reach 0 on the way.
    fn activate(&mut self, row: usize, sign: f64) -> Option<()> {
        let mut multiplier = 0.0;
        loop {
            let vectors = self.basis.chunks_exact(self.size);
            let mut column: Vec<f64> = vectors.map(|z| sign * self.along(row, z)).collect();
            let count = self.active.len();
            let free = dot(&column[count..], &column[count..]);
            let is_dependent = free <= DEPENDENT * DEPENDENT * dot(&column, &column);
            let excess = self.excess(row, sign);
            if is_dependent
                && multiplier == 0.0
                && excess <= DEPENDENT_ROUNDING * max_norm(&self.step)
            {
                self.is_settled[row] = true;
                return Some(());
            }
            let mut rates = column[..count].to_vec();
            for (place, active) in self.active.iter().enumerate().rev() {
                rates[place] /= active.column[place];
                let (earlier, rate) = rates.split_at_mut(place);
                add_scaled(earlier, -rate[0], &active.column);
            }
            let falling = (0..count).filter(|&place| rates[place] > 0.0);
            let lengths =
                falling.map(|place| (self.active[place].multiplier / rates[place], place));
            let first_out = lengths.min_by(|a, b| a.0.total_cmp(&b.0));
            let full = if is_dependent { f64::INFINITY } else { excess / free };
            let length = first_out.map_or(full, |out| out.0.min(full));
            if !length.is_finite() {
                return None;
            }
            multiplier += length;
            for (active, rate) in self.active.iter_mut().zip(&rates) {
                active.multiplier = (active.multiplier - length * rate).max(0.0);
            }
            if !is_dependent {
                for (z, weight) in self.basis.chunks_exact(self.size).zip(&column).skip(count) {
                    add_scaled(&mut self.step, -length * weight, z);
                }
            }
            match first_out.filter(|_| length < full) {
                Some((_, place)) => self.deactivate(place),
                None => {
                    for place in (count..self.size - 1).rev() {
                        let rotation = Givens::clearing(&mut column[place..]);
                        self.rotate_basis(place, rotation);
                    }
                    column.truncate(count + 1);
                    self.active.push(Active { row, sign, multiplier, column });
                    self.is_settled[row] = true;
                    return Some(());
                }
            }
        }
    }

    fn deactivate(&mut self, first: usize) {
        self.active.remove(first);
        self.is_settled.fill(false);
        self.active.iter().for_each(|active| self.is_settled[active.row] = true);
        for place in first..self.active.len() {
            let rotation = Givens::clearing(&mut self.active[place].column[place..]);
            self.active[place].column.pop();
            for Active { column, .. } in &mut self.active[place + 1..] {
                (column[place], column[place + 1]) = rotation.of(column[place], column[place + 1]);
            }
            self.rotate_basis(place, rotation);
        }
    }

    fn rotate_basis(&mut self, place: usize, rotation: Givens) {
        if rotation.sine != 0.0 {
            let (first, second) = self.basis[place * self.size..].split_at_mut(self.size);
            first.iter_mut().zip(second).for_each(|(a, b)| (*a, *b) = rotation.of(*a, *b));
        }
    }

    /// Puts the step back on the active rows. It began at the free minimum, which may be so far
    /// away that its rounding errors are larger than the answer.
    fn refine(&mut self) {
        let mut weights = Vec::with_capacity(self.active.len());
        for (place, active) in self.active.iter().enumerate() {
            let rest = self.excess(active.row, active.sign) - dot(&weights, &active.column);
            weights.push(rest / active.column[place]);
        }
        for (z, weight) in self.basis.chunks_exact(self.size).zip(weights) {
            add_scaled(&mut self.step, -weight, z);
        }
    }

    fn finish(mut self) -> Option<Minimum> {
        let mut multipliers = vec![0.0; self.rows.ranges.len()];
        for &Active { row, sign, multiplier, .. } in &self.active {
            match row.checked_sub(multipliers.len()) {
                Some(entry) if sign > 0.0 => self.step[entry] = self.limits[entry].1,
                Some(entry) => self.step[entry] = self.limits[entry].0,
                None => multipliers[row] = sign * multiplier,
            }
        }
        let is_finite = self.step.iter().chain(&multipliers).all(|value| value.is_finite());
        for (entry, &(low, high)) in self.step.iter_mut().zip(self.limits) {
            *entry = entry.max(low).min(high);
        }
        is_finite.then_some(Minimum { step: self.step, multipliers })
    }
}

/// A rotation in a plane.
#[derive(Clone, Copy)]
struct Givens {
    cosine: f64,
    sine: f64,
}

impl Givens {
    /// The rotation that clears the second of `entries` into the first, which it is applied to.
    fn clearing(entries: &mut [f64]) -> Self {
        let (a, b) = (entries[0], entries[1]);
        if b == 0.0 {
            return Self { cosine: 1.0, sine: 0.0 };
        }
        let length = libm::hypot(a, b);
        (entries[0], entries[1]) = (length, 0.0);
        Self { cosine: a / length, sine: b / length }
    }

    #[inline]
    fn of(self, a: f64, b: f64) -> (f64, f64) {
        (self.cosine * a + self.sine * b, self.cosine * b - self.sine * a)
    }
}

/// The factor of a diagonal Hessian.
pub(crate) fn diagonal_factor(curvatures: &[f64]) -> Vec<f64> {
    let mut factor = vec![0.0; curvatures.len() * curvatures.len()];
    let diagonal = factor.iter_mut().step_by(curvatures.len() + 1);
    diagonal.zip(curvatures).for_each(|(entry, curvature)| *entry = 1.0 / curvature.sqrt());
    factor
}

#[cfg(test)]
mod tests {
    use de_core::Rng;

    use super::*;

    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

    #[test]
    fn a_bowl_is_cut_by_a_plane_and_contradictions_are_noticed() {
        // (x - 2)² + (y - 1)² with x + y <= 1, which is given twice.
        let solve =
            |rows: &Rows| minimize(diagonal_factor(&[2.0; 2]), &[-4.0, -2.0], rows, &[FREE; 2]);
        let mut rows = Rows::default();
        (0..2).for_each(|_| rows.push([1.0, 1.0], (FREE.0, 1.0)));
        let Minimum { step, multipliers } = solve(&rows).unwrap();
        assert!((step[0] - 1.0).abs() + step[1].abs() + (multipliers[0] - 2.0).abs() < 1e-14);
        rows.push([1.0, 1.0], (2.0, FREE.1));
        assert!(solve(&rows).is_none());
    }

    #[test]
    fn random_programs_meet_the_conditions_of_a_minimum() {
        let mut rng = Rng::new(1);
        for _ in 0..2000 {
            let size = 1 + rng.below(8);
            let mut normals = |count| (0..count).map(|_| rng.normal()).collect::<Vec<_>>();
            let (inside, gradient) = (normals(size), normals(size));
            let curvatures: Vec<_> = normals(size).iter().map(|v| libm::exp(3.0 * v)).collect();
            let mut rows = Rows::default();
            for _ in 0..rng.below(20) {
                let normal: Vec<_> = (0..size).map(|_| rng.below(5) as f64 - 2.0).collect();
                let value = dot(&normal, &inside);
                let [below, above] = [(); 2].map(|()| [0.0, 1.0, FREE.1][rng.below(3)]);
                rows.push(normal, (value - below, value + above));
            }
            let found = minimize(diagonal_factor(&curvatures), &gradient, &rows, &vec![FREE; size]);
            let Minimum { step, multipliers } = found.unwrap();
            let mut slopes: Vec<_> =
                (0..size).map(|j| gradient[j] + curvatures[j] * step[j]).collect();
            for (row, &multiplier) in multipliers.iter().enumerate() {
                let ((low, high), value) = (rows.ranges[row], dot(rows.normal(row), &step));
                let end = if multiplier > 0.0 { high } else { low };
                assert!(low - 1e-7 <= value && value <= high + 1e-7);
                assert!(multiplier == 0.0 || (value - end).abs() < 1e-9);
                add_scaled(&mut slopes, multiplier, rows.normal(row));
            }
            assert!(max_norm(&slopes) < 1e-6 * (1.0 + max_norm(&multipliers)), "{slopes:?}");
        }
    }
}
