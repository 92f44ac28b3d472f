//! Building problems from the public pieces.

use de_functions::{Basic, Blend, Classic, Component, Error, Landscape, Matrix, Problem};

fn sphere(dimension: usize) -> Landscape {
    Basic::Sphere.landscape(dimension).unwrap()
}

fn problem(landscape: Landscape) -> Problem {
    Problem::new("test", vec![(-5.0, 5.0); landscape.dimension()], landscape).unwrap()
}

fn value(landscape: Landscape, point: &[f64]) -> f64 {
    problem(landscape).evaluator(0).cost(point)
}

#[test]
fn the_last_step_acts_on_the_point_first_and_the_optimum_follows() -> Result<(), Error> {
    let shear = Matrix::from_fn(2, |row, column| [[1.0, 2.0], [0.0, 1.0]][row][column])?;
    let landscape =
        sphere(2).shifted(&[4.0, 1.0])?.rotated(&shear)?.scaled(0.5)?.shifted(&[10.0, 20.0])?;
    assert_eq!(landscape.optimum(), [14.0, 22.0]);
    // (12, 26) -> (2, 6) -> (1, 3) -> (7, 3) -> (3, 2)
    assert_eq!(value(landscape, &[12.0, 26.0]), 13.0);
    Ok(())
}

#[test]
fn generated_rotations_are_orthogonal() -> Result<(), Error> {
    for n in [1, 2, 3, 10, 30, 33, 50, 100] {
        let matrix = Matrix::random_rotation(n, n as u64)?;
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let dot: f64 =
                (0..n).map(|k| matrix.get(i, k).unwrap() * matrix.get(j, k).unwrap()).sum();
            assert!((dot - f64::from(i == j)).abs() < 1e-14, "rows {i} and {j} of {n}: {dot}");
        }
        assert_eq!((matrix.get(n, 0), matrix.get(0, n)), (None, None));
    }
    Ok(())
}

#[test]
fn generated_rotations_favour_no_direction() {
    for (row, column) in [(0, 0), (1, 1), (2, 2), (0, 2)] {
        let entry = |seed| Matrix::random_rotation(3, seed).unwrap().get(row, column).unwrap();
        let mean = (0..2000).map(entry).sum::<f64>() / 2000.0;
        assert!(mean.abs() < 0.05, "{mean}");
    }
}

#[test]
fn a_matrix_of_any_size_multiplies_like_the_plain_double_loop() -> Result<(), Error> {
    let entry = |row: usize, column: usize| ((7 * row + column * column) % 23) as f64 - 11.0;
    for n in 1..=70 {
        let point: Vec<_> = (0..n).map(|index| index as f64 - 5.0).collect();
        let image: Vec<f64> =
            (0..n).map(|i| (0..n).map(|j| entry(i, j) * point[j]).sum()).collect();
        let matches = Landscape::from_fn(&vec![0.0; n], move |z| f64::from(z == image))?;
        assert_eq!(value(matches.rotated(&Matrix::from_fn(n, entry)?)?, &point), 1.0, "{n}");
    }
    Ok(())
}

#[test]
fn steps_round_only_coordinates_far_from_the_optimum() -> Result<(), Error> {
    let landscape = sphere(3).shifted(&[1.0, 0.0, 0.0])?.stepped()?;
    assert_eq!(value(landscape, &[1.25, -1.25, 0.7]), 0.0625 + 2.25 + 0.25);
    Ok(())
}

#[test]
fn a_hybrid_gives_each_part_its_variables() -> Result<(), Error> {
    let parts = [(Basic::Discus.landscape(2)?, vec![2, 0]), (sphere(1).scaled(2.0)?, vec![1])];
    assert_eq!(value(Landscape::hybrid(3, parts)?, &[1.0, 2.0, 3.0]), 9_000_001.0 + 16.0);
    Ok(())
}

#[test]
fn compositions_weigh_their_components_as_defined() -> Result<(), Error> {
    // At 1 the components are worth 1 and 2 * 4 + 100, at distances of 1 and 2.
    let (near, far) = ((-0.5f64).exp(), (-2.0f64).exp());
    for (blend, far) in
        [(Blend::Gaussian, far * (1.0 - near.powi(10))), (Blend::InverseDistance, far / 2.0)]
    {
        let first = Component::new(sphere(1), &[0.0], 1.0)?;
        let second = Component::new(sphere(1), &[3.0], 1.0)?.with_height(2.0)?;
        let mut evaluator = problem(Landscape::composition(blend, [first, second])?).evaluator(0);
        assert!((evaluator.cost(&[1.0]) - (near + 108.0 * far) / (near + far)).abs() < 1e-13);
        assert!(evaluator.cost(&[0.0]) < 1e-90);
        assert_eq!(evaluator.cost(&[3.0]), 100.0);
        assert_eq!(evaluator.cost(&[103.0]), (10_609.0 + 20_100.0) / 2.0);
    }
    Ok(())
}

#[test]
fn noise_is_seeded_half_normal_and_can_be_turned_off() -> Result<(), Error> {
    let problem = problem(sphere(1).noisy(0.4)?);
    let draws = |seed| {
        let mut evaluator = problem.evaluator(seed);
        (0..10_000).map(|_| evaluator.cost(&[1.0])).collect::<Vec<_>>()
    };
    assert!(draws(1) == draws(1) && draws(1) != draws(2));
    assert!(draws(1).iter().all(|&cost| cost >= 1.0));
    let mean = draws(1).iter().sum::<f64>() / 10_000.0;
    assert!((mean - 1.0 - 0.4 * std::f64::consts::FRAC_2_PI.sqrt()).abs() < 0.01, "{mean}");
    assert_eq!(problem.without_noise().evaluator(1).cost(&[1.0]), 1.0);
    Ok(())
}

#[test]
fn the_bias_does_not_round_a_tiny_error_away() -> Result<(), Error> {
    let biased = problem(sphere(1)).with_bias(7.0)?.with_bias(-450.0)?;
    let mut evaluator = biased.evaluator(0);
    assert_eq!((evaluator.cost(&[1e-20]), evaluator.error(&[1e-20])), (-450.0, 1e-20 * 1e-20));
    assert_eq!(biased.optimum().unwrap().value(), -450.0);

    let own = Problem::from_fn("own", [(0.0, 1.0)], |x| x[0] + 3.0)?.with_optimum(&[0.0], 3.0)?;
    let mut evaluator = own.with_bias(10.0)?.evaluator(0);
    assert_eq!((evaluator.cost(&[0.5]), evaluator.error(&[0.5])), (13.5, 0.5));
    assert!(evaluator.cost(&[0.5, 0.5]).is_nan() && evaluator.error(&[]).is_nan());
    Ok(())
}

#[test]
fn senseless_pieces_are_refused_with_the_cause() -> Result<(), Error> {
    #[track_caller]
    fn refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let moved = || sphere(1).shifted(&[1.0]).unwrap();
    let at = |landscape, centre: &[f64]| Component::new(landscape, centre, 1.0).unwrap();
    let compose = |components: Vec<_>| Landscape::composition(Blend::Gaussian, components);
    refused(Classic::Sphere.problem(0), "dimension of Sphere is 0");
    refused(Classic::Ackley.problem(usize::MAX), "from 1 to 10000000");
    refused(Classic::Rosenbrock.problem(1), "from 2");
    refused(Matrix::random_rotation(1_000_000, 1), "from 1 to 2000");
    refused(Matrix::from_fn(2, |_, _| f64::NAN), "entry of the matrix is NaN");
    refused(sphere(2).shifted(&[1.0]), "length of the shift is 1, but must be 2");
    refused(sphere(1).shifted(&[f64::INFINITY]), "is inf, but must be finite");
    refused(sphere(1).scaled(0.0), "the scale is 0");
    refused(sphere(1).noisy(f64::NAN), "noise is NaN");
    refused(sphere(2).rotated(&Matrix::random_rotation(3, 1)?), "matrix is 3, but must be 2");
    refused(moved().rotated(&Matrix::from_fn(1, |_, _| 0.0)?), "singular");
    refused(Landscape::hybrid(2, []), "number of parts is 0");
    refused(Landscape::hybrid(2, [(sphere(1), vec![2])]), "variable is 2, but must be below 2");
    refused(Landscape::hybrid(2, [(sphere(1), vec![0, 1])]), "variables is 2, but must be 1");
    refused(Landscape::hybrid(1, [(sphere(1), vec![0]), (moved(), vec![0])]), "shared variable 0");
    refused(Component::new(sphere(1), &[0.0], -1.0), "sigma is -1");
    refused(Component::new(sphere(1), &[0.0], 1e-200), "sigma is 1e-200");
    refused(Landscape::from_fn(&[0.0], |z| z[0].cos()), "at its optimum is 1, but must be 0");
    refused(compose(vec![]), "number of components is 0");
    refused(compose(vec![at(moved(), &[0.0])]), "off its centre");
    refused(compose(vec![at(sphere(1), &[0.0]); 2]), "later component's centre");
    refused(compose(vec![at(sphere(1), &[0.0]), at(sphere(2), &[1.0; 2])]), "component is 2");
    refused(Problem::new("", [(0.0, 1.0)], sphere(2)), "number of bounds is 1");
    refused(Problem::new("", [(1.0, 0.0)], sphere(1)), "[1, 0]");
    refused(problem(sphere(1)).with_bias(f64::NAN), "bias is NaN");
    Ok(())
}
