//! `--mpi`, under the `mpirun` on the path. `.ci/mpi` keeps it to this host.

use std::collections::HashSet;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};

use crate::bench::{Bench, DIFFEVO, Ended, MODES, wait_until};

const SEARCH: &str = "minimize --var x1..x4=-5:5 --seed 1 --budget 200 --journal run.csv --json";
const SIMULATOR: &str = "-- SIM sleep=10 fault=crash above=4";

fn start(bench: &Bench, ranks: &str, line: &str) -> Child {
    bench.launch(&["mpirun", "-n", ranks, DIFFEVO], line).spawn().unwrap()
}

/// The processes that have started simulators, in the order of their first.
fn ranks(bench: &Bench) -> Vec<i32> {
    let mut seen = HashSet::new();
    bench.logged("parent").into_iter().map(|it| it.0).filter(|&pid| seen.insert(pid)).collect()
}

#[test]
fn one_rank_and_three_give_the_result_of_no_cluster() {
    let expected = Bench::new().run(&format!("{SEARCH} {SIMULATOR}")).json();
    for (count, mode) in [(1, MODES[0]), (3, MODES[0]), (3, MODES[1])] {
        let (bench, line) = (Bench::new(), format!("{SEARCH} --mpi {mode} {SIMULATOR}"));
        assert_eq!(Ended::of(start(&bench, &count.to_string(), &line)).json(), expected);
        assert_eq!((ranks(&bench).len(), bench.asked().len()), (count, 200));
    }
    assert_eq!(Bench::new().run(&format!("{SEARCH} --mpi {SIMULATOR}")).json(), expected);
}

#[test]
fn a_job_with_a_killed_rank_resumes_on_another_number_of_ranks() {
    let (whole, bench) = (Bench::new(), Bench::new());
    let expected = whole.run(&format!("{SEARCH} {SIMULATOR}")).json();
    let line = format!("{SEARCH} --mpi {SIMULATOR}");
    let job = start(&bench, "3", &line);
    wait_until(|| bench.journalled().len() >= 20 && ranks(&bench).len() == 3);
    kill_process(Pid::from_raw(ranks(&bench)[2]).unwrap(), Signal::KILL).unwrap();
    assert_ne!(Ended::of(job).code, Some(0));
    assert!(bench.journalled().len() < 200);

    assert_eq!(Ended::of(start(&bench, "2", &line)).says("resumed").json(), expected);
    assert!(bench.journal().iter().eq(whole.journal().iter()));
    assert!(bench.asked().len() <= 200 + 3);
    bench.expect_no_survivor();
}

#[test]
fn an_error_on_any_rank_ends_the_whole_job() {
    let cases = [
        ("--start-from absent.csv -- SIM", "absent.csv"),
        ("-- ./absent", "cannot start"),
        ("-- SIM fault=crash", "reading the mesh"),
    ];
    for (rest, words) in cases {
        let bench = Bench::new();
        Ended::of(start(&bench, "3", &format!("{SEARCH} --mpi {rest}"))).refused(words);
    }
}

#[test]
fn a_slurm_task_that_mpi_has_not_joined_to_the_others_is_refused() {
    let bench = Bench::new();
    let mut command = bench.command(&format!("{SEARCH} --mpi {SIMULATOR}"));
    Ended::of(command.env("SLURM_STEP_NUM_TASKS", "4").spawn().unwrap()).refused("srun --mpi=list");
    assert!(bench.asked().is_empty());
}
