use de_functions::Problem;
use de_stats::RunLengths;

use super::Results;
use crate::report::{Axis, Plot};
use crate::sample::attempt;
use crate::{Error, Run, Sample};

impl Results {
    /// Each algorithm's [median curve](Sample::median_curve) on `problem`.
    pub fn convergence_plot(&self, problem: &Problem) -> Result<Plot, Error> {
        Ok(self.convergence(self.row(problem)?))
    }

    /// For each algorithm, the share of all triples of a problem, a run and a target of the ladder
    /// that are reached within a number of evaluations for each variable.
    ///
    /// Problems whose optimum is unknown take no part, nor do targets below the one at which runs
    /// end. It is `None` if that leaves nothing.
    pub fn run_length_plot(&self) -> Option<Plot> {
        let (x_axis, y_axis) =
            (Axis::log("evaluations / D"), Axis::linear("share of targets reached"));
        let mut plot = Plot::new("Run-length distribution", x_axis, y_axis.covering(0.0, 0.1));
        for (column, name) in self.algorithms.iter().enumerate() {
            plot.steps(name, self.run_length_curve(column)?);
        }
        Some(plot)
    }

    pub(super) fn convergence(&self, row: &[Sample]) -> Plot {
        let problem = row[0].problem();
        let measure = if problem.optimum().is_some() { "median error" } else { "median cost" };
        let mut plot =
            Plot::new(self.label(problem), Axis::linear("evaluations"), Axis::log(measure));
        for sample in row {
            plot.line(sample.algorithm(), sample.median_curve());
        }
        plot
    }

    /// The ladder, as far as runs go on.
    pub(super) fn pursued_targets(&self) -> &[f64] {
        let last = self.protocol.target.unwrap_or(f64::NEG_INFINITY);
        &self.ladder()[..self.ladder().partition_point(|&target| target >= last)]
    }

    fn run_length_curve(&self, column: usize) -> Option<Vec<(f64, f64)>> {
        let samples = self.rows().map(|row| &row[column]);
        let (mut hits, mut attempts, mut end) = (Vec::new(), 0, 0.0_f64);
        for sample in samples.filter(|sample| sample.problem().optimum().is_some()) {
            let attempts_of = |run| {
                self.pursued_targets()
                    .iter()
                    .map(move |&at| attempt(run, Run::hitting_time(run, at)))
            };
            let lengths = RunLengths::new(sample.runs().iter().flat_map(attempts_of)).ok()?;
            let scaled =
                |evaluations: u64| evaluations as f64 / sample.problem().dimension() as f64;
            hits.extend(lengths.successes().iter().copied().map(scaled));
            attempts += lengths.attempts();
            end = sample.runs().iter().map(|run| scaled(run.evaluations())).fold(end, f64::max);
        }
        hits.sort_unstable_by(f64::total_cmp);
        // The first evaluation for each variable says nothing of the algorithm.
        let start = end.min(1.0);
        let moments = hits.iter().copied().filter(|&moment| moment > start);
        let share = |moment| hits.partition_point(|&hit| hit <= moment) as f64 / attempts as f64;
        let moments = [start].into_iter().chain(moments).chain([end]);
        (attempts > 0).then(|| moments.map(|moment| (moment, share(moment))).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use de_core::Evolution;
    use de_operators::{Binomial, Constant, Differential, Rand1, Uniform};
    use de_selection::KnockOut;

    use super::*;
    use crate::Experiment;

    #[test]
    fn the_run_length_curve_counts_every_target_of_every_problem_with_an_optimum() {
        let countdown = |name, dimension| {
            let calls = AtomicU32::new(1);
            let cost = move |_: &[f64]| 10.0 - f64::from(calls.fetch_add(1, Ordering::Relaxed));
            Problem::from_fn(name, vec![(0.0, 1.0); dimension], cost).unwrap()
        };
        let variation = Differential::new(Rand1, Constant::new(0.5, 0.9), Binomial);
        let experiment = Experiment::new()
            .algorithm("de", Evolution::new(4, Uniform, variation, KnockOut))
            .problem(countdown("one", 1).with_optimum(&[0.0], 0.0).unwrap())
            .problem(countdown("two", 2).with_optimum(&[0.0; 2], 0.0).unwrap())
            .problem(countdown("unknown optimum", 1));
        let results = experiment.ladder([4.0, 8.0, 1.0, 20.0]).runs(1).budget(8).run().unwrap();
        let eighths = [(1.0, 3.0), (2.0, 4.0), (3.0, 5.0), (6.0, 6.0), (8.0, 6.0)];
        assert_eq!(results.run_length_curve(0).unwrap(), eighths.map(|(x, y)| (x, y / 8.0)));
    }
}
