//! The generated instances of the suites.

use de_core::Rng;
use de_functions::{Classic, Data, Problem, Suite};

fn draw(problem: &Problem, rng: &mut Rng) -> Vec<f64> {
    problem.initial_range().map(|(low, high)| low + (high - low) * rng.uniform()).collect()
}

fn best(problem: &Problem) -> &[f64] {
    problem.optimum().unwrap().point()
}

fn cec2005(function: usize, dimension: usize, seed: u64) -> Problem {
    Suite::Cec2005.problem(function, dimension, &Data::generated(seed)).unwrap()
}

#[test]
fn every_generated_instance_takes_its_optimal_value_at_its_optimum_and_more_elsewhere() {
    let mut rng = Rng::new(1);
    for &suite in Suite::ALL {
        for dimension in (2..=23).chain([30, 50]) {
            for function in 1..=suite.functions().last().unwrap() {
                let problem = match suite.problem(function, dimension, &Data::generated(rng.word()))
                {
                    Ok(problem) => problem,
                    Err(error) => {
                        assert!(dimension < 10 && error.to_string().contains("hybrid"), "{error}");
                        continue;
                    }
                };
                let (best, mut evaluator) = (best(&problem), problem.evaluator(1));
                let label = format!("{} in {dimension}", problem.name());
                assert_eq!(evaluator.cost(best), problem.optimum().unwrap().value(), "{label}");
                assert!((0.0..1e-24).contains(&evaluator.error(best)), "{label}");
                let inside = |((low, high), x): ((f64, f64), &f64)| (low..=high).contains(x);
                assert!(problem.bounds().zip(best).all(inside), "{label}");
                let near: Vec<_> = best.iter().map(|x| x + 1e-3 * rng.normal()).collect();
                for point in [near, draw(&problem, &mut rng)] {
                    let error = evaluator.error(&point);
                    assert!(error > 0.0 && error.is_finite(), "{label}: {error}");
                }
            }
        }
    }
}

#[test]
fn generated_instances_say_so_and_follow_their_seed() {
    for (&suite, count) in Suite::ALL.iter().zip([25, 15, 29]) {
        let problems = |seed| suite.problems(10, &Data::generated(seed)).unwrap();
        assert_eq!(problems(1).len(), count);
        for ((one, same), other) in problems(1).iter().zip(problems(1)).zip(problems(2)) {
            assert!(one.is_generated() && one.name().ends_with(" (generated)"));
            let cost = |problem: &Problem| problem.evaluator(1).cost(&[0.3; 10]);
            assert!(cost(one) == cost(&same) && cost(one) != cost(&other), "{one:?}");
        }
    }
}

/// A changed instance would silently spoil comparisons with results that users have stored.
#[test]
fn a_seed_keeps_giving_the_same_instance() {
    let costs = [(0, 5), (0, 12), (0, 22), (1, 12), (2, 7), (2, 30)].map(|(suite, function)| {
        let problem = Suite::ALL[suite].problem(function, 10, &Data::default()).unwrap();
        format!("{:.8e}", problem.evaluator(0).cost(&[1.0; 10]))
    });
    assert_eq!(
        costs,
        [
            "2.39220908e4",
            "7.34299246e5",
            "5.12986461e3",
            "1.38681933e4",
            "9.07438532e2",
            "6.87585245e9"
        ]
    );
}

#[test]
fn cec_2005_keeps_its_special_cases() {
    for function in 1..=25 {
        let problem = cec2005(function, 10, 1);
        assert_eq!(problem.is_bounded(), ![7, 25].contains(&function));
        let mut evaluator = problem.evaluator(1);
        let noisy = evaluator.cost(&[0.3; 10]) != evaluator.cost(&[0.3; 10]);
        assert_eq!(noisy, [4, 17, 24, 25].contains(&function), "F{function}");
    }
    assert_eq!(best(&cec2005(5, 2, 1)), [100.0, 100.0]);
    assert!(best(&cec2005(8, 10, 1)).iter().step_by(2).all(|&x| x == -32.0));
    assert!(best(&cec2005(20, 10, 1)).iter().skip(1).step_by(2).all(|&x| x == 5.0));
    assert_eq!(best(&cec2005(9, 10, 1)), best(&cec2005(10, 10, 1)));
}

#[test]
fn the_unbounded_functions_have_their_optimum_outside_the_initial_range() {
    for (function, seed) in (0..100).flat_map(|seed| [(7, seed), (25, seed)]) {
        let problem = cec2005(function, 2, seed);
        assert!(problem.bounds().all(|(low, high)| low.is_infinite() && high.is_infinite()));
        assert!(problem.initial_range().zip(best(&problem)).any(|((low, _), &x)| x < low));
    }
}

#[test]
fn evaluation_allocates_nothing() {
    let classics = Classic::ALL.iter().map(|classic| classic.problem(30).unwrap());
    let suites = Suite::ALL.iter().flat_map(|suite| suite.problems(30, &Data::default()).unwrap());
    for problem in classics.chain(suites) {
        let (point, mut evaluator) = (draw(&problem, &mut Rng::new(1)), problem.evaluator(1));
        let counts = allocation_counter::measure(|| {
            std::hint::black_box((evaluator.cost(&point), evaluator.error(&point)));
        });
        assert_eq!(counts.count_total, 0, "{problem:?}");
    }
}

#[test]
fn wild_points_never_beat_the_optimum() {
    for problem in Suite::ALL.iter().flat_map(|suite| suite.problems(10, &Data::default()).unwrap())
    {
        let mut evaluator = problem.evaluator(1);
        assert!(evaluator.cost(&[f64::NAN; 10]).is_nan(), "{problem:?}");
        for wild in [1e4, -1e200, f64::INFINITY] {
            let error = evaluator.error(&[wild; 10]);
            assert!(error.is_nan() || error >= 0.0, "{problem:?} at {wild}: {error}");
        }
    }
}

#[test]
fn suites_are_found_by_name_or_title_and_refuse_what_they_lack() {
    for &suite in Suite::ALL {
        assert_eq!(suite.name().parse::<Suite>().unwrap(), suite);
        assert_eq!(suite.to_string().parse::<Suite>().unwrap(), suite);
    }
    let unknown = "cec2015".parse::<Suite>().unwrap_err().to_string();
    assert!(unknown.contains("one of cec2005, cec2015-expensive, cec2017"), "{unknown}");
    for (function, dimension, cause) in [
        (0, 10, "number is 0, but must be from 1 to 30 in CEC 2017"),
        (31, 10, "number is 31"),
        (1, 1, "dimension of CEC 2017 F1 is 1"),
        (1, 100_000, "from 1 to 2000"),
        (20, 3, "dimension of CEC 2017 F20 is 3"),
    ] {
        let error = Suite::Cec2017.problem(function, dimension, &Data::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
