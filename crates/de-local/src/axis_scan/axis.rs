//! The global search along one axis, by the STEP method (Swarzberg, Seront and Bersini). Every
//! other sample is a parabolic step towards a local minimum instead.

use crate::parabola::{Parabola, Sample};

/// The search aims at a goal below the best value. The gap is this share of the distance from the
/// best value to the lower quartile.
const GOAL_MARGIN: f64 = 1e-3;

pub(super) struct Axis {
    pub(super) variable: usize,
    pub(super) best: Sample,
    range: (f64, f64),
    /// Sorted by position.
    samples: Vec<Sample>,
}

impl Axis {
    pub(super) fn new(variable: usize, range: (f64, f64), start: Sample) -> Self {
        Self { variable, best: start, range, samples: vec![start] }
    }

    /// The next position to evaluate, or `None` if all have been tried. `snap` gives the nearest
    /// position that the variable can take.
    pub(super) fn next(&self, snap: &impl Fn(f64) -> f64, scratch: &mut Vec<f64>) -> Option<f64> {
        let samples = &self.samples;
        if samples[0].0 > self.range.0 {
            return Some(self.range.0);
        }
        if samples[samples.len() - 1].0 < self.range.1 {
            return Some(self.range.1);
        }
        scratch.clear();
        scratch.extend(samples.iter().map(|sample| sample.1));
        let place = (samples.len() / 4).max(1).min(samples.len() - 1);
        let quartile = scratch.select_nth_unstable_by(place, f64::total_cmp).1.min(f64::MAX);
        let goal = self.best.1 - GOAL_MARGIN * (quartile - self.best.1);
        let dip =
            if samples.len().is_multiple_of(2) { self.lowest_vertex(goal, snap) } else { None };
        dip.or_else(|| self.easiest_gap(goal, snap))
    }

    pub(super) fn record(&mut self, sample: Sample) {
        let place = self.samples.partition_point(|known| known.0 < sample.0);
        self.samples.insert(place, sample);
        if sample.1 < self.best.1 {
            self.best = sample;
        }
    }

    /// Whether the samples have only one local minimum.
    pub(super) fn is_unimodal(&self) -> bool {
        let mut rising = self.samples.windows(2).skip_while(|w| w[1].1 <= w[0].1);
        rising.all(|w| w[1].1 >= w[0].1)
    }

    /// The lowest vertex below `goal` of a parabola through three neighbours.
    fn lowest_vertex(&self, goal: f64, snap: &impl Fn(f64) -> f64) -> Option<f64> {
        let dips = self.samples.windows(3).filter(|w| w[1].1 < w[0].1 && w[1].1 < w[2].1);
        let vertices = dips.filter_map(|w| {
            let (position, value) = Parabola::through(w[0], w[1], w[2]).vertex()?;
            let position = snap(position);
            (value < goal && w.iter().all(|known| known.0 != position)).then_some((position, value))
        });
        vertices.min_by(|a, b| a.1.total_cmp(&b.1)).map(|vertex| vertex.0)
    }

    /// The middle of the interval in which a parabola needs the least curvature to reach `goal`.
    /// STEP calls that curvature the interval's difficulty.
    fn easiest_gap(&self, goal: f64, snap: &impl Fn(f64) -> f64) -> Option<f64> {
        // The root is kept above 0, so that on a constant axis the widest interval is the easiest.
        let root = |sample: Sample| (sample.1 - goal).clamp(f64::MIN_POSITIVE, f64::MAX).sqrt();
        let gaps = self.samples.windows(2).filter_map(|w| {
            let middle = snap(0.5 * w[0].0 + 0.5 * w[1].0);
            let difficulty = (root(w[0]) + root(w[1])) / (w[1].0 - w[0].0);
            (w[0].0 < middle && middle < w[1].0).then_some((middle, difficulty))
        });
        gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map(|gap| gap.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn positions(
        mut axis: Axis,
        snap: fn(f64) -> f64,
        cost: fn(f64) -> f64,
        most: usize,
    ) -> Vec<f64> {
        let next = || {
            let position = axis.next(&snap, &mut Vec::new())?;
            axis.record((position, cost(position)));
            Some(position)
        };
        std::iter::from_fn(next).take(most).collect()
    }

    #[test]
    fn the_ends_come_first_and_then_the_easiest_gap_and_a_vertex() {
        // The gap from 0 to 6 is both the wider and the lower of the first two.
        let axis = Axis::new(0, (0.0, 8.0), (6.0, 12.25));
        assert_eq!(positions(axis, |x| x, |x| (x - 2.5) * (x - 2.5), 4), [0.0, 8.0, 3.0, 2.5]);
    }

    #[test]
    fn each_whole_number_is_tried_once() {
        let axis = Axis::new(0, (-2.0, 3.0), (1.0, 1.0));
        let mut tried = positions(axis, f64::round, f64::abs, 99);
        tried.sort_by(f64::total_cmp);
        assert_eq!(tried, [-2.0, -1.0, 0.0, 2.0, 3.0]);
    }
}
