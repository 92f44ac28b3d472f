//! Several batches out on threads.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Barrier, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use diffevo::algorithms::LSrtde;
use diffevo::{Error, Search};

use crate::{cost, search};

#[test]
fn the_number_of_threads_changes_nothing() {
    let auto = || Search::new([(-5.0, 5.0); 3]).workers(8).seed(7);
    for search in [search, auto] {
        let expected = search().budget(2003).minimize(cost).unwrap();
        for threads in [1, 3, 16] {
            let search = search().budget(2003).threads(threads);
            assert_eq!(search.minimize_parallel(cost).unwrap(), expected);
        }
    }
}

#[test]
fn a_slow_evaluation_does_not_stop_the_later_batches() {
    let (sender, receiver) = mpsc::channel();
    let (receiver, run) = (Mutex::new(receiver), search().budget(100).start().unwrap());
    let best = run.evaluate_numbered(2, |number, x| {
        match number {
            5 => receiver.lock().unwrap().recv_timeout(Duration::from_secs(60))?,
            // Only the return of the first batch has made room for this point.
            36 => sender.send(()).unwrap(),
            _ => {}
        }
        Ok::<_, mpsc::RecvTimeoutError>(cost(x))
    });
    assert_eq!(best.unwrap().evaluations(), 100);
}

#[test]
fn the_workers_are_the_default_for_the_threads() {
    let (barrier, threads) = (Barrier::new(8), Mutex::new(HashSet::new()));
    let best = search().budget(8).minimize_parallel(|x| {
        threads.lock().unwrap().insert(thread::current().id());
        barrier.wait();
        cost(x)
    });
    assert_eq!((best.unwrap().evaluations(), threads.into_inner().unwrap().len()), (8, 8));
}

#[test]
fn an_error_loses_none_of_the_evaluations_that_finished_in_any_batch() {
    let (finished, run) = (AtomicU64::new(0), search().start().unwrap());
    let failure = run.evaluate_numbered(8, |number, x| {
        if number == 500 {
            thread::sleep(Duration::from_millis(5));
            return Err("the licence expired");
        }
        finished.fetch_add(1, SeqCst);
        Ok(cost(x))
    });
    assert_eq!(failure.unwrap_err().best().unwrap().evaluations(), finished.into_inner());
}

#[test]
fn idle_threads_bring_advice_that_is_no_part_of_the_result() {
    // This algorithm asks for one point at a time, after its first four.
    let search = || Search::new([(-4.0, 4.0)]).algorithm(LSrtde::new().population(4)).seed(1);
    let shares = Mutex::new(Vec::new());
    let run = search().budget(30).start().unwrap();
    let run = run.watch(|finished| shares.lock().unwrap().extend(finished.busy));
    let slow = |x: &[f64]| {
        thread::sleep(Duration::from_millis(1));
        Ok::<_, Error>(cost(x))
    };
    let (best, alone) = (run.evaluate_on_threads(16, slow).unwrap(), search().budget(30));
    assert!(best.advice().unwrap().contains("--workers 16"));
    assert_eq!(best.notes().last().map(String::as_str), best.advice());
    assert_eq!(best, alone.minimize(cost).unwrap());
    let shares = shares.into_inner().unwrap();
    assert!(shares.len() == 30 && shares.iter().all(|share| (0.0..=0.2501).contains(share)));
}
