use std::fmt;

const SIGN: u64 = 1 << 63;

/// The outcome of one evaluation: a cost and a constraint violation. Less is better.
///
/// The order is total. Feasible comes before infeasible, then less violation, then lower cost.
/// A cost of +∞ comes after every finite one whatever the violation, and a failure comes last.
///
/// ```
/// use de_core::Fitness;
///
/// assert!(Fitness::new(9.0) < Fitness::constrained(1.0, 0.5));
/// assert!(Fitness::new(f64::INFINITY) < Fitness::new(f64::NAN));
/// ```
// Both numbers are packed so that one integer comparison orders two outcomes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fitness(u128);

impl Fitness {
    /// An evaluation that gave no number.
    pub const FAILED: Self = Self(u128::MAX);

    /// A feasible point of the given cost. NaN is a failure.
    #[inline]
    pub fn new(cost: f64) -> Self {
        Self::constrained(cost, 0.0)
    }

    /// A point that breaks its constraints by `violation` in all; 0 or less is feasible.
    /// NaN in either is a failure.
    #[inline]
    pub fn constrained(cost: f64, violation: f64) -> Self {
        let mut major = if violation > 0.0 { violation.to_bits() } else { 0 };
        let is_ordinary = cost < f64::INFINITY && !violation.is_nan();
        if !is_ordinary {
            crate::rarely();
            if cost.is_nan() || violation.is_nan() {
                return Self::FAILED;
            }
            // The cost is +∞.
            major |= SIGN;
        }
        // Adding zero turns -0 into +0, so that the two tie.
        let bits = (cost + 0.0).to_bits();
        let minor = bits ^ (((bits as i64 >> 63) as u64) | SIGN);
        Self(u128::from(major) << 64 | u128::from(minor))
    }

    /// The cost; NaN for a failure.
    #[inline]
    pub fn cost(self) -> f64 {
        let minor = self.0 as u64;
        f64::from_bits(minor ^ (((!minor as i64 >> 63) as u64) | SIGN))
    }

    /// The total constraint violation: 0 if feasible, NaN for a failure.
    #[inline]
    pub fn violation(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64 & !SIGN)
    }

    /// Whether the evaluation succeeded and broke no constraint.
    #[inline]
    pub fn is_feasible(self) -> bool {
        self.violation() == 0.0
    }

    /// Whether the evaluation gave no number.
    #[inline]
    pub fn is_failed(self) -> bool {
        self == Self::FAILED
    }

    /// Whether the point could be an answer: its cost is neither NaN nor +∞.
    #[inline]
    pub fn is_valid(self) -> bool {
        self.0 >> 127 == 0
    }

    /// How much better this is than `other`: the fall in violation if there is one, otherwise the
    /// fall in cost. It is 0 if this is no better, and +∞ if `other` is not valid and this is.
    #[inline]
    pub fn gain_over(self, other: Self) -> f64 {
        if self >= other {
            0.0
        } else if !other.is_valid() {
            f64::INFINITY
        } else if self.0 >> 64 < other.0 >> 64 {
            other.violation() - self.violation()
        } else {
            other.cost() - self.cost()
        }
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self::constrained(-self.cost(), self.violation())
    }
}

impl From<f64> for Fitness {
    #[inline]
    fn from(cost: f64) -> Self {
        Self::new(cost)
    }
}

impl From<f32> for Fitness {
    #[inline]
    fn from(cost: f32) -> Self {
        Self::new(cost.into())
    }
}

impl fmt::Debug for Fitness {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Fitness");
        fields.field("cost", &self.cost()).field("violation", &self.violation()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INFINITY: f64 = f64::INFINITY;

    #[test]
    fn outcomes_are_ordered_by_the_feasibility_rules_and_keep_their_values() {
        let ascending = [
            (-INFINITY, 0.0),
            (-2.0, 0.0),
            (-5e-324, 0.0),
            (0.0, 0.0),
            (f64::MAX, 0.0),
            (-1.0, 1e-300),
            (4.0, 1e-300),
            (-9.0, 2.0),
            (0.0, INFINITY),
            (INFINITY, 0.0),
            (INFINITY, 1.0),
        ];
        let outcomes = ascending.map(|(cost, violation)| Fitness::constrained(cost, violation));
        assert!(outcomes.is_sorted_by(|a, b| a < b));
        assert_eq!(outcomes.map(|outcome| (outcome.cost(), outcome.violation())), ascending);
        assert!(outcomes.iter().all(|&outcome| outcome < Fitness::FAILED));
    }

    #[test]
    fn nan_is_a_failure_and_the_zeros_tie() {
        for failed in [Fitness::new(-f64::NAN), Fitness::constrained(1.0, f64::NAN)] {
            assert!(failed.is_failed() && failed.cost().is_nan() && !failed.is_feasible());
        }
        assert_eq!(Fitness::constrained(-0.0, -3.0), Fitness::new(0.0));
    }

    #[test]
    fn a_gain_is_the_fall_in_violation_or_else_in_cost() {
        let gain = |new: Fitness, old| new.gain_over(old);
        assert_eq!(gain(Fitness::new(1.0), Fitness::new(4.0)), 3.0);
        assert_eq!(gain(Fitness::new(4.0), Fitness::new(1.0)), 0.0);
        assert_eq!(gain(Fitness::new(9.0), Fitness::constrained(1.0, 0.5)), 0.5);
        assert_eq!(gain(Fitness::new(9.0), Fitness::FAILED), INFINITY);
    }
}
