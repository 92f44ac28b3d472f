/// The course of a run's least error, in memory that does not grow with its length.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    pub(crate) evaluations: u64,
    pub(crate) best: f64,
    first: f64,
    /// The least error after each multiple of `stride` evaluations.
    checkpoints: Vec<f64>,
    most_checkpoints: usize,
    stride: u64,
    next_checkpoint: u64,
    /// Descending.
    targets: Vec<f64>,
    /// The evaluation that first reached each target, as far as they are reached.
    hits: Vec<u64>,
}

impl Trace {
    pub(crate) fn new(budget: Option<u64>, most_checkpoints: usize, mut targets: Vec<f64>) -> Self {
        targets.sort_unstable_by(|a, b| b.total_cmp(a));
        let stride = budget.map_or(1, |budget| budget.div_ceil(most_checkpoints as u64));
        Self {
            evaluations: 0,
            best: f64::INFINITY,
            first: f64::INFINITY,
            checkpoints: Vec::new(),
            most_checkpoints,
            stride,
            next_checkpoint: stride,
            targets,
            hits: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, error: f64) {
        self.evaluations += 1;
        if error < self.best {
            self.improve(error);
        }
        if self.evaluations == self.next_checkpoint {
            self.pass_checkpoint();
        }
    }

    /// The evaluation that first reached `target`, if that is one of the targets and was reached.
    pub(crate) fn hit(&self, target: f64) -> Option<u64> {
        self.hits.get(self.targets.iter().position(|&known| known == target)?).copied()
    }

    /// The least error at the last recorded moment that is not later than `evaluations`.
    pub(crate) fn best_at(&self, evaluations: u64) -> f64 {
        match evaluations / self.stride {
            _ if evaluations == 0 => f64::INFINITY,
            _ if evaluations >= self.evaluations => self.best,
            0 => self.first,
            passed => self.checkpoints[passed as usize - 1],
        }
    }

    /// The recorded moments: the first evaluation, the checkpoints and the last evaluation.
    pub(crate) fn moments(&self) -> impl Iterator<Item = u64> + '_ {
        let checkpoints = (1..=self.checkpoints.len() as u64).map(|passed| passed * self.stride);
        let early = (self.stride > 1).then_some(1).into_iter().chain(checkpoints);
        early.filter(|&moment| moment < self.evaluations).chain([self.evaluations])
    }

    #[cold]
    fn improve(&mut self, error: f64) {
        self.best = error;
        if self.evaluations == 1 {
            self.first = error;
        }
        while self.targets.get(self.hits.len()).is_some_and(|&target| error <= target) {
            self.hits.push(self.evaluations);
        }
    }

    #[cold]
    fn pass_checkpoint(&mut self) {
        self.checkpoints.push(self.best);
        // Only a run without a budget gets here. A doubled stride keeps its checkpoints among
        // those of every shorter run.
        if self.checkpoints.len() > self.most_checkpoints {
            self.checkpoints = self.checkpoints.iter().skip(1).step_by(2).copied().collect();
            self.stride *= 2;
        }
        self.next_checkpoint = self.stride.saturating_mul(self.checkpoints.len() as u64 + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(trace: &Trace) -> Vec<(u64, f64)> {
        trace.moments().map(|moment| (moment, trace.best_at(moment))).collect()
    }

    #[test]
    fn hits_are_exact_and_checkpoints_hold_the_least_error_so_far() {
        let mut trace = Trace::new(Some(8), 3, vec![1.0, 5.0, 0.0, 4.0]);
        for error in [9.0, f64::NAN, 7.0, 4.0, 6.0, 8.0, 1.0, 3.0] {
            trace.record(error);
        }
        assert_eq!(curve(&trace), [(1, 9.0), (3, 7.0), (6, 4.0), (8, 1.0)]);
        assert_eq!([5.0, 4.0, 1.0, 0.0].map(|at| trace.hit(at)), [Some(4), Some(4), Some(7), None]);
    }

    #[test]
    fn a_run_without_a_budget_thins_its_checkpoints() {
        for most in [1, 7, 10] {
            let mut trace = Trace::new(None, most, Vec::new());
            for evaluation in 1..=5000 {
                trace.record(-f64::from(evaluation));
                assert!(trace.checkpoints.len() <= most);
            }
            assert!(trace.checkpoints.len() >= most.div_ceil(2));
            assert!(curve(&trace).iter().all(|&(moment, best)| best == -(moment as f64)));
        }
    }
}
