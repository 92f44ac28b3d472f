use std::collections::HashSet;

use diffevo::engine::{Rng, Setup, planned};
use diffevo::{StopReason, algorithms};

use super::*;

fn is_continued(best: &Solution, known: usize) -> bool {
    let start = format!("continued from the journal's first {known} evaluations");
    matches!(best.notes(), [note] if note.starts_with(&start))
}

fn least(records: &Records) -> f64 {
    records.iter().map(|record| record.fitness).min().unwrap().cost()
}

#[test]
fn a_larger_budget_that_asks_for_the_same_points_is_one_run() {
    let file = File::of(search().budget(55));
    assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 145));
}

#[test]
fn a_larger_budget_that_changes_the_plan_continues_from_the_points() {
    let plan = |setup: &Setup| Classic::new().population(setup.planned_budget() as usize / 10);
    let file = File::of(search().algorithm(planned(plan)).budget(50));
    let (best, calls) = file.run(search().algorithm(planned(plan)).budget(600));
    assert!(is_continued(&best, 50), "{best}");
    assert_eq!((best.evaluations(), calls, best.cost()), (600, 550, least(&file.records())));
}

#[test]
fn every_algorithm_continues_another_and_draws_none_of_its_points_again() {
    for algorithm in algorithms::all() {
        let file = File::of(search().algorithm(Classic::new().population(4)).budget(8));
        let (best, calls) = file.run(search().algorithm(algorithm).budget(30));
        assert!(is_continued(&best, 8), "{algorithm}: {best}");
        assert_eq!((best.evaluations(), calls), (30, 22), "{algorithm}");
        let records = file.records();
        let points: HashSet<_> = records.iter().map(|it| format!("{:?}", it.point)).collect();
        // `auto` repeats one of its own points, to test for noise.
        assert_eq!(points.len(), 30 - usize::from(algorithm.name() == "auto"), "{algorithm}");
    }
}

#[test]
fn another_seed_continues_and_becomes_the_seed_of_the_journal() {
    let file = File::of(search().budget(60));
    file.interrupt(search().seed(8), 25);
    let (best, calls) = file.run(unseeded());
    assert!(is_continued(&best, 60), "{best}");
    assert_eq!((best.seed(), best.evaluations(), calls), (8, 200, 115));
}

#[test]
fn another_seed_for_a_journal_with_no_rows_is_a_fresh_run() {
    let file = File::new();
    file.interrupt(search(), 0);
    file.interrupt(search().seed(8), 5);
    assert_eq!(file.run(unseeded()), (search().seed(8).minimize(cost).unwrap(), 195));
}

#[test]
fn a_continuation_resumes_bit_for_bit_from_any_cut() {
    // The first leg leaves a gap in its last batch.
    let first = File::of(search().budget(20));
    let mut run = search().journal(&first.path).start().unwrap();
    let late = cost(run.ask().unwrap().point(6));
    run.tell_one(6, late).unwrap();
    drop(run);

    let mut rng = Rng::new(3);
    for algorithm in algorithms::all() {
        let search = || search().seed(8).algorithm(algorithm).budget(400);
        let (whole, file) = (File::holding(first.text()), File::holding(first.text()));
        let (expected, calls) = whole.run(search());
        assert!(is_continued(&expected, 21) && calls == 379, "{algorithm}: {expected}");
        let marker = first.text().len();
        fs::write(&file.path, &whole.text()[..marker + rng.below(60)]).unwrap();
        while file.interrupt(search(), rng.below(60) as u64) {}
        assert_eq!(file.run(search()), (expected, 0), "{algorithm}");
        assert_eq!(file.text(), whole.text(), "{algorithm}");
    }
}

#[test]
fn a_third_leg_follows_the_second() {
    let file = File::of(search().budget(30));
    file.run(search().seed(8).budget(70));
    let (best, calls) = file.run(search().seed(9));
    assert!(is_continued(&best, 70) && calls == 130, "{best}");
    assert_eq!(file.run(unseeded()), (best, 0));
}

#[test]
fn a_smaller_budget_evaluates_nothing_and_gives_the_best_of_the_whole_journal() {
    for algorithm in algorithms::all() {
        let search = || search().algorithm(algorithm);
        let file = File::of(search());
        let before = file.text();
        let (best, calls) = file.run(search().budget(45));
        assert_eq!((best.evaluations(), calls, best.stop_reason()), (200, 0, StopReason::Budget));
        assert_eq!((best.cost(), best.notes().len()), (least(&file.records()), 1), "{algorithm}");
        assert_eq!(file.text(), before);
    }
}

#[test]
fn a_deleted_row_makes_a_continuation() {
    let text = File::of(search().budget(50)).text();
    let kept: String = text.split_inclusive('\n').filter(|row| !row.starts_with("13,")).collect();
    let (best, calls) = File::holding(kept).run(search());
    assert!(is_continued(&best, 49) && calls == 151, "{best}");
}
