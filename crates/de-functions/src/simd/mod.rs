//! Arithmetic on four coordinates at a time. Every instruction set does the same IEEE operations
//! in the same order, none of them fused, so all give the same bits.
//!
//! Whatever runs under [`dispatch`] must be `#[inline(always)]`, or it is compiled without AVX2.

mod elementary;
mod instructions;
mod loops;
mod vector;

pub(crate) use instructions::{Instructions, Portable};
pub(crate) use loops::{fill, map, reduce, sum};
pub(crate) use vector::Vector;

pub(crate) const LANES: usize = 4;

pub(crate) type Lanes = [f64; LANES];

/// The instructions to use, chosen at run time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Processor {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
}

impl Processor {
    pub(crate) fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }
}

/// The bound makes `work` a true `FnOnce`. Any other closure is called through an adapter, which
/// is not inlined once it is large, and then runs fifty times slower.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn with_avx2<R>(avx2: pulp::x86::V3, work: impl FnOnce() -> R) -> R {
    avx2.vectorize(work)
}

/// Compiles an expression for each set of [`Instructions`], and runs the processor's.
macro_rules! dispatch {
    ($processor:expr, |$simd:ident| $work:expr) => {
        match $processor {
            $crate::simd::Processor::Portable => {
                let $simd = $crate::simd::Portable;
                $work
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Processor::Avx2($simd) => $crate::simd::with_avx2(
                $simd,
                #[inline(always)]
                || $work,
            ),
        }
    };
}
pub(crate) use dispatch;
