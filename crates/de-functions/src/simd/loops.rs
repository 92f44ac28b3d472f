//! Loops over slices of any length. The last vector is padded rather than overlapping the one
//! before it, since a read that straddles two recent writes stalls the processor.

use super::{Instructions, LANES, Vector};

/// `sum!(simd, |a, b| a * b)` sums the expression over the slices named `a` and `b`.
macro_rules! sum {
    ($simd:expr, |$($column:ident),+| $term:expr) => {
        $crate::simd::reduce(
            $simd,
            [$(&$column[..]),+],
            #[inline(always)] |[$($column),+]| $term,
            #[inline(always)] |a, b| a + b,
        )
    };
}
pub(crate) use sum;

/// `map!(simd, output, |a, b| a * b)` fills `output` with the expression of the slices `a` and `b`.
macro_rules! map_columns {
    ($simd:expr, $output:expr, |$($column:ident),+| $term:expr) => {
        $crate::simd::fill($simd, $output, [$(&$column[..]),+], #[inline(always)] |[$($column),+]| $term)
    };
}
pub(crate) use map_columns as map;

/// Combines `term` over the places of the first column. Zero must be neutral for `combine`.
#[inline(always)]
pub(crate) fn reduce<I: Instructions, const N: usize>(
    simd: I,
    columns: [&[f64]; N],
    term: impl Fn([Vector<I>; N]) -> Vector<I>,
    combine: impl Fn(Vector<I>, Vector<I>) -> Vector<I>,
) -> f64 {
    let length = columns[0].len();
    let Some(last) = length.checked_sub(1) else { return 0.0 };
    let columns = cut(columns, length);
    let mut total = Vector::splat(simd, 0.0);
    for chunk in 0..last / LANES {
        total = combine(total, term(load(simd, columns, chunk * LANES)));
    }
    const KEEP: [[u64; LANES]; LANES] = [[!0, 0, 0, 0], [!0, !0, 0, 0], [!0, !0, !0, 0], [!0; 4]];
    total = combine(total, term(load_last(simd, columns, last)).masked(KEEP[last % LANES]));
    let [_, _, c, d] = total.1;
    let total = combine(total, Vector(simd, [c, d, c, d]));
    combine(total, total.constant(total.1[1])).first()
}

/// Writes `term` of each place of the first column to `output`, whose length is rounded up to
/// whole vectors.
#[inline(always)]
pub(crate) fn fill<I: Instructions, const N: usize>(
    simd: I,
    output: &mut [f64],
    columns: [&[f64]; N],
    term: impl Fn([Vector<I>; N]) -> Vector<I>,
) {
    let length = columns[0].len();
    let Some(last) = length.checked_sub(1) else { return };
    let columns = cut(columns, length);
    let output = &mut output.as_chunks_mut().0[..=last / LANES];
    for (chunk, values) in output[..last / LANES].iter_mut().enumerate() {
        *values = term(load(simd, columns, chunk * LANES)).1;
    }
    output[last / LANES] = term(load_last(simd, columns, last)).1;
}

/// Equal lengths let the compiler drop the checks of bounds.
#[inline(always)]
fn cut<const N: usize>(mut columns: [&[f64]; N], length: usize) -> [&[f64]; N] {
    for column in &mut columns {
        *column = &column[..length];
    }
    columns
}

#[inline(always)]
fn load<I: Instructions, const N: usize>(
    simd: I,
    columns: [&[f64]; N],
    start: usize,
) -> [Vector<I>; N] {
    let mut vectors = [Vector::splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index].1.copy_from_slice(&columns[index][start..start + LANES]);
    }
    vectors
}

/// The vector that holds the `last` place, filled up with zeros.
#[inline(always)]
fn load_last<I: Instructions, const N: usize>(
    simd: I,
    columns: [&[f64]; N],
    last: usize,
) -> [Vector<I>; N] {
    let mut vectors = [Vector::splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index].1 = match columns[index][last - last % LANES..] {
            [a] => [a, 0.0, 0.0, 0.0],
            [a, b] => [a, b, 0.0, 0.0],
            [a, b, c] => [a, b, c, 0.0],
            [a, b, c, d, ..] => [a, b, c, d],
            [] => [0.0; LANES],
        };
    }
    vectors
}
