use de_core::{
    Context, Crossover, Error, Mutant, Parameters, Part, Population, Real, Setup, Trial, check,
};
use nalgebra::{DMatrix, DVector};

/// Binomial crossover along the principal axes of the better half of the population, which makes
/// it indifferent to a rotation of the problem.
///
/// Coordinates are measured in widths of the box, and fixed variables are left out. The covariance
/// is smoothed over generations, and decomposed again after about D² / 4 trials, so that a trial
/// costs O(D²) in all.
#[derive(Clone, Debug, Default)]
#[doc(alias("eigenvector crossover", "covariance"))]
pub struct Eigenbasis {
    /// The index and the width of each variable that is not fixed.
    free: Vec<(usize, f64)>,
    /// Only the lower triangle is kept.
    covariance: DMatrix<f64>,
    /// One axis in each column.
    axes: DMatrix<f64>,
    trials_since_decomposition: usize,
    ranking: Vec<usize>,
    offsets: DMatrix<f64>,
    step: DVector<f64>,
    kept: DVector<f64>,
}

impl Eigenbasis {
    /// The most variables that it accepts.
    pub const MAX_DIMENSION: usize = 2000;

    /// A crossover that starts with the axes of the box.
    pub fn new() -> Self {
        Self::default()
    }

    /// Blends the covariance of the better half, scaled to a trace of 1, into the smoothed one.
    fn observe<T: Real>(&mut self, population: &Population<T>) {
        population.rank((population.len() / 2).max(2), &mut self.ranking);
        let count = self.ranking.len();
        if self.offsets.ncols() < count {
            self.offsets = DMatrix::zeros(self.free.len(), count);
        }
        let mut offsets = self.offsets.columns_mut(0, count);
        let best = population.point(self.ranking[0]);
        self.step.fill(0.0);
        for (mut offset, &member) in offsets.column_iter_mut().zip(&self.ranking) {
            let point = population.point(member);
            for (value, &(j, width)) in offset.iter_mut().zip(&self.free) {
                *value = (point[j].widen() - best[j].widen()) / width;
            }
            self.step.axpy(1.0 / count as f64, &offset, 1.0);
        }
        offsets.column_iter_mut().for_each(|mut offset| offset -= &self.step);
        let trace = offsets.norm_squared();
        if !trace.is_normal() {
            return;
        }
        let rate = (count as f64 / (2 * self.free.len().pow(2)) as f64).min(0.5);
        self.covariance *= 1.0 - rate;
        for offset in offsets.column_iter() {
            self.covariance.syger(rate / trace, &offset, &offset, 1.0);
        }
    }

    fn decompose(&mut self) {
        let iterations = 100 * self.free.len();
        if let Some(eigen) = self.covariance.clone().try_symmetric_eigen(f64::EPSILON, iterations)
            && eigen.eigenvectors.iter().all(|value| value.is_finite())
        {
            self.axes = eigen.eigenvectors;
        }
        self.trials_since_decomposition = 0;
    }
}

impl<T: Real> Part<T> for Eigenbasis {
    fn prepare(&mut self, setup: &Setup<T>, _: usize) -> Result<(), Error> {
        let free = (0..setup.dimension()).filter(|&j| !setup.bounds.is_fixed(j));
        self.free = free.map(|j| (j, setup.bounds.width(j))).collect();
        let count = self.free.len();
        let requirement = format_args!("at most {} for the eigenbasis", Self::MAX_DIMENSION);
        check::that(count <= Self::MAX_DIMENSION, "the number of variables", count, requirement)?;
        (self.covariance, self.axes) =
            (DMatrix::zeros(count, count), DMatrix::identity(count, count));
        (self.step, self.kept) = (DVector::zeros(count), DVector::zeros(count));
        Ok(())
    }

    fn begin_generation(&mut self, population: &Population<T>, _: &mut Context<'_, T>) {
        if self.free.len() > 1 && population.len() > 1 {
            self.observe(population);
            self.trials_since_decomposition += population.len();
            if 4 * self.trials_since_decomposition >= self.free.len().pow(2) {
                self.decompose();
            }
        }
    }
}

impl<T: Real> Crossover<T> for Eigenbasis {
    #[inline(always)]
    fn recombine(
        &mut self,
        target: &[T],
        mutant: &Mutant<'_, T>,
        parameters: Parameters,
        trial: &mut Trial<'_, T>,
        context: &mut Context<'_, T>,
    ) {
        let point = trial.point_mut();
        mutant.write(point);
        for (step, &(j, width)) in self.step.iter_mut().zip(&self.free) {
            *step = (point[j].widen() - target[j].widen()) / width;
        }
        // To save work, only the fewer axes are projected on. With a low CR, the mutant's axes are
        // added to the target. With a high CR, the target's axes are restored in the mutant.
        let from_target = parameters.rate < 0.5;
        let forced = context.rng.below(self.free.len());
        self.kept.fill(0.0);
        for (place, axis) in self.axes.column_iter().enumerate() {
            if (context.rng.chance(parameters.rate) || place == forced) == from_target {
                self.kept.axpy(axis.dot(&self.step), &axis, 1.0);
            }
        }
        for (&kept, &(j, width)) in self.kept.iter().zip(&self.free) {
            let part = T::narrow(kept * width);
            point[j] = if from_target { target[j] + part } else { point[j] - part };
        }
    }
}
