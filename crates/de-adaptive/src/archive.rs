use de_core::{Member, Points, Real, Rng};

/// Parents that lost to their trials, kept as further donors.
#[derive(Clone, Debug)]
pub(crate) struct Archive<T> {
    points: Points<T>,
    capacity: usize,
}

impl<T: Real> Archive<T> {
    pub(crate) fn new(dimension: usize) -> Self {
        Self { points: Points::new(dimension), capacity: 0 }
    }

    #[inline(always)]
    pub(crate) fn points(&self) -> &Points<T> {
        &self.points
    }

    /// Sets the capacity, dropping the last entries if there are too many.
    pub(crate) fn resize(&mut self, capacity: usize) {
        self.capacity = capacity;
        self.points.reserve(capacity);
        self.points.truncate(capacity);
    }

    /// Adds `parent`, in place of a random entry if the archive is full.
    #[inline(always)]
    pub(crate) fn add(&mut self, parent: Member<'_, T>, rng: &mut Rng) {
        if self.points.len() < self.capacity {
            self.points.push_member(parent);
        } else if self.capacity > 0 {
            self.points.replace(rng.below(self.capacity), parent);
        }
    }
}
