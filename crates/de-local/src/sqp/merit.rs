//! The merit function, which says whether a step that trades cost for violation is progress.

use de_core::Constraint;

use super::differences::Derivatives;
use super::subproblem::Step;
use crate::vector::norm;

/// A weight is at least this many times its multiplier.
const SAFETY: f64 = 1.5;
/// An inactive constraint has a multiplier of 0, but breaking it must still be penalised. Its
/// weight is at least this share of the ratio of the cost's gradient to its own.
const LEAST_WEIGHT: f64 = 0.1;
/// An active constraint's quadratic penalty equals a linear one at this many step lengths beyond
/// the boundary.
const REACH: f64 = 3.0;

/// An augmented Lagrangian, or else the distance to the feasible region.
///
/// An active constraint adds its multiplier times its signed value, and a quadratic penalty. So a
/// step along a curved boundary is not refused for missing it a little, as it would be by a plain
/// penalty (the Maratos effect). Any other constraint adds its violation times its weight.
#[derive(Clone, Debug)]
pub(super) struct Merit {
    /// The multiplier and the weight of each constraint. `None` if the cost does not count.
    terms: Option<Vec<(f64, f64)>>,
    /// The length of each constraint's gradient; infinite if it has none.
    lengths: Vec<f64>,
    reach: f64,
}

impl Merit {
    /// Also updates the penalty `weights`, which are kept between iterations and fall only slowly.
    pub(super) fn new(derivatives: &Derivatives, step: &Step, weights: &mut [f64]) -> Self {
        let length = |index| Some(norm(derivatives.normal(index))).filter(|it| it.is_normal());
        let lengths: Vec<_> =
            (0..weights.len()).map(|i| length(i).unwrap_or(f64::INFINITY)).collect();
        let terms = step.multipliers.as_ref().map(|multipliers| {
            let least = LEAST_WEIGHT * norm(derivatives.gradient());
            for ((weight, multiplier), length) in weights.iter_mut().zip(multipliers).zip(&lengths)
            {
                let wanted = (SAFETY * multiplier.abs()).max(least / length);
                *weight = wanted.max((*weight * wanted).sqrt());
            }
            multipliers.iter().copied().zip(weights.iter().copied()).collect()
        });
        Self { terms, lengths, reach: REACH * norm(&step.offsets) }
    }

    pub(super) fn counts_cost(&self) -> bool {
        self.terms.is_some()
    }

    /// The merit of a point. It is infinite if a value that it needs is not known.
    pub(super) fn at(&self, constraints: &[Constraint], cost: f64, values: &[f64]) -> f64 {
        let merit = match &self.terms {
            Some(terms) => {
                let term = |i: usize| {
                    penalty(constraints[i], values[i], terms[i], self.reach * self.lengths[i])
                };
                cost + (0..terms.len()).map(term).sum::<f64>()
            }
            None => self.distance(constraints, values),
        };
        if merit.is_nan() { f64::INFINITY } else { merit }
    }

    /// How far a point with `values` is from meeting the constraints that vary, to first order.
    pub(super) fn distance(&self, constraints: &[Constraint], values: &[f64]) -> f64 {
        let terms = constraints.iter().zip(values).zip(&self.lengths).filter(|it| it.1.is_finite());
        let gaps = terms.map(|((it, &value), length)| it.excess(value) / length);
        gaps.map(|gap| gap * gap).sum::<f64>().sqrt()
    }
}

/// What one constraint adds to the merit. `span` is how much its value changes over [`REACH`] step
/// lengths.
fn penalty(constraint: Constraint, value: f64, (multiplier, weight): (f64, f64), span: f64) -> f64 {
    if multiplier == 0.0 || !span.is_normal() || value.is_nan() {
        return weight * constraint.excess(value);
    }
    // The multiplier's sign says which edge of an equality's band is active.
    let beyond = constraint.tolerance().map_or(value, |it| multiplier.signum() * value - it);
    let counted = beyond.max(-0.5 * span * multiplier.abs() / weight);
    let other_edge = if beyond < 0.0 { constraint.excess(value) } else { 0.0 };
    multiplier.abs() * counted
        + weight * (counted * (counted / span) + other_edge * (other_edge / span))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_active_constraint_s_term_is_a_parabola_that_levels_off_inside() {
        let at =
            |value, multiplier| penalty(Constraint::inequality(), value, (multiplier, 4.0), 2.0);
        assert_eq!([1.0, 0.0, -0.5, -9.0].map(|value| at(value, 2.0)), [4.0, 0.0, -0.5, -0.5]);
        assert_eq!([1.0, -1.0].map(|value| at(value, 0.0)), [4.0, 0.0]);
        assert_eq!(penalty(Constraint::equality(0.5), -1.5, (-2.0, 4.0), 2.0), 4.0);
    }
}
