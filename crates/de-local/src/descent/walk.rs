//! The iterations of one descent: measure the slopes, then search along a line.

use de_core::{Fitness, Milestone, Points, Proposal, Real};

use super::line::Line;
use super::metric::{Metric, dot};
use super::site::Site;
use crate::batch_limit;
use crate::parabola::Parabola;

/// The first differences, and those that follow if they lead nowhere, as shares of the box.
const FIRST_DIFFERENCE: f64 = 0.05;
const SECOND_DIFFERENCE: f64 = 1e-4;
/// Later ones, as shares of the distance left: at first, and at the most.
const FINEST: f64 = 1e-3;
const COARSEST: f64 = 0.1;
/// A descent gives up when its rival is this many iterations ahead at the present pace.
const PATIENCE: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// One difference along each column.
    Slopes,
    /// Two along each, which also give its curvature.
    Survey,
    Line([f64; 2]),
    Finished(&'static str),
}

#[derive(Debug)]
pub(super) struct Walk<T> {
    site: Site<T>,
    metric: Metric,
    phase: Phase,
    /// The signed length of each difference of this phase so far, and the height at its end.
    offsets: Vec<f64>,
    heights: Vec<f64>,
    slopes: Vec<f64>,
    /// The last step, along the columns, if the metric can learn from it.
    step: Vec<f64>,
    can_learn: bool,
    change: Vec<f64>,
    direction: Vec<f64>,
    line: Line,
    to_bound: f64,
    /// The best step of the line search, and its point.
    found: (f64, Fitness, Vec<T>),
    /// The last gain, whose root is about the distance left along the columns. None at first.
    gain: Option<f64>,
    /// The gain of an iteration, with earlier ones fading.
    pace: f64,
    /// The length of a difference, as a share of the distance left.
    fineness: f64,
    failures: u32,
    rival: Fitness,
}

impl<T: Real> Walk<T> {
    pub(super) fn new(site: Site<T>, rival: Fitness) -> Self {
        let zeros = vec![0.0; site.widths.len()];
        let mut walk = Self {
            metric: Metric::new(&site.widths),
            site,
            phase: Phase::Survey,
            offsets: Vec::new(),
            heights: Vec::new(),
            slopes: zeros.clone(),
            step: zeros.clone(),
            can_learn: false,
            change: zeros.clone(),
            direction: zeros,
            line: Line::default(),
            to_bound: 0.0,
            found: (0.0, Fitness::FAILED, Vec::new()),
            gain: None,
            pace: 0.0,
            fineness: FINEST,
            failures: 0,
            rival,
        };
        walk.pin_variables();
        walk
    }

    pub(super) fn propose(&mut self, batch: &mut Points<T>) -> Proposal {
        match self.phase {
            Phase::Slopes | Phase::Survey => self.propose_differences(batch),
            Phase::Line(steps) => {
                steps.iter().for_each(|&step| self.site.push(step, &self.direction, batch))
            }
            Phase::Finished(why) => return Proposal::Finished(why),
        }
        Proposal::Evaluate
    }

    pub(super) fn accept(&mut self, batch: &Points<T>) -> Milestone {
        if let Phase::Line(steps) = self.phase {
            self.read_line(steps, batch);
        } else {
            self.heights.extend(batch.fitness().iter().map(|&outcome| self.site.height(outcome)));
            if self.columns_measured() < self.slopes.len() {
                return Milestone::None;
            }
            if self.phase == Phase::Survey {
                self.read_survey()
            } else {
                self.read_slopes()
            }
            self.offsets.clear();
            self.heights.clear();
            self.start_line();
        }
        if matches!(self.phase, Phase::Line(_)) { Milestone::None } else { Milestone::Generation }
    }

    fn columns_measured(&self) -> usize {
        self.offsets.len() / if self.phase == Phase::Survey { 2 } else { 1 }
    }

    /// The length of a difference along a column of curvature 1, kept clear of rounding errors.
    fn difference_length(&self) -> f64 {
        let (share, margin) = match (self.phase, self.failures) {
            (Phase::Survey, 0) => (COARSEST, 16.0),
            (Phase::Survey, _) => (1.0, 16.0),
            _ => (self.fineness, 2.0),
        };
        match self.gain {
            Some(gain) => (share * gain.sqrt()).max(margin * self.site.noise().sqrt()),
            None if self.failures == 0 => FIRST_DIFFERENCE,
            None => SECOND_DIFFERENCE,
        }
    }

    fn propose_differences(&mut self, batch: &mut Points<T>) {
        let (survey, length) = (self.phase == Phase::Survey, self.difference_length());
        let columns = self.columns_measured()..self.slopes.len();
        for index in columns.take(batch_limit(batch.dimension())) {
            let column = self.metric.column(index);
            let (back, forth) = self.site.room(column);
            let length =
                length.max(64.0 * self.site.resolution(column)).min(0.25 * self.site.span(column));
            let roomier = if forth >= length.min(back) { forth } else { -back };
            let offsets = if !survey {
                &[length.min(roomier.abs()).copysign(roomier)][..]
            } else if back.min(forth) >= length {
                &[length, -length]
            } else {
                let roomier = if forth >= back { forth } else { -back };
                let offset = length.min(0.5 * roomier.abs()).copysign(roomier);
                &[offset, 2.0 * offset]
            };
            for &offset in offsets {
                self.site.push(offset, column, batch);
                self.offsets.push(offset);
            }
        }
    }

    fn read_slopes(&mut self) {
        let value = self.site.value();
        for (index, (&offset, &height)) in self.offsets.iter().zip(&self.heights).enumerate() {
            // The curvature is about 1, and accounts for half the offset.
            let slope = (height - value) / offset - 0.5 * offset;
            self.can_learn &= slope.is_finite();
            let slope = if slope.is_finite() { slope } else { 0.0 };
            self.change[index] = slope - self.slopes[index];
            self.slopes[index] = slope;
        }
        if std::mem::take(&mut self.can_learn) {
            self.metric.update(&self.step, &self.change, &mut self.slopes);
        }
    }

    /// Scales each column to a curvature of 1, but no further than its step could cross the box.
    fn read_survey(&mut self) {
        let centre = (0.0, self.site.value());
        for index in 0..self.slopes.len() {
            let [one, other] =
                [2 * index, 2 * index + 1].map(|k| (self.offsets[k], self.heights[k]));
            let Parabola { mut slope, mut curvature, .. } = Parabola::through(one, centre, other);
            if !(slope.is_finite() && curvature.is_finite()) {
                // Beside a wall, only a way down that leads away from it counts.
                let lower = if one.1 < other.1 { one } else { other };
                slope = if lower.1 < centre.1 && lower.1.is_finite() {
                    (lower.1 - centre.1) / lower.0
                } else {
                    0.0
                };
                curvature = 0.0;
            }
            let least = slope.abs() / self.site.span(self.metric.column(index));
            let stretch = 1.0 / curvature.abs().max(least).sqrt();
            let stretch = if stretch.is_normal() { stretch } else { 1.0 };
            self.metric.stretch(index, stretch);
            self.slopes[index] = slope * stretch;
        }
        self.can_learn = false;
    }

    fn start_line(&mut self) {
        for (index, (step, &slope)) in self.step.iter_mut().zip(&self.slopes).enumerate() {
            let is_held = self.metric.pin_of(index).is_some() && {
                let (back, forth) = self.site.room(self.metric.column(index));
                if slope > 0.0 { back <= 0.0 } else { forth <= 0.0 }
            };
            *step = if is_held { 0.0 } else { -slope };
        }
        self.metric.combine(&self.step, &mut self.direction);
        let fall = dot(&self.step, &self.step);
        if !(fall > self.site.noise()
            && fall.is_finite()
            && self.site.resolution(&self.direction) < 1.0)
        {
            return self.fail();
        }
        // A hair beyond the bound, so that rounding cannot leave the point just short of it.
        self.to_bound = self.site.room(&self.direction).1 * (1.0 + 1e-9);
        let longest = self.site.span(&self.direction);
        self.found.1 = self.site.fitness;
        self.found.0 = 0.0;
        self.phase = Phase::Line(self.line.start(self.site.value(), -fall, longest, self.to_bound));
    }

    fn read_line(&mut self, steps: [f64; 2], batch: &Points<T>) {
        for (step, trial) in steps.into_iter().zip(batch.iter()) {
            self.line.record((step, self.site.height(trial.fitness)));
            let reaches_bound = step == self.to_bound && trial.fitness == self.found.1;
            if trial.fitness < self.found.1 || reaches_bound {
                (self.found.0, self.found.1) = (step, trial.fitness);
                trial.point.clone_into(&mut self.found.2);
            }
        }
        match self.line.next() {
            Some(steps) => self.phase = Phase::Line(steps),
            None if self.found.0 > 0.0 => self.take_step(),
            None => self.fail(),
        }
    }

    fn take_step(&mut self) {
        let (length, fitness) = (self.found.0, self.found.1);
        let (before, noise) = (self.site.fitness, self.site.noise());
        self.site.move_to(&self.found.2, fitness);
        self.step.iter_mut().for_each(|step| *step *= length);
        let newly_pinned = self.pin_variables();
        self.can_learn = !newly_pinned && length < self.to_bound;
        let gain = fitness.gain_over(before);
        self.phase = Phase::Slopes;
        if fitness.is_feasible() != before.is_feasible() {
            self.forget();
        } else if newly_pinned {
            self.gain = Some(gain.max(self.gain.unwrap_or(0.0)));
        } else if gain <= 4.0 * noise {
            self.fail();
        } else {
            self.gain = Some(gain);
            self.failures = 0;
            self.pace = gain.max(0.5 * self.pace);
            if self.rival.gain_over(fitness) > PATIENCE * self.pace {
                self.phase = Phase::Finished("the descent cannot catch up with its rival");
            }
        }
    }

    /// Goes back to the axes of the box, with nothing known of the cost's scale.
    fn forget(&mut self) {
        (self.metric, self.gain) = (Metric::new(&self.site.widths), None);
        self.phase = Phase::Survey;
        self.pin_variables();
    }

    /// Brings the pins up to date, and says whether there is a new one.
    fn pin_variables(&mut self) -> bool {
        self.metric.release(|place| self.site.is_on_bound(place));
        let on_bound = (0..self.slopes.len()).filter(|&place| self.site.is_on_bound(place));
        on_bound.fold(false, |any, place| self.metric.pin(place) | any)
    }

    /// The slopes misled: they may be lost in noise, so measure again with longer differences.
    fn fail(&mut self) {
        if self.gain.is_none() {
            self.forget();
        }
        self.failures += 1;
        self.fineness = (4.0 * self.fineness).min(COARSEST);
        self.phase = match self.failures {
            1 => Phase::Survey,
            _ => Phase::Finished("the descent has converged"),
        };
    }
}
