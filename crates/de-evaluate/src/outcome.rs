use de_core::Fitness;

/// What became of one evaluation. Make it `from` a cost or a [`Fitness`], or as a failure.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// `None` if the evaluation was abandoned.
    fitness: Option<Fitness>,
    note: String,
}

impl Outcome {
    /// An evaluation that gave no cost. It is counted and journalled, and the search goes on.
    pub fn failed(reason: impl Into<String>) -> Self {
        Self::from(Fitness::FAILED).with_note(reason)
    }

    /// An evaluation that was stopped before its end. It is neither counted nor journalled, and
    /// the search ends as cancelled.
    pub fn abandoned() -> Self {
        Self { fitness: None, note: String::new() }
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

    pub(crate) fn add_violation(&mut self, violation: f64) {
        let add = |old: Fitness| Fitness::constrained(old.cost(), old.violation() + violation);
        self.fitness = self.fitness.map(add);
    }
}

impl From<Fitness> for Outcome {
    fn from(fitness: Fitness) -> Self {
        Self { fitness: Some(fitness), note: String::new() }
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
