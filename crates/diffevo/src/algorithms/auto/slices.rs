//! A large batch, sent out a slice at a time. As the first slices come back, other tasks can
//! propose. Their points keep the workers busy while the last slice is evaluated.

use de_core::{Points, Real};

pub(super) struct Slices<T> {
    whole: Points<T>,
    sent: usize,
}

impl<T: Real> Slices<T> {
    pub(super) fn new(whole: Points<T>) -> Self {
        Self { whole, sent: 0 }
    }

    pub(super) fn unsent(&self) -> u64 {
        (self.whole.len() - self.sent) as u64
    }

    /// Puts up to `count` more points in `batch`.
    pub(super) fn send(&mut self, count: usize, batch: &mut Points<T>) {
        let end = self.whole.len().min(self.sent + count);
        (self.sent..end).for_each(|index| batch.push_member(self.whole.member(index)));
        self.sent = end;
    }
}
