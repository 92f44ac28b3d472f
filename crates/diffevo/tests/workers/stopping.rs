//! What becomes of the batches that are out when a search ends.

use std::time::Duration;
use std::{fs, iter, thread};

use diffevo::evaluate::Records;
use diffevo::{Cancellation, Outcome, Run, StopReason};

use crate::{cost, search};

fn ask_all(run: &mut Run) -> Vec<u64> {
    iter::from_fn(|| run.ask_numbered().map(|(number, _)| number)).collect()
}

#[test]
fn no_more_points_are_out_than_the_budget_pays_for() {
    assert_eq!(ask_all(&mut search().budget(10).start().unwrap()), Vec::from_iter(1..=10));
    assert_eq!(ask_all(&mut search().budget(99).start().unwrap()), Vec::from_iter(1..=32));
}

#[test]
fn the_points_that_are_out_at_the_target_are_finished_and_counted() {
    let mut run = search().target(1.0).start().unwrap();
    for number in ask_all(&mut run) {
        assert!(!run.is_done() && run.ask_numbered().is_none());
        run.tell_numbered(number, if number == 30 { -5.0 } else { 1.0 }).unwrap();
    }
    assert!(run.is_done());
    let best = run.finish().unwrap();
    assert_eq!((best.cost(), best.found_at(), best.evaluations()), (-5.0, 30, 32));
    assert_eq!(best.stop_reason(), StopReason::Target);
}

#[test]
fn after_a_cancellation_or_an_abandoned_point_those_under_way_are_still_taken() {
    for is_abandoned in [false, true] {
        let cancellation = Cancellation::new();
        let mut run = search().cancel_on(cancellation.clone()).start().unwrap();
        (0..10).for_each(|_| _ = run.ask_numbered());
        if !is_abandoned {
            cancellation.cancel();
        }
        run.tell_numbered(1, if is_abandoned { Outcome::abandoned() } else { 7.0.into() }).unwrap();
        assert!(run.tell_numbered(1, 0.0).is_err());
        for number in (2..=10).rev() {
            assert!(run.ask_numbered().is_none() && !run.is_done());
            run.tell_numbered(number, -(number as f64)).unwrap();
            assert_eq!(run.solution().unwrap().cost(), -10.0);
        }
        assert!(run.is_done());
        let best = run.finish().unwrap();
        assert_eq!(best.evaluations(), 10 - u64::from(is_abandoned));
        assert_eq!((best.cost(), best.stop_reason()), (-10.0, StopReason::Cancelled));
    }
}

#[test]
fn a_search_that_heeded_a_forecast_of_its_time_is_replayed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.csv");
    let has_forecast = || fs::read_to_string(&path).unwrap().contains("# forecast after");
    // On a busy machine the time can run out with no proposal in its second half.
    for milliseconds in [40, 200, 1000, 5000] {
        let search = search().journal(&path).time_limit(Duration::from_millis(milliseconds));
        let _ = search.minimize(|x| {
            thread::sleep(Duration::from_micros(50));
            cost(x)
        });
        if has_forecast() {
            break;
        }
    }
    assert!(has_forecast());
    let resume = || search().journal(&path).time_limit(Duration::from_secs(3600)).start().unwrap();
    // Enough more rows to have some that were proposed after the forecast.
    let mut run = resume();
    for _ in 0..100 {
        let (number, told) = run.ask_numbered().map(|(number, x)| (number, cost(x))).unwrap();
        run.tell_numbered(number, told).unwrap();
    }
    drop(run);
    let rows = Records::read(&path).unwrap().iter().len() as u64;
    let run = resume();
    assert_eq!((run.notes(), run.evaluations()), (&[][..], rows));
    drop(run);

    let text = fs::read_to_string(&path).unwrap().replace("# forecast", "# no forecast");
    fs::write(&path, text).unwrap();
    assert!(resume().notes()[0].contains("replay could not follow"));
}
