//! Constraints, equalities and requirements.

use diffevo::algorithms::{Auto, Classic};
use diffevo::local::Polished;
use diffevo::{Error, Search};

use crate::problems::problem;
use crate::{nine_times_in_ten, sphere};

fn bowl(x: &[f64]) -> f64 {
    (x[0] - 2.0).powi(2) + (x[1] - 1.0).powi(2)
}

fn plane<'a>(seed: u64) -> Search<'a> {
    Search::new([(-5.0, 5.0); 2]).seed(seed)
}

#[test]
fn one_linear_constraint_takes_fifty_evaluations() {
    nine_times_in_ten(|seed| {
        let best = plane(seed).constraint(|x| x[0] + x[1] - 1.0).budget(50).minimize(bowl).unwrap();
        best.is_feasible() && best.cost() < 2.0 + 1e-6
    });
}

#[test]
fn weights_that_sum_to_one_take_a_hundred() {
    nine_times_in_ten(|seed| {
        let search = Search::new([(0.0, 1.0); 4]).equality(|w| w.iter().sum::<f64>() - 1.0, 1e-6);
        let risk = |w: &[f64]| w.iter().zip(1..).map(|(w, i)| f64::from(i) * w * w).sum();
        let best = search.seed(seed).budget(100).minimize(risk).unwrap();
        best.is_feasible() && (best.cost() - 0.48).abs() < 1e-5
    });
}

#[test]
fn a_point_with_no_cost_is_ranked_by_its_violation() {
    let ball = |x: &[f64]| x.iter().map(|v| (v - 3.0).powi(2)).sum::<f64>() - 1.0;
    nine_times_in_ten(|seed| {
        let search = Search::new([(-5.0, 5.0); 6]).constraint(ball).seed(seed).budget(600);
        let best = search.minimize(|x| if ball(x) > 0.0 { f64::NAN } else { sphere(x) }).unwrap();
        best.cost() < (24_f64.sqrt() - 1.0).powi(2) + 1e-6
    });
}

#[test]
fn the_objective_is_never_called_where_a_requirement_is_broken() {
    nine_times_in_ten(|seed| {
        let (search, mut calls) = (plane(seed).require(|x| x[0] + x[1] - 1.0), 0);
        let best = search.start_from(&[4.0, 4.0]).budget(80).minimize(|x| {
            assert!(x[0] + x[1] <= 1.0);
            calls += 1;
            bowl(x)
        });
        assert_eq!(calls, 80);
        best.unwrap().cost() < 2.0 + 1e-6
    });
}

#[test]
fn a_requirement_that_leaves_a_speck_is_met_and_one_that_leaves_nothing_is_an_error() {
    nine_times_in_ten(|seed| {
        let search = Search::new([(-5.0, 5.0); 8]).require(|x| sphere(x) - 1e-4).seed(seed);
        search.budget(300).minimize(|x| x[0]).is_ok_and(|best| best.cost() < 0.99 + 1e-6)
    });
    let outcome = plane(1).require(|x| x[0] * x[0] + 1.0).minimize(|_| unreachable!());
    assert!(matches!(outcome, Err(Error::Unsatisfiable { .. })), "{outcome:?}");
}

#[test]
fn the_scale_of_a_constraint_changes_no_point() {
    // A power of two scales without rounding, so the runs must agree to the bit.
    let points = |scale: f64| {
        let search = Search::new([(-5.0, 5.0); 4]).seed(1).budget(6000);
        let search = search.constraint(move |x| scale * (sphere(x) - 2.0));
        let mut seen = Vec::new();
        let run = search.equality(|x| x[0] * x[1] - 2.0, 1e-4).minimize(|x| {
            seen.push(x.to_vec());
            crate::rugged(x)
        });
        run.map(|_| seen).unwrap()
    };
    let plain = points(1.0);
    for scale in [2_f64.powi(30), 2_f64.powi(-30)] {
        assert_eq!(plain.iter().zip(points(scale)).position(|(a, b)| *a != b), None);
    }
}

#[test]
fn duplicate_constant_and_unknown_constraints_do_no_harm() {
    let line = |x: &[f64]| x[0] + x[1] - 1.0;
    nine_times_in_ten(|seed| {
        let search = plane(seed).constraint(line).constraint(line).equality(line, 1e-9);
        let search =
            search.constraint(|_| -1.0).constraint(|_| 0.0).constraint(|_| f64::NEG_INFINITY);
        let search = search.constraint(|x| (x[0] + 3.0).sqrt() - 9.0);
        let best = search.budget(150).minimize(bowl).unwrap();
        best.is_feasible() && best.cost() < 2.0 + 1e-6
    });
    assert!(plane(1).constraint(|_| f64::NAN).budget(3000).minimize(bowl).is_err());
}

#[test]
fn inconsistent_constraints_end_with_an_infeasible_point() {
    let apart = plane(1).constraint(|x| x[0] - 1.0).constraint(|x| 2.0 - x[0]);
    let best = apart.minimize(bowl).unwrap();
    assert!((best.violation() - 1.0).abs() < 1e-6, "{best}");
    for constant in [1.0, f64::INFINITY] {
        let best = plane(1).constraint(move |_| constant).budget(3000).minimize(bowl).unwrap();
        assert!(!best.is_feasible() && best.evaluations() == 3000);
    }
}

#[test]
fn too_many_variables_for_sqp_are_left_to_the_other_phases() {
    let search = Search::new(vec![(-5.0, 5.0); 300]).constraint(|x| 2.0 - x[0]).seed(1);
    let best = search.budget(5000).minimize(sphere).unwrap();
    assert!(best.is_feasible() && best.cost() < 300.0, "{}", best.cost());
}

#[test]
fn designs_from_the_literature_are_solved() {
    let budgets = [
        ("welded beam", 400),
        ("spring", 600),
        ("pressure vessel", 2000),
        ("g03", 1000),
        ("g05", 400),
        ("g06", 200),
        ("g11", 200),
        ("g13", 5000),
        ("g15", 300),
        ("g10", 800),
    ];
    for (name, budget) in budgets {
        println!("{name}");
        nine_times_in_ten(|seed| problem(name).is_solved(Auto::new(), budget, seed).unwrap());
    }
}

#[test]
fn a_polish_finishes_another_algorithm_s_work_along_the_constraints() {
    let (beam, classic) = (problem("welded beam"), Classic::new().population(20));
    let polished = Polished::new(classic.clone()).share(0.3);
    nine_times_in_ten(|seed| beam.is_solved(&polished, 600, seed).unwrap());
    nine_times_in_ten(|seed| !beam.is_solved(&classic, 600, seed).unwrap());
}

#[test]
fn a_hanging_chain_meets_its_twenty_one_equalities() {
    const LINKS: usize = 21;
    let joint = |x: &[f64], k: usize| match k {
        0 => (0.0, 0.0),
        LINKS => (15.0, 0.0),
        _ => (x[2 * k - 2], x[2 * k - 1]),
    };
    let search = Search::new([(0.0, 15.0), (-10.0, 10.0)].repeat(LINKS - 1)).seed(1).budget(6000);
    let best = search.returned_equalities(LINKS, 1e-6).minimize_constrained(|x, values| {
        for (k, value) in values.iter_mut().enumerate() {
            let (from, to) = (joint(x, k), joint(x, k + 1));
            *value = (to.0 - from.0).hypot(to.1 - from.1) - 1.0;
        }
        x.iter().skip(1).step_by(2).sum()
    });
    // At rest, the slope of the links grows by the same amount at every joint.
    let best = best.unwrap();
    let ends = |k: usize| (joint(best.point(), k), joint(best.point(), k + 1));
    let slopes: Vec<_> = (0..LINKS).map(ends).map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)).collect();
    let is_even = slopes.windows(3).all(|s| s[0] < s[1] && (s[0] - 2.0 * s[1] + s[2]).abs() < 1e-2);
    assert!(best.is_feasible() && is_even, "{best}");
}
