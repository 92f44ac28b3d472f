//! A stranger's program on three single crates, for `cargo xtask release-check`.

use de_core::{Bounds, Engine, Evolution};
use de_operators::{Binomial, Constant, Differential, Rand1, Uniform};
use de_selection::KnockOut;

fn main() -> Result<(), de_core::Error> {
    let variation = Differential::new(Rand1, Constant::new(0.7, 0.9), Binomial);
    let algorithm = Evolution::new(30, Uniform, variation, KnockOut);
    let engine = Engine::builder().start(Bounds::new([(-5.0, 5.0); 2])?, &algorithm)?;
    let best = engine.run(|x: &[f64]| (x[0] - 3.0).powi(2) + (x[1] + 1.0).powi(2))?;
    println!("{}", best.cost());
    Ok(())
}
