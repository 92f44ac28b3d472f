//! The BFGS estimate of the inverse Hessian, in factored form.

use crate::vector::{add_scaled, dot};

/// The inverse Hessian as a product Z Zᵀ. The columns of Z are conjugate directions, each scaled
/// so that the cost has a curvature of about 1 along it.
///
/// A variable that lies on a bound has an *active bound*. One column is then that variable's axis,
/// and no other column moves it.
#[derive(Debug)]
pub(super) struct InverseHessian {
    size: usize,
    columns: Vec<f64>,
    /// For each column, the variable whose active bound it stands for, if any.
    active_bounds: Vec<Option<usize>>,
    scratch: Vec<f64>,
}

impl InverseHessian {
    /// A diagonal factor, whose columns have the given lengths.
    pub(super) fn new(lengths: &[f64]) -> Self {
        let size = lengths.len();
        let mut columns = vec![0.0; size * size];
        columns
            .iter_mut()
            .step_by(size + 1)
            .zip(lengths)
            .for_each(|(entry, &length)| *entry = length);
        Self { size, columns, active_bounds: vec![None; size], scratch: vec![0.0; size] }
    }

    pub(super) fn column(&self, index: usize) -> &[f64] {
        &self.columns[index * self.size..][..self.size]
    }

    fn column_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.columns[index * self.size..][..self.size]
    }

    pub(super) fn active_bound(&self, column: usize) -> Option<usize> {
        self.active_bounds[column]
    }

    pub(super) fn stretch(&mut self, column: usize, factor: f64) {
        self.column_mut(column).iter_mut().for_each(|entry| *entry *= factor);
    }

    /// Sets `sum` to Z `weights`.
    pub(super) fn combine(&self, weights: &[f64], sum: &mut [f64]) {
        sum.fill(0.0);
        for (column, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight != 0.0) {
            add_scaled(sum, weight, self.column(column));
        }
    }

    /// The BFGS update for a `step` that changed the slopes by `change`, both measured along the
    /// columns. `slopes`, those after the step, are carried over to the new columns.
    ///
    /// It is `Z ← Z (I + s vᵀ)`, with `v = s / √(s·s s·y) - y / s·y`.
    pub(super) fn update(&mut self, step: &[f64], change: &[f64], slopes: &mut [f64]) {
        let (length, curvature) = (dot(step, step), dot(step, change));
        if !(curvature > 1e-10 * length && curvature.is_normal()) {
            return;
        }
        let mut direction = std::mem::take(&mut self.scratch);
        self.combine(step, &mut direction);
        // BFGS quickly corrects steps that are too long, but is slow with steps that are too short.
        // So all columns grow when the step shows less curvature than expected.
        let growth = (curvature / dot(change, change)).clamp(1.0, 9.0).sqrt();
        let (along, norm) = (dot(step, slopes), length.sqrt() * curvature.sqrt());
        for column in 0..self.size {
            if self.active_bounds[column].is_some() {
                continue;
            }
            let weight = step[column] / norm - growth * change[column] / curvature;
            self.stretch(column, growth);
            add_scaled(self.column_mut(column), weight, &direction);
            slopes[column] = growth * slopes[column] + weight * along;
        }
        self.scratch = direction;
    }

    /// Frees the columns whose variables are no longer on a bound.
    pub(super) fn release(&mut self, is_on_bound: impl Fn(usize) -> bool) {
        self.active_bounds
            .iter_mut()
            .for_each(|bound| *bound = bound.filter(|&variable| is_on_bound(variable)));
    }

    /// Makes the bound of `variable` active, and returns whether it was not before. A Householder
    /// reflection gathers the variable's row into one column, and leaves the other columns
    /// conjugate. That column then becomes the variable's axis.
    pub(super) fn activate_bound(&mut self, variable: usize) -> bool {
        if self.active_bounds.contains(&Some(variable)) {
            return false;
        }
        let mut row: Vec<f64> =
            self.columns.iter().skip(variable).step_by(self.size).copied().collect();
        let free = (0..self.size).filter(|&column| self.active_bounds[column].is_none());
        let Some(pivot) = free.max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs())) else {
            return false;
        };
        let largest = row[pivot];
        if !largest.is_normal() {
            return false;
        }
        row.iter_mut().for_each(|entry| *entry /= largest);
        let norm = dot(&row, &row).sqrt();
        row[pivot] += norm;
        let mut image = std::mem::take(&mut self.scratch);
        self.combine(&row, &mut image);
        for column in (0..self.size).filter(|&column| row[column] != 0.0) {
            add_scaled(self.column_mut(column), -row[column] / (norm * row[pivot]), &image);
            self.column_mut(column)[variable] = 0.0;
        }
        self.scratch = image;
        self.column_mut(pivot).fill(0.0);
        self.column_mut(pivot)[variable] = largest.abs() * norm;
        self.active_bounds[pivot] = Some(variable);
        true
    }
}
