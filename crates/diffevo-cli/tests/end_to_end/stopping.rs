//! Signals, and the processes that a search leaves.

use rustix::process::Signal;

use crate::bench::{Bench, Ended, MODES, signal, wait_until};

const SEARCH: &str = "minimize --var x=-5:5 --seed 1 --budget 20 --jobs 2 --journal run.csv --json";

#[test]
fn ctrl_c_prints_the_best_leaves_no_process_and_blames_no_point() {
    for (mode, request, code) in [(MODES[0], Signal::INT, 130), (MODES[1], Signal::TERM, 143)] {
        let bench = Bench::new();
        bench.write("points.csv", "-1\n-2\n2\n3");
        let line = format!("{SEARCH} --start-from points.csv {mode} -- SIM");
        let child = bench.start(&format!("{line} daemon=1 fault=hang above=0"));
        wait_until(|| bench.asked().len() == 4);
        signal(&child, request);
        let best = Ended::of(child).json_with_code(code);
        assert!(best["cost"] == 4.0 && best["stop_reason"] == "cancelled", "{best}");
        assert!(!bench.logged("daemon").is_empty());
        bench.expect_no_survivor();
        assert_eq!(bench.journalled(), [[-1.0], [-2.0]]);

        let whole = Bench::new();
        whole.write("points.csv", bench.read("points.csv"));
        assert_eq!(bench.run(&line).json(), whole.run(&line).json());
    }
}

#[test]
fn ctrl_c_before_any_cost_says_so() {
    let bench = Bench::new();
    let child = bench.start(&format!("{SEARCH} -- SIM fault=hang"));
    wait_until(|| !bench.asked().is_empty());
    signal(&child, Signal::INT);
    let ended = Ended::of(child);
    assert_eq!(ended.says("cancelled before any evaluation").code, Some(130));
    bench.expect_no_survivor();
}

#[test]
fn what_an_evaluation_leaves_running_is_ended() {
    for mode in MODES {
        let bench = Bench::new();
        bench.run(&format!("minimize --var x=0:1 --budget 3 --json {mode} -- SIM daemon=1")).json();
        assert!(!bench.logged("daemon").is_empty());
        bench.expect_no_survivor();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_takes_the_running_programs_with_it() {
    for mode in MODES {
        let bench = Bench::new();
        let child = bench.start(&format!("{SEARCH} {mode} -- SIM fault=hang"));
        wait_until(|| bench.asked().len() == 2);
        signal(&child, Signal::KILL);
        assert_eq!(Ended::of(child).code, None);
        bench.expect_no_survivor();
    }
}
