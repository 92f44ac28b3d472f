use de_core::{Escape, Repair, Rng};

/// Draws the coordinate anew, uniformly in its range (Lampinen, eq. 11).
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("reinitialization", "resample"))]
pub struct Redraw;

impl Repair for Redraw {
    #[inline]
    fn repair(&self, escape: &Escape, rng: &mut Rng) -> f64 {
        escape.clamp(escape.low + rng.uniform() * (escape.high - escape.low))
    }
}

/// Builds the coordinate again from other random donors until it fits (Lampinen, eq. 9).
///
/// Where no donors can make it fit that would never end, so after a number of attempts the
/// coordinate is left to [`Redraw`].
#[derive(Clone, Copy, Debug)]
pub struct Rebuild {
    attempts: usize,
}

impl Rebuild {
    /// Gives up after `attempts` attempts. The default is 20.
    pub fn new(attempts: u16) -> Self {
        Self { attempts: attempts.into() }
    }
}

impl Default for Rebuild {
    fn default() -> Self {
        Self::new(20)
    }
}

impl Repair for Rebuild {
    fn repair(&self, escape: &Escape, rng: &mut Rng) -> f64 {
        Redraw.repair(escape, rng)
    }

    fn rebuild_attempts(&self) -> usize {
        self.attempts
    }
}

/// Leaves the coordinate where it is: **the objective is called outside the box**, which only
/// places the first members. Fixed and integer variables still keep to their bounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoRepair;

impl Repair for NoRepair {
    #[inline]
    fn repair(&self, escape: &Escape, _: &mut Rng) -> f64 {
        if escape.low == escape.high { escape.low } else { escape.value }
    }
}

/// Puts the coordinate on the bound that it crossed.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("clip", "projection"))]
pub struct Clamp;

impl Repair for Clamp {
    #[inline]
    fn repair(&self, escape: &Escape, _: &mut Rng) -> f64 {
        escape.crossed()
    }
}

/// Mirrors the coordinate in the bounds, as often as it takes to land between them.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias = "mirror")]
pub struct Reflect;

impl Repair for Reflect {
    #[inline]
    fn repair(&self, escape: &Escape, _: &mut Rng) -> f64 {
        let (bound, width) = (escape.crossed(), escape.high - escape.low);
        let mut depth = (escape.value - bound).abs();
        if depth > width {
            depth = width - (depth % (2.0 * width) - width).abs();
        }
        escape.clamp(if bound == escape.low { bound + depth } else { bound - depth })
    }
}

/// Puts the coordinate halfway between the target's and the bound that it crossed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Midpoint;

impl Repair for Midpoint {
    #[inline]
    fn repair(&self, escape: &Escape, _: &mut Rng) -> f64 {
        escape.clamp(0.5 * escape.crossed() + 0.5 * escape.target)
    }
}
