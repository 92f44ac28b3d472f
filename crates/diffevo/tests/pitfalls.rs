//! Faults that users of other optimisers have met, tried on every named algorithm.

use std::sync::Arc;

use diffevo::algorithms::{self, Classic, Named};
use diffevo::engine::{Bounds, Engine, Repair};
use diffevo::operators::{Clamp, Midpoint, Rebuild, Redraw, Reflect};
use diffevo::{Error, Search, Solution};

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|v| v * v).sum()
}

/// Gives `check` a seeded search in `bounds` for each algorithm, whose name a failure shows.
fn each<'a>(bounds: &[(f64, f64)], mut check: impl FnMut(Search<'a>, Named)) {
    for algorithm in algorithms::all() {
        println!("{algorithm}");
        check(Search::new(bounds).algorithm(algorithm).seed(1), algorithm);
    }
}

/// The solution, and every point that was evaluated.
fn record(search: Search<'_>, cost: fn(&[f64]) -> f64) -> (Solution, Vec<Vec<f64>>) {
    let mut seen = Vec::new();
    let best = search.minimize(|x| {
        seen.push(x.to_vec());
        cost(x)
    });
    (best.unwrap(), seen)
}

fn refusal(search: Search<'_>) -> String {
    search.minimize(|_| unreachable!("nothing may be evaluated")).unwrap_err().to_string()
}

const SQUARE: &[(f64, f64)] = &[(-2.0, 2.0); 2];

#[test]
fn a_cost_that_is_nan_on_half_the_box_has_a_finite_best() {
    each(SQUARE, |search, _| {
        let (best, _) = record(search, |x| if x[0] < 0.0 { f64::NAN } else { sphere(x) });
        assert!(best.cost() < 1e-4, "{best}");
    });
}

#[test]
fn a_cost_that_is_always_nan_is_an_error() {
    each(SQUARE, |search, _| {
        let error = search.cost_spread(1.0).point_spread(1.0).minimize(|_| f64::NAN).unwrap_err();
        assert!(
            error.to_string().starts_with("no valid point was found") && error.best().is_none()
        );
    });
}

#[test]
fn infinity_outside_a_disc_poisons_nothing() {
    each(SQUARE, |search, _| {
        let (best, seen) =
            record(search, |x| if sphere(x) > 1.0 { f64::INFINITY } else { sphere(x) });
        assert!(best.cost() < 1e-6, "{best}");
        assert!(seen.iter().flatten().all(|x| x.abs() <= 2.0));
    });
}

#[test]
fn a_fixed_variable_keeps_its_value_exactly() {
    for value in [2.0, 0.1] {
        each(&[(value, value), (-1.0, 1.0)], |search, _| {
            assert!(record(search, sphere).1.iter().all(|x| x[0] == value));
        });
    }
    each(&[(2.0, 2.0)], |search, _| assert_eq!(record(search, sphere).0.point(), [2.0]));
}

#[test]
fn unusable_bounds_are_refused_by_variable() {
    for range in [(0.0, f64::INFINITY), (f64::NAN, 1.0), (3.0, 1.0)] {
        each(&[(0.0, 1.0), range], |search, _| assert!(refusal(search).starts_with("variable 1 ")));
    }
    each(&[], |search, _| assert!(refusal(search).contains("bounds are empty")));
}

#[test]
fn nothing_is_called_outside_the_box_when_the_optimum_is_in_a_corner() {
    let inside = |x: &[f64]| {
        assert!(x.iter().all(|v| (0.1..=0.7).contains(v)), "{x:?}");
        -sphere(x)
    };
    let check =
        |search: Search<'_>| search.budget(5000).constraint(inside).minimize(inside).unwrap();
    let repairs: [Arc<dyn Repair>; 5] = [
        Arc::new(Redraw),
        Arc::new(Rebuild::default()),
        Arc::new(Clamp),
        Arc::new(Reflect),
        Arc::new(Midpoint),
    ];
    for repair in repairs {
        check(
            Search::new([(0.1, 0.7); 5])
                .algorithm(Classic::new().scale(2.0).repair(repair))
                .seed(1),
        );
    }
    each(&[(0.1, 0.7); 5], |search, _| drop(check(search)));
}

#[test]
fn the_budget_is_spent_exactly() {
    for budget in [1, 7, 25, 1001] {
        let check = |search: Search<'_>| {
            let (best, seen) = record(search.budget(budget), sphere);
            assert_eq!((best.evaluations(), seen.len() as u64), (budget, budget));
        };
        check(Search::new(SQUARE).algorithm(Classic::new().population(10)));
        each(SQUARE, |search, _| check(search));
    }
}

#[test]
fn the_best_point_is_returned_and_not_the_last() {
    each(SQUARE, |search, _| {
        let mut seen = Vec::new();
        let best = search.budget(4).minimize(|x| {
            seen.push(x.to_vec());
            [5.0, 1.0, 9.0, 7.0][seen.len() - 1]
        });
        let best = best.unwrap();
        assert_eq!((best.point(), best.cost(), best.found_at()), (&seen[1][..], 1.0, 2));
    });
}

#[test]
fn bad_settings_are_named_with_their_values() {
    let classic = |settings: Classic| refusal(Search::new(SQUARE).algorithm(settings));
    assert_eq!(classic(Classic::new().population(3)), "population is 3, but must be at least 4");
    assert!(classic(Classic::new().scale(f64::NAN)).starts_with("scale is NaN"));
    assert!(classic(Classic::new().crossover_rate(1.5)).starts_with("crossover_rate is 1.5"));
    assert!(classic(Classic::new().population(usize::MAX)).contains("limit of 2 GiB"));
    assert!(refusal(Search::new(SQUARE).budget(0)).starts_with("budget is 0"));
    assert!(refusal(Search::new(SQUARE).integers([2])).starts_with("an index in integers is 2"));
    assert!(algorithms::by_name("lshad").unwrap_err().to_string().contains("classic, energetic"));
}

#[test]
fn one_trial_s_cost_changes_no_other_trial_of_its_generation() {
    let points = |changed: f64| {
        let mut seen = Vec::new();
        let search = Search::new(SQUARE).algorithm(Classic::new().population(10)).seed(1);
        let cost = |x: &[f64]| {
            seen.push(x.to_vec());
            if seen.len() == 11 { changed } else { sphere(x) }
        };
        search.budget(30).minimize(cost).unwrap();
        seen
    };
    let (won, lost) = (points(-1.0), points(99.0));
    assert!(won[..20] == lost[..20] && won[20..] != lost[20..]);
}

#[test]
fn a_guess_is_evaluated_first_and_must_fit() {
    each(SQUARE, |search, _| {
        assert_eq!(record(search.start_from(&[0.0, 0.0]).budget(1), sphere).0.point(), [0.0, 0.0]);
    });
    each(SQUARE, |search, _| {
        assert!(refusal(search.start_from(&[0.0])).contains("1 values for 2"))
    });
    each(SQUARE, |search, _| assert!(refusal(search.start_from(&[0.0, 3.0])).contains("outside")));
}

#[test]
fn asking_twice_repeats_the_batch_and_a_wrong_tell_changes_nothing() {
    each(SQUARE, |search, algorithm| {
        let bounds = Bounds::new(SQUARE.iter().copied()).unwrap();
        let mut engine = Engine::builder().seed(1).budget(500).start(bounds, &algorithm).unwrap();
        while let Some(first) = engine.ask().map(|batch| batch.coordinates().to_vec()) {
            let costs: Vec<f64> = first.chunks(2).map(sphere).collect();
            assert!(matches!(engine.tell(&costs[1..]), Err(Error::WrongCount { .. })));
            assert_eq!(engine.ask().unwrap().coordinates(), first);
            engine.tell(&costs).unwrap();
            assert!(matches!(engine.tell(&costs), Err(Error::NothingAsked)));
        }
        assert_eq!(engine.solution().unwrap(), record(search.budget(500), sphere).0);
    });
}

#[test]
fn an_observer_sees_the_run_and_leaves_it_unchanged() {
    for algorithm in algorithms::all() {
        let search = || Search::new(SQUARE).algorithm(algorithm).seed(1).budget(3000);
        let mut views = Vec::new();
        let watched = search().observe(|progress| {
            let members = progress.population().map(|members| members.len());
            views.push((progress.evaluations(), progress.best_cost().unwrap(), members));
        });
        let (best, seen) = record(watched, sphere);
        assert_eq!((best.clone(), seen), record(search(), sphere));
        assert!(views.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1));
        assert!(views.iter().any(|view| view.2 >= Some(4)), "{algorithm}");
        assert_eq!(views.last().map(|view| (view.0, view.1)), Some((3000, best.cost())));
    }
}

#[test]
fn an_integer_variable_is_whole_and_its_ends_get_their_share() {
    each(&[(0.0, 3.0)], |search, _| {
        let (best, seen) = record(search.integers([0]), |x| (x[0] - 2.6).powi(2));
        assert_eq!(best.point(), [3.0]);
        assert!(seen.iter().all(|x| [0.0, 1.0, 2.0, 3.0].contains(&x[0])));
    });
    each(&[(0.0, 3.0); 2000], |search, algorithm| {
        // These two would start with tens of thousands of members.
        if !["l-shade", "l-srtde"].contains(&algorithm.name()) {
            let (first, _) = record(search.integers(0..2000).budget(1), sphere);
            let count = |value| first.point().iter().filter(|&&x| x == value).count();
            assert!([0.0, 1.0, 2.0, 3.0].map(count).iter().all(|count| (430..570).contains(count)));
        }
    });
    each(&[(0.2, 0.8)], |search, _| {
        assert!(refusal(search.integers([0])).contains("no whole number"))
    });
}

#[test]
fn an_impossible_constraint_gives_the_least_violating_point() {
    each(&[(0.0, 1.0); 2], |search, _| {
        let (best, _) = record(search.constraint(|x| 3.0 - x[0] - x[1]), |x| x[0] + x[1]);
        assert!(!best.is_feasible() && (best.violation() - 1.0).abs() < 0.01, "{best}");
    });
}

#[test]
fn an_error_of_the_objective_comes_back_with_the_best_point() {
    each(SQUARE, |search, _| {
        let mut costs = Vec::new();
        let outcome = search.budget(2000).try_minimize(|x| {
            if costs.len() == 500 {
                return Err("the licence expired");
            }
            costs.push(sphere(x));
            Ok(sphere(x))
        });
        let error = outcome.unwrap_err();
        assert!(error.to_string().contains("the licence expired"));
        let best = error.best().unwrap();
        assert_eq!((best.cost(), best.evaluations()), (costs.into_iter().fold(9.0, f64::min), 500));
    });
}
