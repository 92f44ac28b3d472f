//! `de-core`, `de-operators` and `de-selection` make an optimiser with no other crate.

use de_core::{Bounds, Engine, Evolution, StopReason};
use de_operators::{Binomial, Constant, Differential, LatinHypercube, Rand1, Reflect};
use de_selection::KnockOut;

#[test]
fn parts_from_three_crates_solve_rosenbrock() -> Result<(), de_core::Error> {
    let variation = Differential::new(Rand1, Constant::new(0.7, 0.9), Binomial).repair(Reflect);
    let algorithm = Evolution::new(30, LatinHypercube, variation, KnockOut);
    let bounds = Bounds::new([(-2.0_f64, 2.0); 2])?;
    let mut engine = Engine::builder().target(1e-12).seed(1).start(bounds, &algorithm)?;
    while let Some(batch) = engine.ask() {
        let cost = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
        let costs: Vec<f64> = batch.iter().map(cost).collect();
        engine.tell(&costs)?;
    }
    let best = engine.solution()?;
    assert_eq!(best.stop_reason(), StopReason::Target);
    assert!(best.point().iter().all(|x| (x - 1.0).abs() < 1e-5));
    Ok(())
}
