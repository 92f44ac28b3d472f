//! The loops over coordinates, written once for four lanes and run with the best instructions
//! that the processor has. Every lane does the same IEEE operations in the same order, so the
//! choice never changes a result.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;
mod mix;
mod scan;

pub(crate) use lanes::Vectorizable;
use lanes::{Lanes, Portable};
pub(crate) use mix::Mix;
pub(crate) use scan::Scan;

use crate::Real;

/// A choice of vector instructions. It changes the speed of a run and never its result.
#[derive(Clone, Copy, Debug)]
pub struct Simd {
    #[cfg(target_arch = "x86_64")]
    avx2: Option<pulp::x86::V3>,
}

impl Simd {
    /// The best that this processor has: AVX2 on x86-64, where it is present.
    pub fn detect() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: pulp::x86::V3::try_new(),
        }
    }

    /// Only what the build's target always has.
    pub fn portable() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: None,
        }
    }

    /// Calls `work`, compiled for these instructions as far as it is inlined. Mark the closure and
    /// what it calls `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.dispatch(
            #[inline(always)]
            |_| work(),
        )
    }

    /// Hands `work` this choice as a constant, so that each copy of it holds only its own kernels.
    #[inline(always)]
    pub(crate) fn dispatch<R>(self, work: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.vectorize(
                #[inline(always)]
                || work(Self { avx2: Some(avx2) }),
            );
        }
        work(Self::portable())
    }

    #[inline(always)]
    pub(crate) fn run<T: Real, K: Kernel<T>>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.vectorize(
                #[inline(always)]
                || kernel.run(T::avx2(avx2)),
            );
        }
        kernel.run(Portable)
    }
}

/// A loop that can run on any [`Lanes`].
pub(crate) trait Kernel<T> {
    type Output;

    fn run(self, lanes: impl Lanes<T>) -> Self::Output;
}
