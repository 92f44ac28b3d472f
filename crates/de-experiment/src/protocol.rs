use std::ops::RangeInclusive;

use de_core::{Algorithm, Bounds, Engine, EngineBuilder, Error, Rng, check};
use de_functions::Problem;

use crate::Test;

const MOST_RUNS: usize = 1_000_000;
const MOST_CHECKPOINTS: usize = 100_000;
const DEFAULT_BUDGET: Budget = Budget::PerDimension(10_000);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Budget {
    Absolute(u64),
    PerDimension(u64),
}

/// How every algorithm of an experiment is run, recorded and judged.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Protocol {
    pub(crate) runs: usize,
    pub(crate) seed: u64,
    pub(crate) budget: Option<Budget>,
    pub(crate) generations: Option<u64>,
    pub(crate) target: Option<f64>,
    pub(crate) checkpoints: usize,
    /// Descending.
    pub(crate) ladder: Vec<f64>,
    pub(crate) tolerance: f64,
    pub(crate) test: Test,
    pub(crate) level: f64,
}

impl Default for Protocol {
    fn default() -> Self {
        // Parsing gives the same targets on every platform, with the decades exact.
        let fifths = [
            "1",
            "0.630957344480193",
            "0.398107170553497",
            "0.251188643150958",
            "0.158489319246111",
        ];
        let rung = |rung: usize| format!("{}e{}", fifths[rung % 5], 2 - rung as i32 / 5);
        Self {
            runs: 25,
            seed: 1,
            budget: None,
            generations: None,
            target: None,
            checkpoints: 100,
            ladder: (0..=50).flat_map(|index| rung(index).parse()).collect(),
            tolerance: 1e-8,
            test: Test::default(),
            level: 0.05,
        }
    }
}

impl Protocol {
    pub(crate) fn check(&self) -> Result<(), Error> {
        check_count("runs", self.runs, MOST_RUNS)?;
        check_count("checkpoints", self.checkpoints, MOST_CHECKPOINTS)?;
        if let Some(Budget::Absolute(count) | Budget::PerDimension(count)) = self.budget {
            check::at_least("budget", count, 1)?;
        }
        self.generations.map_or(Ok(()), |count| check::at_least("generations", count, 1))?;
        let finite = |name, &value: &f64| check::that(value.is_finite(), name, value, "finite");
        self.target.iter().try_for_each(|target| finite("target", target))?;
        self.ladder.iter().try_for_each(|target| finite("a target of the ladder", target))?;
        check::at_least("the length of the ladder", self.ladder.len(), 1)?;
        check::non_negative("tolerance", self.tolerance)?;
        let level = self.level;
        check::that(level > 0.0 && level < 1.0, "significance_level", level, "between 0 and 1")
    }

    /// `None` if only generations are limited.
    pub(crate) fn budget(&self) -> Option<Budget> {
        self.budget.or(self.generations.is_none().then_some(DEFAULT_BUDGET))
    }

    pub(crate) fn evaluations(&self, problem: &Problem) -> Option<u64> {
        self.budget().map(|budget| match budget {
            Budget::Absolute(count) => count,
            Budget::PerDimension(count) => count.saturating_mul(problem.dimension() as u64),
        })
    }

    /// The error at which a run on `problem` is a success, if that can be said.
    pub(crate) fn goal(&self, problem: &Problem) -> Option<f64> {
        self.target.or(problem.optimum().map(|_| self.tolerance))
    }

    /// The errors that count as 0. Runs stop at the target, so how far they overshoot it is chance.
    /// Without a known optimum there are none: 0 is then a cost like any other.
    pub(crate) fn solved_errors(&self, problem: &Problem) -> Option<RangeInclusive<f64>> {
        problem.optimum().map(|_| -self.tolerance..=self.solved_error())
    }

    pub(crate) fn solved_error(&self) -> f64 {
        self.target.map_or(self.tolerance, |target| target.max(self.tolerance))
    }

    /// The seeds of the runs on `problem`. They depend on nothing else in the experiment, so that
    /// adding an algorithm, a problem or more runs changes no other run.
    pub(crate) fn seeds(&self, problem: &Problem) -> Vec<u64> {
        let mix = |seed, byte| Rng::new(seed).word() ^ u64::from(byte);
        let mut rng = Rng::new(problem.name().bytes().fold(self.seed, mix));
        // Spreadsheets keep 15 digits.
        (0..self.runs).map(|_| rng.word() >> 16).collect()
    }

    pub(crate) fn start<'a>(
        &self,
        mut engine: EngineBuilder<'a>,
        algorithm: &dyn Algorithm,
        problem: &Problem,
    ) -> Result<Engine<'a>, Error> {
        if let Some(evaluations) = self.evaluations(problem) {
            engine = engine.budget(evaluations);
        }
        if let Some(generations) = self.generations {
            engine = engine.generations(generations);
        }
        if let Some(target) = self.target {
            engine = engine.target(target);
        }
        let bounds = Bounds::new(problem.initial_range())?;
        engine.start(if problem.is_bounded() { bounds } else { bounds.open() }, algorithm)
    }
}

pub(crate) fn check_count(name: &'static str, count: usize, most: usize) -> Result<(), Error> {
    check::that((1..=most).contains(&count), name, count, format_args!("from 1 to {most}"))
}
