//! Every way to evaluate gives the same search.
#![cfg(feature = "parallel")]

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use diffevo::algorithms::{self, Classic};
use diffevo::{Cancellation, Error, Outcome, Search, StopReason};

fn cost(x: &[f64]) -> f64 {
    if x[0] > 4.0 { f64::NAN } else { x.iter().map(|v| v * v - (3.0 * v).cos()).sum() }
}

fn search<'a>() -> Search<'a> {
    Search::new([(-5.0, 5.0); 3]).algorithm(Classic::new().population(10)).seed(7).budget(1003)
}

#[test]
fn every_driver_gives_the_same_solution_for_every_algorithm() {
    for algorithm in algorithms::all() {
        let search = || {
            let search = search().algorithm(algorithm).integers([2]).start_from(&[1.0, 2.0, 3.0]);
            search.constraint(|x| 0.5 - x[1])
        };
        let expected = search().minimize(cost).unwrap();

        let mut whole = search().start().unwrap();
        while let Some(batch) = whole.ask() {
            let costs: Vec<_> = batch.iter().map(cost).collect();
            whole.tell(&costs).unwrap();
        }
        let mut backwards = search().start().unwrap();
        while let Some(batch) = backwards.ask() {
            let costs: Vec<_> = batch.iter().map(cost).collect();
            for (index, &cost) in costs.iter().enumerate().rev() {
                backwards.tell_one(index, cost).unwrap();
            }
        }
        let others = [
            search().try_minimize(|x| Ok::<_, Infallible>(cost(x))),
            search().minimize_parallel(cost),
            search().threads(1).minimize_parallel(cost),
            search().threads(4).minimize_parallel(cost),
            search().minimize_batch(|batch| batch.iter().map(cost).collect()),
            whole.finish(),
            backwards.finish(),
        ];
        for (index, other) in others.into_iter().enumerate() {
            assert_eq!(other.unwrap(), expected, "{algorithm}, driver {index}");
        }
    }
}

#[test]
fn maximising_and_single_precision_are_the_same_on_threads() {
    assert_eq!(search().maximize_parallel(cost).unwrap(), search().maximize(cost).unwrap());
    let search = || Search::new_f32([(-1.0, 1.0); 2]).seed(1).budget(300);
    let cost = |x: &[f32]| x[0].hypot(x[1]);
    assert_eq!(search().minimize_parallel(cost).unwrap(), search().minimize(cost).unwrap());
}

#[test]
fn four_threads_evaluate_the_points_of_one_and_never_exceed_the_budget() {
    for budget in [7, 25] {
        let points = |threads| {
            let seen = Mutex::new(Vec::new());
            let best = search().budget(budget).threads(threads).minimize_parallel(|x| {
                seen.lock().unwrap().push(format!("{x:?}"));
                cost(x)
            });
            assert_eq!(best.unwrap().evaluations(), budget);
            let mut seen = seen.into_inner().unwrap();
            seen.chunks_mut(10).for_each(<[_]>::sort);
            seen
        };
        assert_eq!(points(4).len() as u64, budget);
        assert_eq!(points(4), points(1));
    }
}

#[test]
fn a_slow_evaluation_leaves_the_rest_of_the_batch_to_the_other_thread() {
    let (calls, (sender, receiver)) = (AtomicU64::new(0), mpsc::channel());
    let receiver = Mutex::new(receiver);
    let best = search().budget(10).threads(2).try_minimize_parallel(|x| {
        match calls.fetch_add(1, SeqCst) {
            0 => receiver.lock().unwrap().recv_timeout(Duration::from_secs(60))?,
            9 => sender.send(()).unwrap(),
            _ => {}
        }
        Ok::<_, mpsc::RecvTimeoutError>(cost(x))
    });
    assert_eq!(best.unwrap().evaluations(), 10);
}

#[test]
fn an_error_on_one_thread_carries_the_best_of_all_that_finished() {
    let (calls, costs) = (AtomicU64::new(0), Mutex::new(Vec::new()));
    let failure = search().threads(3).try_minimize_parallel(|x| {
        if calls.fetch_add(1, SeqCst) == 504 {
            return Err("the licence expired");
        }
        costs.lock().unwrap().push(cost(x));
        Ok(cost(x))
    });
    let (error, costs) = (failure.unwrap_err(), costs.into_inner().unwrap());
    assert_eq!(error.to_string(), "the objective failed: the licence expired");
    let best = error.best().unwrap();
    assert!((504..510).contains(&costs.len()));
    assert_eq!(best.evaluations(), costs.len() as u64);
    assert_eq!(best.cost(), costs.into_iter().fold(f64::INFINITY, f64::min));
}

#[test]
fn a_cancellation_starts_no_further_evaluation() {
    let (cancellation, calls) = (Cancellation::new(), AtomicU64::new(0));
    let best = search().threads(1).cancel_on(cancellation.clone()).minimize_parallel(|x| {
        if calls.fetch_add(1, SeqCst) == 13 {
            cancellation.cancel();
        }
        cost(x)
    });
    let best = best.unwrap();
    assert_eq!((best.stop_reason(), best.evaluations()), (StopReason::Cancelled, 14));
}

#[test]
#[should_panic(expected = "boom")]
fn a_panic_on_a_thread_reaches_the_caller() {
    let _ = search().threads(2).minimize_parallel(|_| panic!("boom"));
}

#[test]
fn no_threads_is_an_invalid_setting() {
    let error = search().threads(0).minimize_parallel(cost).unwrap_err();
    assert_eq!(error.to_string(), "threads is 0, but must be from 1 to 4096");
}

#[test]
fn a_batch_of_too_few_costs_is_an_error_that_carries_the_best() {
    let mut batches = 0;
    let failure = search().minimize_batch(|batch| {
        batches += 1;
        batch.iter().skip(batches / 3).map(cost).collect()
    });
    let error = failure.unwrap_err();
    assert_eq!(error.to_string(), "the objective failed: 9 costs were told for 10 points");
    assert_eq!(error.best().unwrap().evaluations(), 20);
}

#[test]
fn mistakes_in_asking_and_telling_change_nothing() {
    let mut run = search().start().unwrap();
    assert!(matches!(run.tell(&[1.0]), Err(Error::NothingAsked)));
    while let Some(batch) = run.ask() {
        let (points, costs): (_, Vec<_>) =
            (batch.coordinates().to_vec(), batch.iter().map(cost).collect());
        assert!(matches!(run.tell(&costs[1..]), Err(Error::WrongCount { .. })));
        run.tell_one(1, costs[1]).unwrap();
        assert!(run.tell_one(1, -1e9).is_err() && run.tell_one(costs.len(), -1e9).is_err());
        assert_eq!(run.ask().unwrap().coordinates(), points);
        run.tell(&costs).unwrap();
        assert!(matches!(run.tell(&costs), Err(Error::NothingAsked)));
    }
    assert_eq!(run.finish().unwrap(), search().minimize(cost).unwrap());
}

#[test]
fn a_run_finished_within_a_batch_keeps_what_was_told() {
    let mut run = search().start().unwrap();
    let point = run.ask().unwrap().point(4).to_vec();
    run.tell_one(4, 2.5).unwrap();
    run.tell_one(0, Outcome::failed("the mesh is broken")).unwrap();
    assert_eq!(run.evaluations(), 2);
    let best = run.finish().unwrap();
    assert_eq!((best.point(), best.cost(), best.evaluations()), (&point[..], 2.5, 2));
    assert_eq!(best.stop_reason(), StopReason::Cancelled);
}

#[test]
fn an_objective_that_takes_over_within_a_batch_is_not_given_what_was_told() {
    for driver in 0..3 {
        let mut run = search().start().unwrap();
        let told = cost(run.ask().unwrap().point(4));
        run.tell_one(4, told).unwrap();
        let calls = AtomicU64::new(0);
        let objective = |x: &[f64]| {
            calls.fetch_add(1, SeqCst);
            Ok::<_, Infallible>(cost(x))
        };
        let best = match driver {
            0 => run.evaluate(objective),
            1 => run.evaluate_parallel(objective),
            _ => run.evaluate_batches(|batch| batch.iter().map(objective).collect()),
        };
        assert_eq!((best.unwrap(), calls.into_inner()), (search().minimize(cost).unwrap(), 1002));
    }
}
