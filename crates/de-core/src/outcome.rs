use crate::{Constraint, Fitness};

/// What became of one evaluation. Make it `from` a cost or a [`Fitness`], as a failure, or
/// with the values of constraints.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// `None` if the evaluation was abandoned.
    fitness: Option<Fitness>,
    values: Vec<f64>,
    note: String,
}

impl Outcome {
    /// A cost with the signed value of each constraint. The values count even if the cost is NaN.
    ///
    /// [`fitness`](Self::fitness) takes each for an inequality. A search that has declared its
    /// constraints judges them by that declaration.
    pub fn constrained(cost: f64, values: impl Into<Vec<f64>>) -> Self {
        let values = values.into();
        let violation =
            Constraint::violation(&vec![Constraint::inequality(); values.len()], &values);
        Self { values, ..Fitness::constrained(cost, violation).into() }
    }

    /// An evaluation that gave no cost. It is counted and journalled, and the search goes on.
    pub fn failed(reason: impl Into<String>) -> Self {
        Self::from(Fitness::FAILED).with_note(reason)
    }

    /// An evaluation that was stopped before its end. It is neither counted nor journalled, and
    /// the search ends as cancelled.
    pub fn abandoned() -> Self {
        Self { fitness: None, values: Vec::new(), note: String::new() }
    }

    /// Adds a remark. The journal keeps its first line, up to 300 characters.
    #[must_use]
    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// The cost and the violation, unless the evaluation was abandoned.
    pub fn fitness(&self) -> Option<Fitness> {
        self.fitness
    }

    /// The remark or the reason of the failure; empty if there is none.
    pub fn note(&self) -> &str {
        &self.note
    }

    /// The signed values of the constraints; empty if none were given.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Replaces the cost and the violation, and keeps the values and the note.
    #[must_use]
    pub fn with_fitness(self, fitness: Fitness) -> Self {
        Self { fitness: Some(fitness), ..self }
    }
}

impl From<Fitness> for Outcome {
    fn from(fitness: Fitness) -> Self {
        Self { fitness: Some(fitness), values: Vec::new(), note: String::new() }
    }
}

impl From<f64> for Outcome {
    fn from(cost: f64) -> Self {
        Fitness::from(cost).into()
    }
}

impl From<f32> for Outcome {
    fn from(cost: f32) -> Self {
        Fitness::from(cost).into()
    }
}
