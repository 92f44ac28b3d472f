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
    fn run(self, lanes: impl Lanes<T>) {
        // A mask of 64 coordinates leaves one unpredictable branch where there would be 16.
        let blocks = self.point.chunks(64).zip(self.low.chunks(64).zip(self.high.chunks(64)));
        for (block, (point, (low, high))) in blocks.enumerate() {
            let mut outside = 0u64;
            let ends = low.as_chunks::<4>().0.iter().zip(high.as_chunks::<4>().0);
            for (chunk, (&value, (&low, &high))) in point.as_chunks().0.iter().zip(ends).enumerate()
            {
                let mask = lanes.outside(lanes.load(value), lanes.load(low), lanes.load(high));
                outside |= u64::from(lanes.bits(mask)) << (4 * chunk);
            }
            for j in point.len() / 4 * 4..point.len() {
                outside |= u64::from(!((low[j] <= point[j]) & (point[j] <= high[j]))) << j;
            }
            while outside != 0 {
                let j = outside.trailing_zeros() as usize;
                outside &= outside - 1;
                let variable = 64 * block + j;
                self.escapes.push(Escape {
                    variable,
                    value: point[j].widen(),
                    target: self.target[variable].widen(),
                    low: low[j].widen(),
                    high: high[j].widen(),
                });
            }
        }
    }
}
