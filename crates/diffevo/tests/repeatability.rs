//! A seed fixes every point of a run, whatever the vector instructions.

use diffevo::algorithms::{self, Named};
use diffevo::engine::{Bounds, Engine, Real, Simd};

/// A digest of the bits of every coordinate evaluated.
fn digest<T: Real>(algorithm: Named, dimension: usize, simd: Simd) -> u64 {
    let bounds = Bounds::new(vec![(T::narrow(-1.0), T::narrow(2.0)); dimension]).unwrap();
    let engine = Engine::builder().seed(7).budget(4000).simd(simd).start(bounds, &algorithm);
    let mut digest = 0_u64;
    let cost = |x: &[T]| {
        let values = x.iter().map(|value| value.widen());
        values.clone().for_each(|v| {
            digest = (digest.rotate_left(5) ^ v.to_bits()).wrapping_mul(0x100_0000_01b3)
        });
        values.zip(1..).map(|(v, j)| (v * f64::from(j) - x[0].widen()).abs()).sum::<f64>()
    };
    engine.unwrap().run(cost).unwrap();
    digest
}

#[test]
fn vector_instructions_change_no_bit() {
    for algorithm in algorithms::all() {
        for dimension in [1, 3, 4, 7, 8, 13, 70, 259] {
            for digest in [digest::<f64>, digest::<f32>] {
                let [fast, portable] = [Simd::detect(), Simd::portable()]
                    .map(|simd| digest(algorithm, dimension, simd));
                assert_eq!(fast, portable, "{algorithm} in {dimension} variables");
            }
        }
    }
}
