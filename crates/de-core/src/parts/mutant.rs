use crate::Real;

/// A mutant as a formula, `base + w₁ (a₁ - b₁) + w₂ (a₂ - b₂)`, with up to two differences.
///
/// It is not computed until a crossover reads it, so that differentiation, recombination and the
/// check of the bounds take one pass over the rows. A mutation of any other form computes its
/// mutant into a buffer of its own and returns that as the base.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "donor vector")]
pub struct Mutant<'a, T = f64> {
    pub(crate) base: &'a [T],
    pub(crate) first: Option<Difference<'a, T>>,
    pub(crate) second: Option<Difference<'a, T>>,
    tag: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Difference<'a, T> {
    pub(crate) weight: T,
    pub(crate) plus: &'a [T],
    pub(crate) minus: &'a [T],
}

/// A weight and the two points whose difference it scales.
type Term<'a, T> = (f64, &'a [T], &'a [T]);

impl<'a, T: Real> Difference<'a, T> {
    #[inline(always)]
    fn of((weight, plus, minus): Term<'a, T>) -> Option<Self> {
        Some(Self { weight: T::narrow(weight), plus, minus })
    }
}

impl<'a, T: Real> Mutant<'a, T> {
    /// A mutant that is already computed.
    #[inline(always)]
    pub fn computed(point: &'a [T]) -> Self {
        Self { base: point, first: None, second: None, tag: 0 }
    }

    /// `base + w (a - b)`, for the difference `(w, a, b)`.
    #[inline(always)]
    pub fn one_difference(base: &'a [T], difference: (f64, &'a [T], &'a [T])) -> Self {
        Self { base, first: Difference::of(difference), second: None, tag: 0 }
    }

    /// `base + w₁ (a₁ - b₁) + w₂ (a₂ - b₂)`, for the differences `(w, a, b)`.
    #[inline(always)]
    pub fn two_differences(
        base: &'a [T],
        first: (f64, &'a [T], &'a [T]),
        second: (f64, &'a [T], &'a [T]),
    ) -> Self {
        Self { base, first: Difference::of(first), second: Difference::of(second), tag: 0 }
    }

    /// Has the trial that is made from this mutant carry `tag` in its [`Origin`](crate::Origin).
    /// If a repair rebuilds some coordinates from other mutants, the tag of the first stays.
    #[inline(always)]
    #[must_use]
    pub fn with_tag(self, tag: u32) -> Self {
        Self { tag, ..self }
    }

    /// The mark of the mutant's maker; 0 unless one was set.
    #[inline(always)]
    pub fn tag(&self) -> u32 {
        self.tag
    }

    /// The point to which the differences are added.
    #[inline]
    pub fn base(&self) -> &'a [T] {
        self.base
    }

    /// One coordinate.
    #[inline(always)]
    pub fn at(&self, variable: usize) -> T {
        let mut value = self.base[variable];
        if let Some(Difference { weight, plus, minus }) = self.first {
            value = value + weight * (plus[variable] - minus[variable]);
        }
        if let Some(Difference { weight, plus, minus }) = self.second {
            value = value + weight * (plus[variable] - minus[variable]);
        }
        value
    }

    /// Computes every coordinate into `point`.
    #[inline(always)]
    pub fn write(&self, point: &mut [T]) {
        point.copy_from_slice(self.base);
        for Difference { weight, plus, minus } in [self.first, self.second].into_iter().flatten() {
            for (value, (&plus, &minus)) in point.iter_mut().zip(plus.iter().zip(minus)) {
                *value = *value + weight * (plus - minus);
            }
        }
    }
}
