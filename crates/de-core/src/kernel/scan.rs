use super::{Kernel, Lanes};
use crate::{Escape, Real};

/// Appends the coordinates of `point` that lie outside the box to `escapes`, in order.
pub(crate) struct Scan<'a, T> {
    pub(crate) point: &'a [T],
    pub(crate) target: &'a [T],
    pub(crate) low: &'a [T],
    pub(crate) high: &'a [T],
    pub(crate) escapes: &'a mut Vec<Escape>,
}

impl<T: Real> Kernel<T> for Scan<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, lanes: impl Lanes<T>) {
        // A mask of 64 coordinates leaves one unpredictable branch where there would be 16.
        let (blocks, rest) = self.point.as_chunks::<64>();
        let ends = self.low.as_chunks::<64>().0.iter().zip(self.high.as_chunks::<64>().0);
        for (block, (point, (low, high))) in blocks.iter().zip(ends).enumerate() {
            self.list(64 * block, outside(lanes, point, low, high));
        }
        let first = 64 * blocks.len();
        self.list(first, outside(lanes, rest, &self.low[first..], &self.high[first..]));
    }
}

impl<T: Real> Scan<'_, T> {
    /// Lists the variable `first + k` for each bit k of `mask`.
    #[inline(always)]
    fn list(&mut self, first: usize, mut mask: u64) {
        while mask != 0 {
            let variable = first + mask.trailing_zeros() as usize;
            mask &= mask - 1;
            self.escapes.push(Escape {
                variable,
                value: self.point[variable].widen(),
                target: self.target[variable].widen(),
                low: self.low[variable].widen(),
                high: self.high[variable].widen(),
            });
        }
    }
}

/// A bit for each of up to 64 coordinates, set if it is not within its bounds.
#[inline(always)]
fn outside<T: Real>(lanes: impl Lanes<T>, point: &[T], low: &[T], high: &[T]) -> u64 {
    let mut mask = 0;
    let ends = low.as_chunks::<4>().0.iter().zip(high.as_chunks::<4>().0);
    for (chunk, (&value, (&low, &high))) in point.as_chunks().0.iter().zip(ends).enumerate() {
        let four = lanes.outside(lanes.load(value), lanes.load(low), lanes.load(high));
        mask |= u64::from(lanes.bits(four)) << (4 * chunk);
    }
    for j in point.len() / 4 * 4..point.len() {
        mask |= u64::from(!((low[j] <= point[j]) & (point[j] <= high[j]))) << j;
    }
    mask
}
