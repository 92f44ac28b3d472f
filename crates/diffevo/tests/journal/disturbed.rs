//! Editors, second runs and outages. Only Unix lets a locked file be changed.
#![cfg(unix)]

use std::io::Write;
use std::path::Path;

use diffevo::engine::Rng;
use diffevo::{Error, Journal, Outcome, algorithms};

use super::*;

/// Runs a search, and calls `disturb` during evaluation `at` with the text of 17 rows.
fn run_disturbed(
    file: &File,
    search: Search<'_>,
    at: u64,
    disturb: impl Fn(&Path, &str),
) -> Result<Solution, Error> {
    let (mut calls, mut stale) = (0, String::new());
    search.journal(&file.path).minimize(|x| {
        calls += 1;
        if calls == 18 {
            stale = file.text();
        }
        if calls == at {
            disturb(&file.path, &stale);
        }
        cost(x)
    })
}

fn replace(path: &Path, text: &str) {
    fs::write(path.with_extension("new"), text).unwrap();
    fs::rename(path.with_extension("new"), path).unwrap();
}

#[test]
fn no_row_is_lost_when_the_file_is_replaced_overwritten_or_removed() {
    let edits: [fn(&Path, &str); 6] = [
        replace,
        |path, stale| fs::write(path, stale).unwrap(),
        |path, stale| replace(path, &stale.replace('\n', "\r\n").replace(',', ";")),
        |path, stale| replace(path, stale.trim_end()),
        |path, _| fs::remove_file(path).unwrap(),
        |path, _| fs::write(path, "").unwrap(),
    ];
    for (index, edit) in edits.into_iter().enumerate() {
        // A continuation with known points has every kind of line to lose.
        let search = || search().seed(8).budget(70).known(&[1.0; 3], 5.0);
        let (whole, file) =
            (File::of(super::search().budget(10)), File::of(super::search().budget(10)));
        let expected = whole.run(search()).0;
        assert_eq!(
            run_disturbed(&file, search(), [40, 60][index % 2], edit).unwrap(),
            expected,
            "{index}"
        );
        assert!(file.records().iter().eq(whole.records().iter()), "{index}");
        assert_eq!(file.run(search()), (expected, 0), "{index}");
    }
}

#[test]
fn a_file_replaced_after_the_last_row_is_completed() {
    let (file, whole) = (File::new(), File::of(search().budget(10)));
    let run = search().budget(10).journal(&file.path).start().unwrap();
    let header = file.text();
    let run = run.watch(|finished| {
        if finished.number == 10 {
            replace(&file.path, &header);
        }
    });
    run.evaluate(|x| Ok::<_, Error>(cost(x))).unwrap();
    assert_eq!(file.text(), whole.text());
}

#[test]
fn a_file_that_became_unusable_is_left_alone_and_the_rows_are_rescued() {
    let edits: [fn(&Path, &str); 2] =
        [|path, _| replace(path, "my notes\n"), |path, _| fs::write(path, "my notes\n").unwrap()];
    for edit in edits {
        let file = File::new();
        let error = run_disturbed(&file, search(), 40, edit).unwrap_err();
        assert!(error.to_string().contains("run.rescued-1.csv"), "{error}");
        assert_eq!((file.text(), error.best().unwrap().evaluations()), ("my notes\n".into(), 40));
        fs::rename(file.path.with_extension("rescued-1.csv"), &file.path).unwrap();
        assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 160));
    }
}

/// Appends as a run on another node does, which sees no lock.
fn append(path: &Path, rows: &str) {
    fs::File::options().append(true).open(path).unwrap().write_all(rows.as_bytes()).unwrap();
}

#[test]
fn a_second_writer_is_noticed_and_every_row_is_used() {
    let file = File::new();
    let error = run_disturbed(&file, search(), 25, |path, _| append(path, "25,1,1,1,-50,0,,ok\n"));
    assert!(error.unwrap_err().to_string().contains("another run is writing"));
    assert_eq!(file.records().iter().len(), 26);
    let (best, calls) = file.run(search());
    assert_eq!((best.cost(), best.evaluations(), calls), (-50.0, 200, 174));
    assert_eq!(file.run(search()), (best, 0));
}

#[test]
fn a_run_goes_on_if_the_other_one_has_yielded() {
    let (file, row) = (File::new(), "# shared with another run\n24,1,1,1,50,0,,ok\n");
    let best = run_disturbed(&file, search(), 25, |path, _| append(path, row));
    assert_eq!(best.unwrap(), search().minimize(cost).unwrap());
    assert_eq!(file.run(search()).0.evaluations(), 201);
}

#[test]
fn what_two_runs_of_one_search_both_wrote_is_replayed_once() {
    let text = File::of(search().budget(35)).text();
    let file = File::holding(text.repeat(2));
    assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 165));
}

#[test]
fn after_a_refund_the_search_resumes_as_if_there_had_been_no_outage() {
    let mut rng = Rng::new(1);
    for algorithm in algorithms::all() {
        let search = || search().algorithm(algorithm).budget(300).constraint(|x| x[1]);
        let (file, first) = (File::new(), 20 + rng.below(100) as u64);
        let (mut number, mut failures) = (0, 0);
        let run = search().journal(&file.path).start().unwrap();
        let outage = run.evaluate(|x| {
            number += 1;
            failures += usize::from((first..first + 30).contains(&number));
            match number {
                _ if number < first => Ok(cost(x).into()),
                _ if number < first + 30 => Ok(Outcome::failed("no licence")),
                _ => Err("an outage"),
            }
        });
        outage.unwrap_err();
        assert_eq!(Journal::new(&file.path).refund(first).unwrap(), failures, "{algorithm}");
        assert_eq!(file.run(search()).0, search().minimize(cost).unwrap(), "{algorithm}");
        assert_eq!(file.text(), File::of(search()).text(), "{algorithm}");
    }
}

#[test]
fn a_refund_keeps_the_successes_that_finished_among_the_failures() {
    let file = File::of(search().budget(20));
    let mut run = search().journal(&file.path).start().unwrap();
    let late = cost(run.ask().unwrap().point(1));
    run.tell_one(2, Outcome::failed("no licence")).unwrap();
    run.tell_one(1, late).unwrap();
    run.tell_one(0, Outcome::failed("no licence")).unwrap();
    assert!(Journal::new(&file.path).refund(21).is_err(), "it is in use");
    drop(run);
    assert_eq!(Journal::new(&file.path).refund(21).unwrap(), 2);
    assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 179));
}
