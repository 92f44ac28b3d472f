use diffevo::algorithms;
use diffevo::engine::Rng;
use diffevo::{Cancellation, StopReason};

use super::*;

#[test]
fn every_algorithm_resumes_bit_for_bit_however_often_it_is_stopped() {
    let mut rng = Rng::new(1);
    for algorithm in algorithms::all() {
        let search = || {
            let search = search().algorithm(algorithm).budget(700).integers([1]);
            search.constraint(|x| 0.3 - x[2]).start_from(&[1.0; 3]).start_from(&[2.0; 3])
        };
        let file = File::new();
        file.interrupt(search(), 1);
        while file.interrupt(search(), rng.below(120) as u64) {}
        assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 0), "{algorithm}");
        assert_eq!(file.text(), File::of(search()).text(), "{algorithm}");
    }
}

#[test]
fn a_journal_cut_at_any_byte_resumes_and_keeps_every_whole_row() {
    let search = || search().budget(12);
    let (whole, expected) = (File::of(search()).text(), search().minimize(cost).unwrap());
    for length in 0..=whole.len() {
        let file = File::holding(&whole[..length]);
        let kept =
            whole[..length].lines().filter(|row| row.ends_with(",ok") || row.ends_with(",failed"));
        let missing = 12 - kept.count() as u64;
        assert_eq!(file.run(search()), (expected.clone(), missing), "cut at {length}");
        assert_eq!(file.text().trim_end(), whole.trim_end(), "cut at {length}");
    }
}

#[test]
fn zeros_that_a_power_cut_left_at_the_end_are_dropped() {
    let start = File::of(search().budget(15)).text();
    let file = File::holding(start + &"\0".repeat(5000));
    assert_eq!(file.run(search()).1, 185);
    assert_eq!(file.text(), File::of(search()).text());
}

#[test]
fn with_no_seed_the_journal_gives_its_own() {
    let file = File::new();
    file.interrupt(unseeded(), 33);
    let seed = file.records().seed();
    assert_eq!(file.run(unseeded()), (unseeded().seed(seed).minimize(cost).unwrap(), 167));
}

#[test]
fn evaluations_that_finished_out_of_order_are_neither_lost_nor_repeated() {
    let (file, mut rng, mut calls) = (File::new(), Rng::new(2), 0);
    let best = 'restarts: loop {
        let mut run = search().journal(&file.path).start().unwrap();
        while let Some(batch) = run.ask() {
            let mut costs: Vec<_> = batch.iter().map(cost).enumerate().collect();
            rng.shuffle(&mut costs);
            for (index, cost) in costs {
                if rng.chance(0.15) {
                    continue 'restarts;
                }
                run.tell_one(index, cost).unwrap();
                calls += 1;
            }
        }
        break run.finish().unwrap();
    };
    assert_eq!((best, calls), (search().minimize(cost).unwrap(), 200));
}

#[cfg(feature = "parallel")]
#[test]
fn threads_and_batches_take_over_a_journal_from_each_other() {
    let file = File::new();
    let failing = |x: &[f64]| if cost(x) < 0.0 { Err("stop") } else { Ok(cost(x)) };
    search().threads(4).journal(&file.path).try_minimize_parallel(failing).unwrap_err();
    let mut calls = file.records().iter().len();
    let best = search().journal(&file.path).minimize_batch(|batch| {
        calls += batch.len();
        batch.iter().map(cost).collect()
    });
    assert_eq!((best.unwrap(), calls), (search().minimize(cost).unwrap(), 200));
    assert!(file.records().iter().eq(File::of(search()).records().iter()));
}

#[test]
fn maximising_in_single_precision_resumes_and_journals_the_values_as_given() {
    let search = || Search::new_f32([(0.1, 1.1); 2]).seed(3).budget(150);
    let value = |x: &[f32]| x[0] * x[1];
    let whole = File::new();
    let expected = search().journal(&whole.path).maximize(value).unwrap();
    assert_eq!(expected, search().maximize(value).unwrap());
    assert!(whole.records().iter().all(|record| record.fitness.cost() > 0.0));

    let file = File::holding(&whole.text()[..3000]);
    assert_eq!(search().journal(&file.path).maximize(value).unwrap(), expected);
    assert_eq!(file.text(), whole.text());
}

#[test]
fn observers_and_stop_rules_see_the_replay_once() {
    let watch = |file: &File| {
        let mut seen = Vec::new();
        let search = search().observe(|progress| seen.push(progress.evaluations()));
        let (best, _) = file.run(search.stop_when(|progress| progress.generations() == 8));
        (best, seen)
    };
    let file = File::new();
    file.interrupt(search(), 45);
    assert_eq!(watch(&file), watch(&File::new()));
}

#[test]
fn a_cancellation_during_the_replay_still_gives_the_best_of_the_journal() {
    let (file, cancellation) = (File::of(search().budget(95)), Cancellation::new());
    cancellation.cancel();
    let (best, calls) = file.run(search().cancel_on(cancellation));
    assert_eq!((best.stop_reason(), best.evaluations(), calls), (StopReason::Cancelled, 95, 0));
    assert_eq!(best.point(), search().budget(95).minimize(cost).unwrap().point());
}
