//! Each way a search can stop, and the reason it gives.

use std::time::Duration;

use diffevo::algorithms::Classic;
use diffevo::{Cancellation, Search, Solution, StopReason};

fn search<'a>() -> Search<'a> {
    Search::new([(-5.0, 5.0); 2]).algorithm(Classic::new().population(20)).seed(1)
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|v| v * v).sum()
}

#[track_caller]
fn stopped(search: Search<'_>, reason: StopReason) -> Solution {
    let best = search.minimize(sphere).unwrap();
    assert_eq!(best.stop_reason(), reason);
    best
}

#[test]
fn counts_are_met_exactly_and_the_default_is_ten_thousand_for_each_variable() {
    assert_eq!(stopped(search(), StopReason::Budget).evaluations(), 20_000);
    assert_eq!(stopped(search().generations(1500), StopReason::Generations).evaluations(), 30_020);
    let custom = search().stop_when(|progress| progress.generations() == 3);
    assert_eq!(stopped(custom, StopReason::Custom).evaluations(), 80);
}

#[test]
fn a_target_ends_the_run_with_its_batch_and_only_at_a_feasible_point() {
    let best = stopped(search().target(1e-3), StopReason::Target);
    assert!(best.cost() <= 1e-3 && best.evaluations() - best.found_at() < 20);
    stopped(search().target(1e-3).constraint(|_| 1.0), StopReason::Budget);
    let greatest = search().target(49.0).maximize(sphere).unwrap();
    assert!(greatest.cost() >= 49.0 && greatest.stop_reason() == StopReason::Target);
}

#[test]
fn stagnation_counts_from_the_last_improvement() {
    let best = search().stagnation(100).minimize(|x| sphere(x).max(0.01)).unwrap();
    assert_eq!(best.stop_reason(), StopReason::Stagnation);
    assert!((100..120).contains(&(best.evaluations() - best.found_at())));
}

#[test]
fn a_tighter_spread_converges_later() {
    for rule in [Search::cost_spread, Search::point_spread] {
        let [loose, tight] =
            [1e-2, 1e-6].map(|spread| stopped(rule(search(), spread), StopReason::Converged));
        assert!(loose.evaluations() < tight.evaluations() && tight.cost() < 1e-6);
    }
}

#[test]
fn a_cancellation_or_a_time_limit_starts_no_further_evaluation() {
    let (cancellation, mut calls) = (Cancellation::new(), 0);
    let best = search().cancel_on(cancellation.clone()).minimize(|x| {
        calls += 1;
        if calls == 33 {
            cancellation.cancel();
        }
        sphere(x)
    });
    let best = best.unwrap();
    assert_eq!((best.stop_reason(), best.evaluations(), calls), (StopReason::Cancelled, 33, 33));
    stopped(search().time_limit(Duration::from_millis(200)), StopReason::Time);
}

#[test]
fn a_drawn_seed_is_reported_and_repeats_the_run() {
    let search = || Search::new([(-5.0, 5.0); 2]).budget(300);
    let [first, second] = [(); 2].map(|()| search().minimize(sphere).unwrap());
    assert_ne!(first.seed(), second.seed());
    assert_eq!(search().seed(first.seed()).minimize(sphere).unwrap(), first);
}
