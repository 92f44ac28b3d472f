//! The time of one evaluation: `cargo bench -p diffevo-benches --bench functions`.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use de_core::Rng;
use de_functions::{Basic, Classic, Data, Error, Landscape, Matrix, Problem, Suite};

const DIMENSION: usize = 30;

/// Times `problem` on points from all over its range, so that no branch can be learnt.
fn measure(criterion: &mut Criterion, name: &str, problem: &Problem) {
    let mut rng = Rng::new(1);
    let mut draw = |(low, high): (f64, f64)| low + (high - low) * rng.uniform();
    let points: Vec<Vec<_>> =
        (0..100).map(|_| problem.initial_range().map(&mut draw).collect()).collect();
    let mut points = points.iter().cycle();
    let mut evaluator = problem.evaluator(1);
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| points.next().map(|point| evaluator.cost(black_box(point))));
    });
}

fn boxed(landscape: Landscape) -> Result<Problem, Error> {
    Problem::new("", vec![(-5.0, 5.0); landscape.dimension()], landscape)
}

fn main() -> Result<(), Error> {
    let criterion = &mut Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .nresamples(5000)
        .configure_from_args();
    for classic in Classic::ALL {
        measure(criterion, &format!("classic/{classic:?}"), &classic.problem(DIMENSION)?);
    }
    for basic in Basic::ALL {
        measure(criterion, &format!("basic/{basic:?}"), &boxed(basic.landscape(DIMENSION)?)?);
    }
    for dimension in [10, 30, 50, 100] {
        let matrix = Matrix::random_rotation(dimension, 1)?;
        let problem = boxed(Basic::Sphere.landscape(dimension)?.rotated(&matrix)?)?;
        measure(criterion, &format!("rotated sphere/D{dimension}"), &problem);
    }
    for suite in Suite::ALL {
        for function in suite.functions() {
            let problem = suite.problem(function, DIMENSION, &Data::default())?;
            measure(criterion, &format!("{}/F{function:02}", suite.name()), &problem);
        }
    }
    criterion.final_summary();
    Ok(())
}
