//! Compares classic DE with and without the example operator, as in `docs/extending.md`.

use de_experiment::Experiment;
use de_functions::{Data, Suite};
use de_opposition::Opposition;
use diffevo::algorithms::Classic;
use diffevo::engine::{Setup, planned};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let jumping = |setup: &Setup| Classic::new().evolution(setup).stage(Opposition::new(0.3));
    let results = Experiment::new()
        .algorithm("classic", Classic::new())
        .algorithm("opposition", planned(jumping))
        .problems(Suite::Cec2017.problems(10, &Data::generated(1))?)
        .budget(20_000)
        .save_to("target/opposition")
        .run()?;
    println!("{results}");
    Ok(())
}
