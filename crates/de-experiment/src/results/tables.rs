//! The tables that people read.

use super::{Results, rounded_means};
use crate::report::{Cell, Table};
use crate::{Comparison, Sample, Verdict};

impl Results {
    /// The mean and deviation of each algorithm's errors on each problem, with the least mean in
    /// bold and each verdict against the first algorithm.
    pub fn error_table(&self) -> Table {
        let comparisons = self.against_baseline();
        let mut table = self.table_by_algorithm("problem");
        for (index, row) in self.rows().enumerate() {
            let means = rounded_means(row);
            let cell = |column: usize| {
                let cell = error_cell(&row[column], comparisons[column].get(index));
                let is_least = means.iter().all(|&other| means[column] <= other);
                if is_least && row.len() > 1 { cell.strong() } else { cell }
            };
            let label = Cell::from(self.label(row[0].problem()));
            table.row([label].into_iter().chain((0..row.len()).map(cell)));
        }
        table
    }

    /// Each algorithm's mean rank, and its wins, ties and losses against the first. Best first.
    pub fn ranking_table(&self) -> Table {
        let ranks = self.friedman().map_or(vec![1.0], |friedman| friedman.mean_ranks().to_vec());
        let mut order: Vec<usize> = (0..ranks.len()).collect();
        order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        let wins = format!("wins against {}", self.algorithms[0]);
        let mut table = Table::new(["algorithm", "mean rank", &wins, "ties", "losses"]);
        for column in order {
            let rank = Cell::number(ranks[column], format!("{:.2}", ranks[column]));
            let score = (column > 0).then(|| self.score(column, 0).map(Cell::from));
            let name = Cell::from(&self.algorithms[column]);
            table.row([name, rank].into_iter().chain(score.into_iter().flatten()));
        }
        table
    }

    /// The wins, ties and losses of every algorithm against every other.
    pub(super) fn pairwise_table(&self) -> Table {
        let mut table = self.table_by_algorithm("");
        for (algorithm, name) in self.algorithms.iter().enumerate() {
            let cell = |baseline: usize| {
                let [wins, ties, losses] = self.score(algorithm, baseline);
                let cell = Cell::number(wins as f64, format!("{wins} / {ties} / {losses}"));
                match wins.cmp(&losses) as i8 {
                    _ if baseline == algorithm => Cell::default(),
                    1 => cell.good(),
                    -1 => cell.bad(),
                    _ => cell,
                }
            };
            table.row([Cell::from(name)].into_iter().chain((0..self.algorithms.len()).map(cell)));
        }
        table
    }

    /// Successes and expected running times, on the problems that any run solved.
    pub(super) fn success_table(&self) -> Option<Table> {
        let cell = |sample: &Sample| {
            let lengths = sample.run_lengths();
            let (time, solved) = (lengths.expected_running_time(), lengths.successes().len());
            let share = format!("{solved}/{}", lengths.attempts());
            match solved {
                0 => Cell::number(time, format!("({share})")).muted(),
                _ => Cell::number(time, format!("{time:.0} ({share})")),
            }
        };
        let is_solved = |sample: &Sample| sample.runs().iter().any(|run| run.solved_at().is_some());
        let mut table = self.table_by_algorithm("problem");
        for row in self.rows().filter(|row| row.iter().any(is_solved)) {
            let label = Cell::from(self.label(row[0].problem()));
            table.row([label].into_iter().chain(row.iter().map(cell)));
        }
        self.samples.iter().any(is_solved).then_some(table)
    }

    fn table_by_algorithm(&self, corner: &str) -> Table {
        Table::new([corner].into_iter().chain(self.algorithms.iter().map(String::as_str)))
    }

    fn score(&self, algorithm: usize, baseline: usize) -> [usize; 3] {
        let comparisons = self.compare_columns(algorithm, baseline);
        [Verdict::Win, Verdict::Tie, Verdict::Loss]
            .map(|verdict| comparisons.iter().filter(|test| test.verdict() == verdict).count())
    }
}

fn error_cell(sample: &Sample, comparison: Option<&Comparison>) -> Cell {
    let (mean, shown) = match sample.summary() {
        Some(errors) if errors.min() == 0.0 && errors.max() == 0.0 => (0.0, "0".to_owned()),
        Some(errors) if errors.count() == 1 => (errors.mean(), format!("{:.2e}", errors.mean())),
        Some(errors) => {
            (errors.mean(), format!("{:.2e} ± {:.1e}", errors.mean(), errors.deviation()))
        }
        None => {
            let mean = crate::sample::mean(&sample.errors());
            (mean, mean.to_string())
        }
    };
    match comparison.map(Comparison::verdict) {
        None => Cell::number(mean, shown),
        Some(Verdict::Win) => Cell::number(mean, shown + " +").good(),
        Some(Verdict::Tie) => Cell::number(mean, shown + " ="),
        Some(Verdict::Loss) => Cell::number(mean, shown + " −").bad(),
    }
}
