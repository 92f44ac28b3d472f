use std::sync::Arc;

use crate::{Error, Real, Rng, check};

/// The most variables that a search can have.
pub const MAX_DIMENSION: usize = 1 << 24;

/// The box in which a search moves. Clones share their data.
///
/// Operators treat every variable as continuous. An integer variable from `a` to `b` moves in
/// `[a - 0.5, b + 0.5]`, which gives each value an equal share, and the engine rounds it before
/// it is evaluated. A variable whose two bounds are equal is fixed.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds<T = f64> {
    low: Arc<[T]>,
    high: Arc<[T]>,
    /// Sorted by variable.
    integers: Arc<[IntegerRange<T>]>,
    open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct IntegerRange<T> {
    variable: usize,
    first: T,
    last: T,
}

impl<T: Real> Bounds<T> {
    /// A box from one finite `(low, high)` pair for each variable.
    pub fn new(ranges: impl IntoIterator<Item = (T, T)>) -> Result<Self, Error> {
        let (low, high): (Vec<T>, Vec<T>) = ranges.into_iter().take(MAX_DIMENSION + 1).unzip();
        if low.is_empty() {
            return Err(Error::NoVariables);
        }
        if low.len() > MAX_DIMENSION {
            let value = format!("over {MAX_DIMENSION}");
            return Err(Error::setting("the number of variables", value, "at most that"));
        }
        for (variable, (&low, &high)) in low.iter().zip(&high).enumerate() {
            let fault = if !low.is_finite() || !high.is_finite() {
                "which are not both finite"
            } else if low > high {
                "whose low end is above the high end"
            } else if !(high - low).is_finite() {
                "whose width overflows"
            } else {
                continue;
            };
            return Err(invalid(variable, low, high, fault));
        }
        Ok(Self { low: low.into(), high: high.into(), integers: Arc::new([]), open: false })
    }

    /// Makes the variables at these indices whole numbers.
    pub fn with_integers(
        mut self,
        variables: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let dimension = self.dimension();
        let mut chosen = vec![false; dimension];
        for variable in variables {
            let requirement = format_args!("below the number of variables, {dimension}");
            check::that(variable < dimension, "an index in integers", variable, requirement)?;
            chosen[variable] = true;
        }
        let (mut low, mut high) = (self.low.to_vec(), self.high.to_vec());
        let mut integers = self.integers.to_vec();
        for variable in (0..dimension).filter(|&j| chosen[j] && !self.is_integer(j)) {
            let (first, last) = (low[variable].ceil(), high[variable].floor());
            if first > last {
                let fault = "which hold no whole number";
                return Err(invalid(variable, low[variable], high[variable], fault));
            }
            let margin = T::narrow(if first < last { 0.5 } else { 0.0 });
            (low[variable], high[variable]) = (first - margin, last + margin);
            integers.push(IntegerRange { variable, first, last });
        }
        integers.sort_unstable_by_key(|range| range.variable);
        (self.low, self.high, self.integers) = (low.into(), high.into(), integers.into());
        Ok(self)
    }

    /// Makes the box no more than the range of the first points: the search may leave it.
    #[must_use]
    pub fn open(self) -> Self {
        Self { open: true, ..self }
    }

    /// Whether the search may leave the box.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.open
    }

    /// The number of variables, at least 1.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.low.len()
    }

    /// The lowest coordinate that operators may give each variable.
    #[inline]
    pub fn low(&self) -> &[T] {
        &self.low
    }

    /// The highest coordinate that operators may give each variable.
    #[inline]
    pub fn high(&self) -> &[T] {
        &self.high
    }

    /// The distance between the low and the high end of a variable; 0 if it is fixed.
    #[inline]
    pub fn width(&self, variable: usize) -> f64 {
        self.high[variable].widen() - self.low[variable].widen()
    }

    /// The least and greatest value that the objective can see for a variable.
    pub fn range(&self, variable: usize) -> (T, T) {
        let continuous = (self.low[variable], self.high[variable]);
        self.integer(variable).map_or(continuous, |range| (range.first, range.last))
    }

    /// Whether a variable takes whole numbers only.
    pub fn is_integer(&self, variable: usize) -> bool {
        self.integer(variable).is_some()
    }

    /// Whether any variable takes whole numbers only.
    #[inline]
    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Whether every coordinate lies in the box. NaN does not.
    pub fn contains(&self, point: &[T]) -> bool {
        point.len() == self.dimension()
            && (0..point.len()).all(|j| self.low[j] <= point[j] && point[j] <= self.high[j])
    }

    /// The coordinate that lies a `fraction` of the way from a variable's low end to its high end,
    /// kept inside the box.
    #[inline]
    pub fn at_fraction(&self, variable: usize, fraction: f64) -> T {
        let (low, high) = (self.low[variable], self.high[variable]);
        T::narrow(low.widen() + fraction * self.width(variable)).max(low).min(high)
    }

    /// Fills `point` with a uniform point of the box.
    #[inline]
    pub fn sample(&self, point: &mut [T], rng: &mut Rng) {
        for (variable, coordinate) in point.iter_mut().enumerate() {
            *coordinate = self.at_fraction(variable, rng.uniform());
        }
    }

    /// Rounds the integer variables, as the engine does before an evaluation.
    pub fn round(&self, point: &mut [T]) {
        for range in self.integers.iter() {
            let whole = point[range.variable].round();
            let kept = if self.open { whole } else { whole.max(range.first).min(range.last) };
            // Adding zero turns -0 into 0, which a program would print differently.
            point[range.variable] = kept + T::zero();
        }
    }

    /// Why the objective could not be shown `point`, if it could not.
    pub(crate) fn fault(&self, point: &[T]) -> Option<String> {
        if point.len() != self.dimension() {
            return Some(format!("has {} values for {} variables", point.len(), self.dimension()));
        }
        point.iter().enumerate().find_map(|(variable, &value)| {
            let (low, high) = self.range(variable);
            let fault = if !value.is_finite() {
                "not finite".to_owned()
            } else if !self.open && (value < low || value > high) {
                format!("outside [{low:?}, {high:?}]")
            } else if self.is_integer(variable) && value != value.round() {
                "not a whole number".to_owned()
            } else {
                return None;
            };
            Some(format!("gives variable {variable} the value {value:?}, which is {fault}"))
        })
    }

    fn integer(&self, variable: usize) -> Option<&IntegerRange<T>> {
        let place = self.integers.binary_search_by_key(&variable, |range| range.variable).ok()?;
        Some(&self.integers[place])
    }
}

fn invalid<T: Real>(variable: usize, low: T, high: T, fault: &'static str) -> Error {
    Error::InvalidBounds { variable, low: low.widen(), high: high.widen(), fault }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_variable_gives_each_value_an_equal_share() {
        let bounds = Bounds::new([(0.2, 3.7), (1.5, 2.5)]).unwrap();
        let bounds = bounds.with_integers([1, 0, 0]).unwrap().with_integers([0]).unwrap();
        assert_eq!((bounds.low(), bounds.high()), (&[0.5, 2.0][..], &[3.5, 2.0][..]));
        assert_eq!(bounds.range(0), (1.0, 3.0));
        let mut corner = [3.5, 2.0];
        bounds.round(&mut corner);
        assert_eq!(corner, [3.0, 2.0]);
    }

    #[test]
    fn rounding_never_gives_negative_zero() {
        let mut point = [-0.3_f64];
        Bounds::new([(-2.0, 2.0)]).unwrap().with_integers([0]).unwrap().round(&mut point);
        assert!(point[0] == 0.0 && point[0].is_sign_positive());
    }

    #[test]
    fn endless_and_overflowing_bounds_are_refused() {
        let endless = Bounds::new(std::iter::repeat((0.0_f32, 1.0))).unwrap_err();
        assert!(endless.to_string().contains("number of variables"));
        let wide = Bounds::new([(0.0, 1.0), (f64::MIN, f64::MAX)]).unwrap_err();
        assert!(matches!(wide, Error::InvalidBounds { variable: 1, .. }));
    }
}
