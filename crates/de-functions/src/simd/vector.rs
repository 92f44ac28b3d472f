use std::ops::{Add, Div, Mul, Sub};

use super::{Instructions, LANES, Lanes};

/// Four numbers, with the instructions that work on them.
#[derive(Clone, Copy)]
pub(crate) struct Vector<I>(pub(crate) I, pub(crate) Lanes);

impl<I: Instructions> Vector<I> {
    #[inline(always)]
    pub(crate) fn splat(simd: I, value: f64) -> Self {
        Self(simd, [value; LANES])
    }

    /// Another vector for the same instructions, with `value` in every lane.
    #[inline(always)]
    pub(crate) fn constant(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub(crate) fn first(self) -> f64 {
        self.1[0]
    }

    /// For the rare step that has no instruction.
    #[inline(always)]
    pub(crate) fn each(self, step: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = self.1;
        Self(self.0, [step(a), step(b), step(c), step(d)])
    }

    /// `other` wherever either is NaN.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min(self.1, other.1))
    }

    /// `other` wherever either is NaN.
    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max(self.1, other.1))
    }

    /// Only the bits that are set in `mask`.
    #[inline(always)]
    pub(crate) fn masked(self, mask: [u64; LANES]) -> Self {
        Self(self.0, self.0.and(self.1, pulp::cast(mask)))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        self.masked([!0 >> 1; LANES])
    }

    /// Negated wherever `other` is negative.
    #[inline(always)]
    pub(crate) fn times_sign(self, other: Self) -> Self {
        Self(self.0, self.0.xor(self.1, other.masked([1 << 63; LANES]).1))
    }

    #[inline(always)]
    pub(crate) fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt(self.1))
    }

    #[inline(always)]
    pub(crate) fn floor(self) -> Self {
        Self(self.0, self.0.floor(self.1))
    }

    /// The nearest whole number; the even one in a tie.
    #[inline(always)]
    pub(crate) fn round(self) -> Self {
        Self(self.0, self.0.round(self.1))
    }

    /// The signed distance from the nearest whole number. Exact.
    #[inline(always)]
    pub(crate) fn fraction(self) -> Self {
        self - self.round()
    }
}

macro_rules! operators {
    ($($Trait:ident $name:ident),+) => {$(
        impl<I: Instructions> $Trait for Vector<I> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(self.0, self.0.$name(self.1, other.1))
            }
        }

        impl<I: Instructions> $Trait<f64> for Vector<I> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: f64) -> Self {
                self.$name(self.constant(other))
            }
        }

        impl<I: Instructions> $Trait<Vector<I>> for f64 {
            type Output = Vector<I>;

            #[inline(always)]
            fn $name(self, other: Vector<I>) -> Vector<I> {
                other.constant(self).$name(other)
            }
        }
    )+};
}

operators!(Add add, Sub sub, Mul mul, Div div);
