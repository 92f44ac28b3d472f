//! Planning for many evaluations at once.

use std::collections::HashSet;

use diffevo::Search;

use crate::bench::Bench;

const SEARCH: &str = "minimize --var x=-5:5 --var y=-5:5 --seed 1 --json --journal run.csv";

#[test]
fn the_workers_fix_the_run_and_the_jobs_do_not() {
    let search = Search::new([(-5.0, 5.0); 2]).seed(1).budget(80).workers(6);
    let best = search.minimize(|x| x.iter().map(|x| (x - 1.0) * (x - 1.0)).sum()).unwrap();
    for jobs in ["", "-j 1", "-j 9"] {
        let line = format!("{SEARCH} --budget 80 --workers 6 {jobs} -- SIM sleep=5");
        let result = Bench::new().run(&line).json();
        assert_eq!(
            [&result["point"]["x"], &result["point"]["y"]],
            [best.point()[0], best.point()[1]]
        );
    }
}

#[test]
fn the_workers_are_the_default_of_the_jobs_and_a_resumed_search_takes_the_journals() {
    let bench = Bench::new();
    let line = format!("{SEARCH} --algorithm classic --persistent --budget");
    for (options, processes) in [("40 --workers 3", 3), ("80", 6)] {
        let result = bench.run(&format!("{line} {options} -- SIM sleep=40")).json();
        let started: HashSet<_> = bench.logged("start").iter().map(|it| it.0).collect();
        assert_eq!((started.len(), bench.journal().workers()), (processes, 3), "{result}");
    }
}

#[test]
fn idle_jobs_get_a_note_that_stays_out_of_the_result() {
    let line = format!("{SEARCH} --algorithm classic --budget 200 -j 100 -- SIM sleep=20");
    let ended = Bench::new().run(&line);
    assert!(!ended.says("--workers 100").json().to_string().contains("workers"));
}
