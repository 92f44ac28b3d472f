//! The sentences that say how the figures were made.

use super::Results;
use crate::Verdict;
use crate::protocol::Budget;
use crate::report::Cell;

impl Results {
    pub(super) fn runs_method(&self) -> String {
        let protocol = &self.protocol;
        let budget = protocol.budget().map(|budget| match budget {
            Budget::Absolute(count) => format!("after {}", counted(count, "evaluation")),
            Budget::PerDimension(count) => format!("after {count} D evaluations"),
        });
        let generations =
            protocol.generations.map(|n| format!("after {}", counted(n, "generation")));
        let target = protocol.target.map(|target| format!("at an error of {target:e}"));
        let limits: Vec<_> = [budget, generations, target].into_iter().flatten().collect();
        let mut text = format!(
            "Each algorithm made {} on {}{}, with the same seeds, drawn from seed {}. A run ends {}.",
            counted(protocol.runs as u64, "run"),
            match self.problems.len() {
                1 => "one problem".to_owned(),
                count => format!("each of {count} problems"),
            },
            self.dimension().map_or(String::new(), |dimension| format!(" at D = {dimension}")),
            protocol.seed,
            limits.join(" or "),
        );
        if self.problems.iter().any(|problem| problem.is_generated()) {
            text += " Problems marked as generated do not use their suite's official data: \
                     their figures cannot be compared with published ones.";
        }
        text
    }

    pub(super) fn errors_method(&self) -> String {
        let mut text = "Mean ± standard deviation of the final error.".to_owned();
        let solved = self.protocol.solved_error();
        if solved > 0.0 {
            text += &format!(" Errors up to {solved:e} count as 0.");
        }
        if self.problems.iter().any(|problem| problem.optimum().is_none()) {
            text += " Where the optimum is unknown, the cost itself stands for the error.";
        }
        if let [baseline, _, ..] = &self.algorithms[..] {
            text += &format!(" Against {baseline}, + is a win, = a tie and − a loss.");
        }
        text
    }

    pub(super) fn ranking_method(&self) -> String {
        let protocol = &self.protocol;
        let mut text = format!(
            "Wins and losses are decided by the two-sided {} on the final errors, at the {} level \
             after Holm's correction over the problems, for each pair of algorithms.",
            protocol.test, protocol.level,
        );
        if self.has_too_few_runs() {
            text += " There are too few runs for this test to tell algorithms apart.";
        }
        text += " Ranks are by mean error, 1 being the best";
        if let Some(friedman) = self.friedman().filter(|_| self.problems.len() > 1) {
            let p_value = Cell::from(friedman.p_value());
            text += &format!("; Friedman's test of them gives p = {}", p_value.text());
        }
        text += ".";
        if protocol.tolerance > 0.0 {
            text += &format!(" Both see errors rounded to multiples of {:e}.", protocol.tolerance);
        }
        text
    }

    /// Whether everything is a tie, as it would be even if no two samples overlapped.
    fn has_too_few_runs(&self) -> bool {
        let runs = self.protocol.runs;
        let low: Vec<f64> = (0..runs).map(|run| run as f64).collect();
        let high: Vec<f64> = low.iter().map(|value| 2.0 * value + runs as f64).collect();
        let least = self.protocol.test.apply(&low, &high).p_value() * self.problems.len() as f64;
        least > self.protocol.level
            && self.against_baseline().concat().iter().all(|test| test.verdict() == Verdict::Tie)
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
