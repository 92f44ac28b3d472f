//! Constraints whose values the objective returns, and those that are checked before it.
#![cfg(feature = "parallel")]

use std::convert::Infallible;
use std::sync::Mutex;

use diffevo::algorithms::{self, Classic};
use diffevo::engine::ConstraintState::{Active, Broken, Slack};
use diffevo::{Error, Outcome, Search};

fn cost(x: &[f64]) -> f64 {
    if x[0] > 4.0 { f64::NAN } else { x.iter().map(|v| v * v).sum() }
}

fn values(x: &[f64]) -> [f64; 2] {
    [x[0] - 3.0, x[1] + x[2] - 1.0]
}

fn objective(x: &[f64], written: &mut [f64]) -> f64 {
    written.copy_from_slice(&values(x));
    cost(x)
}

fn outcome(x: &[f64]) -> Result<Outcome, Infallible> {
    Ok(Outcome::constrained(cost(x), values(x)))
}

fn plain<'a>() -> Search<'a> {
    Search::new([(-5.0, 5.0); 3]).algorithm(Classic::new().population(10)).seed(7).budget(403)
}

/// A closure stands between the two returned values.
fn search<'a>() -> Search<'a> {
    plain().returned_constraints(1).constraint(|x| 0.5 - x[1]).returned_equalities(1, 0.5)
}

#[test]
fn returned_values_give_the_search_that_closures_give_on_every_driver() {
    for algorithm in algorithms::all() {
        let closures = plain().algorithm(algorithm).constraint(|x| values(x)[0]);
        let closures = closures.constraint(|x| 0.5 - x[1]).equality(|x| values(x)[1], 0.5);
        let expected = closures.require(|x| x[2] - 4.0).minimize(cost).unwrap();
        let x = expected.point();
        let found: Vec<_> = expected.constraints().iter().map(|it| it.value).collect();
        assert_eq!(found, [values(x)[0], 0.5 - x[1], values(x)[1], x[2] - 4.0], "{algorithm}");

        let search = || search().algorithm(algorithm).require(|x| x[2] - 4.0);
        let mut by_hand = search().start().unwrap();
        while let Some(batch) = by_hand.ask() {
            let outcomes: Vec<_> = batch.iter().flat_map(outcome).collect();
            for (index, outcome) in outcomes.into_iter().enumerate().rev() {
                by_hand.tell_one(index, outcome).unwrap();
            }
        }
        let others = [
            search().minimize_constrained(objective),
            search().threads(3).minimize_constrained_parallel(objective),
            search().start().unwrap().evaluate(outcome),
            search().start().unwrap().evaluate_batches(|it| it.iter().map(outcome).collect()),
            by_hand.finish(),
        ];
        for (index, other) in others.into_iter().enumerate() {
            assert_eq!(other.unwrap(), expected, "{algorithm}, driver {index}");
        }
    }
}

#[test]
fn a_value_is_judged_by_its_declared_kind() {
    let search = plain().returned_constraints(2).returned_equalities(2, 0.5).budget(1);
    let best = search.maximize_constrained(|_, values| {
        values.copy_from_slice(&[-2.0, 0.0, 0.25, -2.0]);
        7.0
    });
    let best = best.unwrap();
    let states: Vec<_> = best.constraints().iter().map(|it| it.state).collect();
    assert_eq!((states, best.violation()), (vec![Slack, Active, Active, Broken], 1.5));
}

#[test]
fn a_wrong_number_of_values_is_an_error_that_gives_both_numbers() {
    let short = || Outcome::constrained(1.0, [0.0]);
    let error = search().start().unwrap().evaluate(|_| Ok::<_, Error>(short())).unwrap_err();
    assert!(error.to_string().contains("is 1, but must be the 2 that the search"), "{error}");

    let mut run = search().start().unwrap();
    let count = run.ask().unwrap().len();
    assert!(run.tell_one(0, short()).is_err() && run.tell(&vec![1.0; count]).is_err());
    run.tell_one(0, Outcome::failed("a failure needs no values")).unwrap();
    assert_eq!((run.evaluations(), run.failures()), (1, 1));
}

#[test]
fn an_objective_that_does_not_suit_the_declaration_is_never_called() {
    let cases = [
        (search().minimize(|_| unreachable!()), "see minimize_constrained"),
        (search().minimize_parallel(|_| unreachable!()), "see minimize_constrained"),
        (plain().minimize_constrained(|_, _| unreachable!()), "declare them with"),
        (plain().returned_constraints(usize::MAX).minimize_constrained(objective), "at most"),
        (plain().returned_equalities(1, -1.0).minimize_constrained(objective), "tolerance"),
    ];
    for (result, words) in cases {
        assert!(result.unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn the_objective_and_the_watcher_are_given_the_same_number_for_a_point() {
    let (given, mut watched) = (Mutex::new(Vec::new()), Vec::new());
    let run = search().budget(25).start().unwrap().watch(|finished| {
        assert_eq!(finished.values[0], values(finished.point)[0]);
        watched.push((finished.number, finished.point.to_vec()));
    });
    let objective = |number, x: &[f64]| {
        given.lock().unwrap().push((number, x.to_vec()));
        outcome(x)
    };
    run.evaluate_numbered(3, objective).unwrap();
    let mut given = given.into_inner().unwrap();
    given.sort_by_key(|entry| entry.0);
    watched.sort_by_key(|entry| entry.0);
    assert!(given == watched && given.iter().map(|entry| entry.0).eq(1..=25));
}
