//! Programs that crash, hang or print no number.

use std::io::{BufRead, BufReader};

use crate::bench::{Bench, Ended, MODES};

const SEARCH: &str = "minimize --var x=-5:5 --seed 1 --journal run.csv --json";

/// The simulator has `fault` above 0, and each such point must fail with `words` in its note.
fn check(options: &str, fault: &str, words: &str) {
    let bench = Bench::new();
    bench.write("points.csv", "-1\n2\n-0.5\n3\n-2");
    let options = format!("{options} --start-from points.csv --budget 5 --jobs 2");
    let ended = bench.run(&format!("{SEARCH} {options} -- SIM fault={fault} above=0"));
    assert_eq!(ended.says("2 of 5 evaluations failed").json()["cost"], 2.25);
    for record in bench.journal().iter() {
        let has_failed = record.fitness.is_failed() && record.note.contains(words);
        assert_eq!(has_failed, record.point[0] > 0.0, "{fault}: {record:?}");
    }
    #[cfg(unix)]
    bench.expect_no_survivor();
}

#[test]
fn a_crash_or_a_line_without_a_number_is_recorded_and_the_search_goes_on() {
    for mode in MODES {
        check(mode, "crash", "status 3 (the mesh is <b>broken</b>");
        check(mode, "words", "`did not converge`");
        check(mode, "nan", "`NaN`");
        check(mode, "long", "longer than");
    }
    check("", "silent", "printed nothing");
    check("--persistent", "silent", "without printing a cost");
    check("", "late-crash", "status 4");
}

#[test]
fn a_hanging_process_is_ended_at_the_timeout() {
    check("--timeout 2", "hang", "timeout of 2s");
}

#[test]
fn a_hanging_worker_is_ended_at_the_timeout() {
    check("--timeout 2 --persistent", "hang", "timeout of 2s");
}

#[test]
fn endless_output_is_cut_off() {
    let ended = Bench::new().run(&format!("{SEARCH} --budget 1 -- SIM fault=flood"));
    ended.refused("printed more than 1 GiB");
}

#[test]
fn if_the_first_all_fail_the_search_stops_and_shows_the_error_output() {
    for mode in MODES {
        let bench = Bench::new();
        let ended = bench.run(&format!("{SEARCH} --budget 500 {mode} -- SIM fault=crash"));
        ended.refused("the first 10 evaluations all failed").says("\n    reading the mesh\n");
        assert!(!ended.errors.contains('\x1b'));
        assert_eq!(bench.asked().len(), 10);
    }
}

#[test]
fn a_program_that_broke_between_two_runs_does_not_use_up_the_budget() {
    let bench = Bench::new();
    let search = format!("{SEARCH} --algorithm classic");
    let before = bench.run(&format!("{search} --budget 5 -- SIM")).json();
    let ended = bench.run(&format!("{search} --budget 500 --give-up-after 3 -- SIM fault=crash"));
    assert_eq!(ended.says("all failed").json_with_code(1)["cost"], before["cost"]);
    assert_eq!(bench.asked().len(), 8);
}

#[test]
fn with_no_giving_up_a_search_without_a_cost_is_still_an_error() {
    let line = format!("{SEARCH} --budget 15 --give-up-after 0 -- SIM fault=crash");
    Bench::new().run(&line).refused("no valid point was found in 15").says("reading the mesh");
}

#[test]
fn a_program_that_cannot_start_spends_nothing() {
    for mode in MODES {
        let bench = Bench::new();
        bench.run(&format!("{SEARCH} {mode} -- ./absent")).refused("cannot start `./absent`");
        assert_eq!(bench.journal().iter().len(), 0);
    }
}

#[cfg(unix)]
#[test]
fn a_crash_that_is_explained_on_the_output_is_shown_too() {
    let bench = Bench::new();
    bench.script("sim", "echo NEGATIVE VOLUME; exit 1");
    bench.run(&format!("{SEARCH} --budget 1 -- ./sim")).refused("\n    NEGATIVE VOLUME");
}

#[cfg(unix)]
#[test]
fn a_script_that_cannot_start_gets_a_hint() {
    let bench = Bench::new();
    bench.write("sim.py", "print(1)");
    bench.run(&format!("{SEARCH} -- sim.py")).refused("put ./ or its interpreter in front");
    bench.run(&format!("{SEARCH} -- ./sim.py")).refused("make the file executable");
    let mut quoted = bench.command(&format!("{SEARCH} --"));
    Ended::of(quoted.arg("python3 sim.py").spawn().unwrap()).refused("no shell is used");
}

#[test]
fn a_worker_that_never_answers_gets_a_reminder_to_flush() {
    let bench = Bench::new();
    let mut child = bench.start(&format!("{SEARCH} --persistent -- SIM fault=hang"));
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.unwrap().unwrap().contains("flush"));
}

#[test]
fn a_worker_that_prints_two_lines_for_a_point_is_not_believed() {
    let bench = Bench::new();
    let ended = bench.run(&format!("{SEARCH} --persistent -- SIM fault=twice"));
    ended.says("cannot be matched to the points");
    assert_eq!(ended.code, Some(1));
}
