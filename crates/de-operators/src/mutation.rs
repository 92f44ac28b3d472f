//! The classic differentiation schemes. In the formulas x is the target, b the best member, and
//! r₁, r₂, … the donors.

use de_core::{Context, Mutant, Mutation, Part, Real, Target};

/// Defines a scheme from the names of its donors and its formula.
macro_rules! scheme {
    (
        $(#[$doc:meta])*
        $name:ident: |$x:tt, $best:tt, [$($donor:ident),+], $scale:ident, $rng:tt| $formula:expr
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name;

        impl<T: Real> Part<T> for $name {}

        impl<T: Real> Mutation<T> for $name {
            #[inline(always)]
            fn donor_count(&self) -> usize {
                [$(stringify!($donor)),+].len()
            }

            #[inline(always)]
            fn mutate<'a>(
                &'a mut self,
                target: Target<'a, T>,
                donors: &[usize],
                $scale: f64,
                context: &mut Context<'_, T>,
            ) -> Mutant<'a, T> {
                let members = target.population;
                let &[$($donor),+, ..] = donors else { panic!("there are too few donors") };
                $(let $donor = members.point($donor);)+
                let ($x, $best) = (|| target.point(), || members.point(members.best()));
                let $rng = &mut *context.rng;
                $formula
            }
        }
    };
}

scheme! {
    /// rand/1: `r₁ + F (r₂ - r₃)`.
    Rand1: |_, _, [r1, r2, r3], f, _| Mutant::one_difference(r1, (f, r2, r3))
}

scheme! {
    /// rand/2: `r₁ + F (r₂ - r₃) + F (r₄ - r₅)`.
    Rand2: |_, _, [r1, r2, r3, r4, r5], f, _| Mutant::two_differences(r1, (f, r2, r3), (f, r4, r5))
}

scheme! {
    /// best/1: `b + F (r₁ - r₂)`.
    Best1: |_, b, [r1, r2], f, _| Mutant::one_difference(b(), (f, r1, r2))
}

scheme! {
    /// best/2: `b + F (r₁ - r₂) + F (r₃ - r₄)`.
    Best2: |_, b, [r1, r2, r3, r4], f, _| Mutant::two_differences(b(), (f, r1, r2), (f, r3, r4))
}

scheme! {
    /// current-to-best/1: `x + F (b - x) + F (r₁ - r₂)`.
    CurrentToBest1: |x, b, [r1, r2], f, _| Mutant::two_differences(x(), (f, b(), x()), (f, r1, r2))
}

scheme! {
    /// rand-to-best/1: `r₁ + F (b - r₁) + F (r₂ - r₃)`.
    RandToBest1: |_, b, [r1, r2, r3], f, _| Mutant::two_differences(r1, (f, b(), r1), (f, r2, r3))
}

scheme! {
    /// current-to-rand/1: `x + K (r₁ - x) + F (r₂ - r₃)`, with K uniform in [0, 1) for each trial.
    /// With [`NoRecombination`](crate::NoRecombination) it is indifferent to rotation.
    CurrentToRand1: |x, _, [r1, r2, r3], f, rng| {
        Mutant::two_differences(x(), (rng.uniform(), r1, x()), (f, r2, r3))
    }
}
