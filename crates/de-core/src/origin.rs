/// How a point was made. It stays with the point when that joins the population, so a part can
/// learn which settings succeed without keeping a list in step with the members.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Origin {
    target: u32,
    scale: f32,
    rate: f32,
    tag: u32,
    /// The violation that the fitness leaves out while it is tolerated.
    pub(crate) tolerated: f32,
}

impl Origin {
    /// The origin of a point that stands to replace the member at index `target`.
    #[inline]
    pub fn new(target: usize) -> Self {
        Self { target: target as u32, ..Self::default() }
    }

    /// Records the F and CR that made the point, in single precision.
    #[inline]
    #[must_use]
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        let Parameters { scale, rate } = parameters;
        Self { scale: scale as f32, rate: rate as f32, ..self }
    }

    /// The same origin, for a point that stands to replace another member, as in crowding.
    #[inline]
    #[must_use]
    pub fn with_target(self, target: usize) -> Self {
        Self { target: target as u32, ..self }
    }

    /// Marks the point with a number of its maker's choice, such as the index of a strategy. A
    /// [`Mutation`](crate::Mutation) sets it through [`Mutant::with_tag`](crate::Mutant::with_tag).
    #[inline]
    #[must_use]
    pub fn with_tag(self, tag: u32) -> Self {
        Self { tag, ..self }
    }

    /// The mark of the point's maker; 0 unless one was set.
    #[inline]
    pub fn tag(self) -> u32 {
        self.tag
    }

    #[inline]
    pub(crate) fn tolerating(self, tolerated: f32) -> Self {
        Self { tolerated, ..self }
    }

    /// The index of the member that the point was made for.
    #[inline]
    pub fn target(self) -> usize {
        self.target as usize
    }

    /// The recorded parameters; all 0 for a point that was not made by differentiation.
    #[inline]
    pub fn parameters(self) -> Parameters {
        Parameters { scale: self.scale.into(), rate: self.rate.into() }
    }
}

/// The settings of one trial, as a [`Control`](crate::Control) draws them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// F, the weight of a difference.
    #[doc(alias("F", "mutation factor"))]
    pub scale: f64,
    /// CR, the crossover rate.
    #[doc(alias("CR", "crossover probability"))]
    pub rate: f64,
}

impl Parameters {
    /// F and CR.
    #[inline]
    pub fn new(scale: f64, rate: f64) -> Self {
        Self { scale, rate }
    }
}
