use de_evaluate::{Record, Records};
use de_experiment::report::{Axis, Plot};

use super::measure;

/// Costs are drawn as they are unless the farthest is this many times as far from the best as a
/// quarter of them are.
const WIDEST_LINEAR: f64 = 50.0;

/// The plots of one journal, all on one scale of cost.
pub(super) struct Plots<'a> {
    records: &'a Records,
    best: &'a Record<'a>,
    scale: Scale,
    /// The height at which failures are drawn: beyond the worst cost.
    failures: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Log,
    /// The logarithm of the distance from the best, for costs that have none of their own.
    Gap,
}

impl<'a> Plots<'a> {
    pub(super) fn new(records: &'a Records, best: &'a Record<'a>) -> Self {
        let costs = || records.iter().map(|it| it.fitness.cost()).filter(|cost| cost.is_finite());
        let mut gaps: Vec<_> = costs().map(|cost| (cost - best.fitness.cost()).abs()).collect();
        gaps.retain(|&gap| gap > 0.0);
        gaps.sort_by(f64::total_cmp);
        let is_wide = gaps.last().is_some_and(|&most| most > WIDEST_LINEAR * gaps[gaps.len() / 4]);
        let scale = match is_wide {
            false => Scale::Linear,
            true if !records.is_maximizing() && costs().all(|cost| cost >= 0.0) => Scale::Log,
            true => Scale::Gap,
        };
        let mut plots = Self { records, best, scale, failures: 0.0 };
        let heights = || costs().map(|cost| plots.height(cost));
        let (low, high) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
        let least_positive = heights().filter(|&height| height > 0.0).fold(high, f64::min);
        plots.failures = match scale {
            Scale::Linear if records.is_maximizing() => low - 0.08 * (high - low),
            Scale::Linear => high + 0.08 * (high - low),
            Scale::Log | Scale::Gap => high * (high / least_positive).powf(0.08),
        };
        plots
    }

    pub(super) fn convergence(&self, improvements: &[Record<'_>]) -> Plot {
        let last = self.records.iter().last().map_or(1, |record| record.number) as f64;
        let is_feasible = self.best.fitness.is_feasible();
        let (title, y_axis) = if is_feasible {
            (format!("Best {} so far", measure(self.records)), self.cost_axis())
        } else {
            ("Least violation so far".to_owned(), Axis::log("violation"))
        };
        let height = |record: &Record<'_>| {
            if is_feasible {
                self.height(record.fitness.cost())
            } else {
                record.fitness.violation()
            }
        };
        let shown =
            improvements.iter().filter(|record| record.fitness.is_feasible() == is_feasible);
        let steps = shown.map(|record| (record.number as f64, height(record)));
        let mut plot = Plot::new(title, Axis::linear("evaluation").covering(0.0, last), y_axis);
        plot.steps("", steps.chain([(last, height(self.best))]));
        plot
    }

    pub(super) fn history(&self) -> Plot {
        self.scatter("Every evaluation", Axis::linear("evaluation"), |record| record.number as f64)
    }

    pub(super) fn against(&self, index: usize) -> Plot {
        let variable = &self.records.variables()[index];
        let x_axis = Axis::linear(&variable.name).covering(variable.low, variable.high);
        self.scatter(&variable.name, x_axis, |record| record.point[index])
    }

    fn scatter(&self, title: &str, x_axis: Axis, x: impl Fn(&Record<'_>) -> f64) -> Plot {
        let place = |record: &Record<'_>| {
            let cost = record.fitness.cost();
            (x(record), if cost.is_nan() { self.failures } else { self.height(cost) })
        };
        let mut plot = Plot::new(title, x_axis, self.cost_axis());
        type Kind = (&'static str, fn(&Record<'_>) -> bool);
        let has_infeasible = self.records.iter().any(|record| record.fitness.violation() > 0.0);
        let kinds: [Kind; 3] = [
            (if has_infeasible { "feasible" } else { "evaluated" }, |record| {
                record.fitness.is_feasible()
            }),
            ("failed", |record| record.fitness.is_failed()),
            ("infeasible", |record| record.fitness.violation() > 0.0),
        ];
        for (name, holds) in kinds {
            // A series that is empty keeps its colour, but stays out of the legend.
            let mut records = self.records.iter().filter(holds).peekable();
            plot.scatter(
                if records.peek().is_some() { name } else { "" },
                records.map(|it| place(&it)),
            );
        }
        plot.scatter("best", [place(self.best)]);
        plot
    }

    fn height(&self, cost: f64) -> f64 {
        if self.scale == Scale::Gap { (cost - self.best.fitness.cost()).abs() } else { cost }
    }

    fn cost_axis(&self) -> Axis {
        match self.scale {
            Scale::Linear => Axis::linear(measure(self.records)),
            Scale::Log => Axis::log(measure(self.records)),
            Scale::Gap => Axis::log(format!("distance from the best {}", measure(self.records))),
        }
    }
}
