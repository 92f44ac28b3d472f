//! Running averages of a population's recent points. Under noise, an average is nearer to the
//! minimum than any one member.

use de_core::{Points, Real};

/// A *stretch* is a run of consecutive batches. When there are this many, the older half is
/// forgotten.
const MOST_STRETCHES: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Trail {
    /// The mean of the better points of each stretch of batches, and its number of points.
    stretches: Vec<(Vec<f64>, u64)>,
    total: u64,
}

impl Trail {
    pub(super) fn record<T: Real>(&mut self, batch: &Points<T>) {
        let (mut better, count) = (Vec::new(), batch.len() as u64);
        batch.rank(batch.len().div_ceil(2), &mut better);
        let mut mean = vec![0.0; batch.dimension()];
        for (seen, &index) in better.iter().enumerate() {
            blend(
                &mut mean,
                batch.point(index).iter().map(|it| it.widen()),
                1.0 / (seen + 1) as f64,
            );
        }
        self.total += count;
        match self.stretches.last_mut() {
            Some(last) if last.1 < self.total / 100 => {
                last.1 += count;
                blend(&mut last.0, mean.into_iter(), count as f64 / last.1 as f64);
            }
            _ => self.stretches.push((mean, count)),
        }
        if self.stretches.len() == MOST_STRETCHES {
            self.stretches.drain(..MOST_STRETCHES / 2);
        }
    }

    /// Replaces the trail by a search's own `estimate`, which rests on `count` points.
    pub(super) fn jump_to<T: Real>(&mut self, estimate: &[T], count: u64) {
        let estimate = estimate.iter().map(|it| it.widen()).collect();
        *self = Self { stretches: vec![(estimate, count)], total: count };
    }

    /// The average over the latest `share` of the points, and their number.
    pub(super) fn average(&self, share: f64) -> Option<(Vec<f64>, u64)> {
        let mut stretches = self.stretches.iter().rev();
        let (mut average, mut count) = stretches.next()?.clone();
        for (mean, more) in stretches {
            if count as f64 >= share * self.total as f64 {
                break;
            }
            count += more;
            blend(&mut average, mean.iter().copied(), *more as f64 / count as f64);
        }
        Some((average, count))
    }
}

fn blend(mean: &mut [f64], point: impl Iterator<Item = f64>, weight: f64) {
    mean.iter_mut().zip(point).for_each(|(mean, entry)| *mean += weight * (entry - *mean));
}
