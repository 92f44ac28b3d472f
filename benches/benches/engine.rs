//! Whole searches of a cheap objective, with a throughput in evaluations:
//! `cargo bench -p diffevo-benches --bench engine`.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use de_core::{Algorithm, Bounds, Engine, Real, Simd};
use diffevo::algorithms::{self, Classic};

const BUDGET: u64 = 30_000;

fn search<T: Real>(algorithm: &dyn Algorithm<T>, dimension: usize, simd: Simd) -> f64 {
    let range = (T::narrow(-100.0), T::narrow(100.0));
    let sphere = |x: &[T]| x.iter().map(|v| (v.widen() - 1.2345).powi(2)).sum::<f64>();
    let engine = Engine::builder().budget(BUDGET).seed(1).simd(simd);
    let run = || engine.start(Bounds::new(vec![range; dimension])?, algorithm)?.run(sphere);
    run().expect("the settings are valid").cost()
}

fn named(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("D 30");
    group.throughput(Throughput::Elements(BUDGET)).sample_size(20);
    for algorithm in algorithms::all() {
        group.bench_function(algorithm.name(), |bencher| {
            bencher.iter(|| search::<f64>(&algorithm, 30, Simd::detect()));
        });
    }
}

fn instructions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("classic");
    group.throughput(Throughput::Elements(BUDGET)).sample_size(20);
    for dimension in [10, 100, 1000] {
        for (name, simd) in [("detected", Simd::detect()), ("portable", Simd::portable())] {
            group.bench_function(BenchmarkId::new(format!("f64 {name}"), dimension), |bencher| {
                bencher.iter(|| search::<f64>(&Classic::new(), dimension, simd));
            });
            group.bench_function(BenchmarkId::new(format!("f32 {name}"), dimension), |bencher| {
                bencher.iter(|| search::<f32>(&Classic::new(), dimension, simd));
            });
        }
    }
}

criterion_group!(benches, named, instructions);
criterion_main!(benches);
