//! Signals that reach a whole job, and descendants that are hard to end.

use std::process::Child;
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};

use crate::bench::{Bench, DIFFEVO, Ended, MODES, signal, wait_until};

const SEARCH: &str = "minimize --var x=-5:5 --seed 1 --journal run.csv --json";

/// Waits for the simulator to have been given a point, and gives its process.
fn running(bench: &Bench) -> Pid {
    wait_until(|| !bench.asked().is_empty());
    Pid::from_raw(bench.logged("start")[0].0).unwrap()
}

fn is_stopped(pid: Pid) -> bool {
    fs::read_to_string(format!("/proc/{}/stat", pid.as_raw_pid()))
        .is_ok_and(|it| it.contains(") T "))
}

fn start_ignoring(bench: &Bench, signal: &str, line: &str) -> Child {
    bench.launch(&["env", &format!("--ignore-signal={signal}"), DIFFEVO], line).spawn().unwrap()
}

#[test]
fn what_a_program_prints_when_the_whole_job_is_told_to_end_is_not_kept() {
    let hang = "trap 'echo -999; exit 0' TERM; sleep 60 & echo start $$ >> log; wait";
    let scripts = [
        format!("[ $DIFFEVO_EVALUATION = 1 ] && echo 5 && exit; {hang}"),
        format!("read x; echo 5; read x; {hang}"),
    ];
    for (mode, script) in MODES.iter().zip(scripts) {
        for is_program_first in [true, false] {
            let bench = Bench::new();
            bench.script("sim", &script);
            let child = bench.start(&format!("{SEARCH} {mode} -- ./sim"));
            let mut order = [running(&bench), Pid::from_child(&child)];
            order.rotate_left(usize::from(!is_program_first));
            kill_process(order[0], Signal::TERM).unwrap();
            // The program may have been ended by now.
            let _ = kill_process(order[1], Signal::TERM);
            assert_eq!(Ended::of(child).json_with_code(143)["cost"], 5.0);
            assert_eq!(bench.journalled().len(), 1);
        }
    }
}

#[test]
fn descendants_outside_the_process_group_are_ended() {
    for request in [None, Some(Signal::HUP), Some(Signal::QUIT), Some(Signal::USR1)] {
        let bench = Bench::new();
        let hang = "sh -c 'echo start $$ >> log; exec sleep 200'";
        bench.script("sim", &format!("(setsid {hang} &); timeout 200 {hang}; echo 1"));
        let timeout = request.map_or("--timeout 1", |_| "");
        let line = format!("{SEARCH} --budget 1 {timeout} -- ./sim");
        let child = bench.launch(&["env", "--default-signal", DIFFEVO], &line).spawn().unwrap();
        if let Some(request) = request {
            wait_until(|| bench.asked().len() == 2);
            signal(&child, request);
        }
        assert_eq!(Ended::of(child).code, Some(request.map_or(1, |it| 128 + it.as_raw())));
        bench.expect_no_survivor();
    }
}

#[test]
fn a_solver_under_a_shell_has_time_to_clean_up() {
    let bench = Bench::new();
    let trap = "trap 'sleep 0.2; echo done > cleaned; exit' TERM";
    bench.script("solver", &format!("{trap}; sleep 60 & echo start $$ >> log; wait"));
    bench.script("sim", "./solver; echo 1");
    let child = bench.start(&format!("{SEARCH} -- ./sim"));
    running(&bench);
    signal(&child, Signal::INT);
    assert_eq!((Ended::of(child).code, &*bench.read("cleaned")), (Some(130), "done\n"));
}

#[test]
fn a_suspension_stops_the_programs_and_does_not_count_towards_the_timeout() {
    for request in [Signal::TSTP, Signal::STOP] {
        let bench = Bench::new();
        bench.script("sim", "echo start $$ >> log; until [ -e go ]; do sleep 0.01; done; echo 1");
        let child = bench.start(&format!("{SEARCH} --budget 1 --timeout 2 -- ./sim"));
        let program = running(&bench);
        signal(&child, request);
        // A shell that waits for a stopped child to start is not itself shown as stopped.
        wait_until(|| is_stopped(Pid::from_child(&child)));
        if request == Signal::TSTP {
            bench.write("go", "");
        }
        thread::sleep(Duration::from_millis(2200));
        let state = fs::read_to_string(format!("/proc/{}/stat", program.as_raw_pid())).unwrap();
        assert!(!state.contains(") Z "), "it ran on");
        signal(&child, Signal::CONT);
        thread::sleep(Duration::from_millis(50));
        bench.write("go", "");
        assert_eq!(Ended::of(child).json()["cost"], 1.0);
    }
}

#[test]
fn under_nohup_a_hangup_is_ignored() {
    let bench = Bench::new();
    let child = start_ignoring(&bench, "HUP", &format!("{SEARCH} --budget 10 -- SIM sleep=30"));
    running(&bench);
    signal(&child, Signal::HUP);
    assert_eq!(Ended::of(child).json()["evaluations"], 10);
}

#[test]
fn an_exit_status_counts_although_the_parent_ignores_sigchld() {
    let bench = Bench::new();
    let run = |rest| {
        Ended::of(start_ignoring(
            &bench,
            "CHLD",
            &format!("minimize --var x=0:1 --budget 2 {rest}"),
        ))
    };
    run("-- SIM fault=late-crash").refused("status 4");
    run("--json -- SIM").json();
}

#[test]
fn the_limit_on_output_holds_for_errors_and_for_blank_lines() {
    for (mode, script) in [("", "cat /dev/zero >&2"), ("--persistent", "yes ''")] {
        let bench = Bench::new();
        bench.script("sim", script);
        bench.run(&format!("{SEARCH} --budget 1 {mode} -- ./sim")).refused("more than 1 GiB");
    }
}
