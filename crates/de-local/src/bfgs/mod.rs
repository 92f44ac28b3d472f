//! BFGS in a box. An iteration measures the slopes by finite differences, then searches along a line.

mod differences;
mod inverse_hessian;
mod iterate;
mod line_search;
mod lookahead;

use de_core::{Fitness, Member, Milestone, Points, Proposal, Real, Setup};
use differences::{COARSEST, FEWEST_GRAINS, FINEST};
use inverse_hessian::InverseHessian;
use iterate::Iterate;
use line_search::LineSearch;

use crate::batch_limit;
use crate::descent::{CONVERGED, Descent, Pace};
use crate::transform::Transform;
use crate::vector::dot;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// One difference along each column.
    Forward,
    /// Two along each, which also give its curvature.
    Central,
    Line([f64; 2]),
    /// Trial steps, each with the forward differences at its end. Spare workers so save a turn.
    Ahead,
    Finished(&'static str),
}

#[derive(Debug)]
pub(crate) struct Bfgs<T> {
    iterate: Iterate<T>,
    inverse_hessian: InverseHessian,
    phase: Phase,
    /// The signed length of each difference of this phase so far, and the merit at its end.
    offsets: Vec<f64>,
    merits: Vec<f64>,
    slopes: Vec<f64>,
    /// The last step, along the columns, if the metric can learn from it.
    step: Vec<f64>,
    can_learn: bool,
    change: Vec<f64>,
    direction: Vec<f64>,
    line: LineSearch,
    /// How many trial steps come with their differences, and the lengths of those.
    lookahead: usize,
    offsets_ahead: Vec<f64>,
    to_bound: f64,
    /// The best step of the line search, and its point.
    found: (f64, Fitness, Vec<T>),
    /// The last gain, whose root is about the distance left along the columns. None at first.
    gain: Option<f64>,
    pace: Pace,
    /// The length of a difference, as a share of the distance left.
    fineness: f64,
    /// No difference is shorter than this share of the box, and how often that has been raised.
    shortest: f64,
    lengthenings: u32,
    has_met_wall: bool,
    /// The share of their usual length that the first differences have.
    zoom: f64,
    failures: u32,
    settings: Descent,
}

impl<T: Real> Bfgs<T> {
    /// `None` if the start has no finite cost.
    pub(crate) fn new(
        settings: Descent,
        setup: &Setup<T>,
        transforms: Vec<Transform>,
        start: Member<'_, T>,
    ) -> Option<Self> {
        let iterate = Some(Iterate::new(&setup.bounds, transforms, start))
            .filter(|it| it.value().is_finite())?;
        let zeros = vec![0.0; iterate.widths.len()];
        // A descent that races is one of many, and leaves the workers to the others.
        let is_wide = !settings.rival.is_valid() && zeros.len() <= batch_limit(setup.dimension());
        let lookahead = if is_wide {
            (setup.workers / (zeros.len() + 1)).min(lookahead::STEPS.len())
        } else {
            0
        };
        let mut bfgs = Self {
            inverse_hessian: InverseHessian::new(&iterate.widths),
            iterate,
            phase: Phase::Central,
            offsets: Vec::new(),
            merits: Vec::new(),
            slopes: zeros.clone(),
            step: zeros.clone(),
            can_learn: false,
            change: zeros.clone(),
            direction: zeros,
            line: LineSearch::default(),
            lookahead,
            offsets_ahead: Vec::new(),
            to_bound: 0.0,
            found: (0.0, Fitness::FAILED, Vec::new()),
            gain: None,
            pace: Pace::default(),
            fineness: FINEST,
            shortest: 0.0,
            lengthenings: 0,
            has_met_wall: false,
            zoom: 1.0,
            failures: 0,
            settings,
        };
        bfgs.pin_variables();
        Some(bfgs)
    }

    pub(crate) fn propose(&mut self, batch: &mut Points<T>) -> Proposal {
        match self.phase {
            Phase::Forward | Phase::Central => self.propose_differences(batch),
            Phase::Line(steps) => {
                steps.iter().for_each(|&step| self.iterate.push(step, &self.direction, batch))
            }
            Phase::Ahead => self.propose_ahead(batch),
            Phase::Finished(why) => return Proposal::Finished(why),
        }
        Proposal::Evaluate
    }

    pub(crate) fn accept(&mut self, batch: &Points<T>) -> Milestone {
        if let Phase::Line(steps) = self.phase {
            self.read_line(&steps, batch.iter());
        } else if self.phase == Phase::Ahead {
            self.read_ahead(batch);
        } else {
            self.read_differences(batch.fitness());
        }
        if matches!(self.phase, Phase::Line(_)) { Milestone::None } else { Milestone::Generation }
    }

    /// Where it stands and its zoom, once it has shown that the cost has steps or a wall there.
    pub(crate) fn stumble(&self) -> Option<(Member<'_, T>, f64)> {
        let has_stumbled = self.lengthenings > 0 || self.has_met_wall;
        has_stumbled.then(|| (self.iterate.member(), self.zoom))
    }

    fn noise(&self) -> f64 {
        self.settings.noise.at(self.iterate.value())
    }

    fn start_line(&mut self) {
        for (index, (step, &slope)) in self.step.iter_mut().zip(&self.slopes).enumerate() {
            let is_held = self.inverse_hessian.pin_of(index).is_some() && {
                let (back, forth) = self.iterate.room(self.inverse_hessian.column(index));
                if slope > 0.0 { back <= 0.0 } else { forth <= 0.0 }
            };
            *step = if is_held { 0.0 } else { -slope };
        }
        self.inverse_hessian.combine(&self.step, &mut self.direction);
        let fall = dot(&self.step, &self.step);
        if !(fall > self.noise()
            && fall.is_finite()
            && self.iterate.resolution(&self.direction) < 1.0)
        {
            return self.fail();
        }
        // A hair beyond the bound, so that rounding cannot leave the point just short of it.
        self.to_bound = self.iterate.room(&self.direction).1 * (1.0 + 1e-9);
        let longest = self.iterate.span(&self.direction);
        self.found.1 = self.iterate.fitness;
        self.found.0 = 0.0;
        self.phase =
            Phase::Line(self.line.start(self.iterate.value(), -fall, longest, self.to_bound));
        if self.lookahead > 0 && self.to_bound > 1.0 && self.failures == 0 {
            self.phase = Phase::Ahead;
        }
    }

    fn record_trials<'a>(&mut self, steps: &[f64], trials: impl Iterator<Item = Member<'a, T>>) {
        for (&step, trial) in steps.iter().zip(trials) {
            self.line.record((step, self.iterate.merit(trial.fitness)));
            let reaches_bound = step == self.to_bound && trial.fitness == self.found.1;
            if trial.fitness < self.found.1 || reaches_bound {
                (self.found.0, self.found.1) = (step, trial.fitness);
                trial.point.clone_into(&mut self.found.2);
            }
        }
    }

    fn read_line<'a>(&mut self, steps: &[f64], trials: impl Iterator<Item = Member<'a, T>>) {
        self.record_trials(steps, trials);
        match self.line.next() {
            Some(steps) => self.phase = Phase::Line(steps),
            None if self.found.0 > 0.0 => self.take_step(),
            None => self.fail(),
        }
    }

    fn take_step(&mut self) {
        let (length, fitness) = (self.found.0, self.found.1);
        let (before, noise) = (self.iterate.fitness, self.noise());
        self.iterate.move_to(&self.found.2, fitness);
        self.step.iter_mut().for_each(|step| *step *= length);
        let newly_pinned = self.pin_variables();
        self.can_learn = !newly_pinned && length < self.to_bound;
        let gain = fitness.gain_over(before);
        // The slopes say little of a step that is shorter than their differences can be.
        let is_creeping = length < FEWEST_GRAINS * self.iterate.resolution(&self.direction);
        self.phase = Phase::Forward;
        if fitness.is_feasible() != before.is_feasible() {
            self.forget();
        } else if newly_pinned {
            self.gain = Some(gain.max(self.gain.unwrap_or(0.0)));
        } else if gain <= 4.0 * noise || is_creeping {
            self.fail();
        } else {
            self.gain = Some(gain);
            self.failures = 0;
            if let Some(why) = self.pace.record(self.settings.rival, gain, fitness) {
                self.phase = Phase::Finished(why);
            }
        }
    }

    /// Goes back to the axes of the box, with nothing known of the cost's scale.
    fn forget(&mut self) {
        (self.inverse_hessian, self.gain) = (InverseHessian::new(&self.iterate.widths), None);
        self.phase = Phase::Central;
        self.pin_variables();
    }

    /// Brings the pins up to date, and says whether there is a new one.
    fn pin_variables(&mut self) -> bool {
        self.inverse_hessian.release(|place| self.iterate.is_on_bound(place));
        let on_bound = (0..self.slopes.len()).filter(|&place| self.iterate.is_on_bound(place));
        on_bound.fold(false, |any, place| self.inverse_hessian.pin(place) | any)
    }

    /// The slopes misled: they may be lost in noise, so measure again with longer differences.
    fn fail(&mut self) {
        if self.gain.is_none() {
            self.forget();
        }
        self.failures += 1;
        self.fineness = (4.0 * self.fineness).min(COARSEST);
        self.phase = match self.failures {
            1 => Phase::Central,
            _ => Phase::Finished(CONVERGED),
        };
    }
}
