//! Kills, and journals that cannot be followed or used.

use std::thread;
use std::time::Duration;

use diffevo::engine::Rng;

use crate::bench::{Bench, Ended, wait_until};

const SEARCH: &str = "minimize --var x=-5:5 --var y1..y3=-5:5 --json --journal run.csv";

/// Kills `line` again and again at random moments, and then lets it end.
pub(crate) fn run_with_kills(bench: &Bench, line: &str, rng: &mut Rng) -> Ended {
    let mut lengths = Vec::new();
    for _ in 0..8 {
        let (kept, asked) = (bench.journalled(), bench.asked().len());
        let (mut child, steps) = (bench.start(line), rng.below(4) * rng.below(8));
        wait_until(|| bench.asked().len() >= asked + steps || child.try_wait().unwrap().is_some());
        thread::sleep(Duration::from_micros(rng.below(5000) as u64));
        child.kill().unwrap();
        child.wait().unwrap();
        let now = bench.journalled();
        assert!(kept.iter().all(|point| now.contains(point)), "an evaluation was lost");
        lengths.extend((now.len() > kept.len()).then_some(now.len()));
    }
    let ended = bench.run(line);
    let whole = bench.journalled().len();
    assert!(lengths.iter().any(|&length| length < whole), "no kill came during the search");
    ended
}

/// The `options` allow `jobs` evaluations at once. A `first` search may come before.
fn check_kills(first: Option<&str>, options: &str, jobs: usize) {
    let (whole, killed) = (Bench::new(), Bench::new());
    let simulator = "-- SIM sleep=4 fault=crash above=3";
    for bench in [&whole, &killed] {
        first.inspect(|first| drop(bench.run(&format!("{SEARCH} {first} {simulator}")).json()));
    }
    let line = format!("{SEARCH} --seed 5 --budget 200 --jobs {jobs} {options} {simulator}");
    let ended = run_with_kills(&killed, &line, &mut Rng::new(jobs as u64));
    assert_eq!(ended.json(), whole.run(&line).json());
    assert!(killed.journal().iter().eq(whole.journal().iter()));
    // Only what was running at a kill is started twice.
    let repeated = killed.asked().len() - whole.asked().len();
    assert!(repeated <= 8 * jobs, "{repeated}");
}

#[test]
fn kills_at_random_moments_change_nothing() {
    check_kills(None, "", 1);
}

#[test]
fn kills_of_several_jobs_change_nothing() {
    check_kills(None, "", 3);
}

#[test]
fn kills_of_workers_change_nothing() {
    check_kills(None, "--persistent --algorithm classic", 2);
}

#[test]
fn kills_with_several_batches_out_change_nothing() {
    check_kills(None, "--workers 8", 5);
}

#[test]
fn kills_of_a_continuation_change_nothing() {
    check_kills(Some("--seed 4 --budget 30 --algorithm e2de"), "", 4);
}

#[test]
fn a_torn_row_alone_is_evaluated_again_with_the_seed_of_the_journal() {
    let (bench, line) = (Bench::new(), format!("{SEARCH} --budget 20 -- SIM"));
    let first = bench.run(&line).json();
    let text = bench.read("run.csv");
    assert_eq!(bench.run(&line).says("resumed after the journal's 20").json(), first);
    assert_eq!(bench.asked().len(), 20);

    bench.write("run.csv", &text[..text.len() - 12]);
    assert_eq!(bench.run(&line).json(), first);
    assert_eq!((bench.asked().len(), bench.read("run.csv")), (21, text));
}

#[test]
fn another_search_continues_from_the_points_and_says_so() {
    let bench = Bench::new();
    let first = bench.run(&format!("{SEARCH} --seed 1 --budget 30 -- SIM")).json();
    let ended = bench.run(&format!("{SEARCH} --seed 2 --budget 50 --algorithm gen-de -- SIM"));
    let second = ended.says("first 30 evaluations, counted as spent").json();
    assert!(second["cost"].as_f64() <= first["cost"].as_f64() && second["notes"].is_array());
    assert_eq!((second["evaluations"].as_u64(), bench.asked().len()), (Some(50), 50));
}

#[test]
fn a_file_that_does_not_fit_is_refused_and_left_untouched() {
    let bench = Bench::new();
    bench.run("minimize --var x=0:1 --budget 3 --journal run.csv --json -- SIM").json();
    let journal = bench.read("run.csv");
    let cases = [
        (&*journal, "minimize --var y=0:1", "the variable `x`"),
        (&journal, "minimize --var x=0:2", "from 0.0 to 2.0"),
        (&journal, "maximize --var x=0:1", "`goal minimize`"),
        (&journal, "minimize --var x=0:1 --constraints 1", "`constraints 0`"),
        ("x,cost\n0.5,2\n", "minimize --var x=0:1", "not a journal"),
    ];
    for (text, search, words) in cases {
        bench.write("run.csv", text);
        bench.run(&format!("{search} --journal run.csv -- SIM")).refused(words);
        assert_eq!(bench.read("run.csv"), text);
    }
}

#[test]
fn a_journal_in_use_is_refused() {
    let bench = Bench::new();
    let mut holder = bench.start(&format!("{SEARCH} -- SIM fault=hang"));
    wait_until(|| !bench.asked().is_empty());
    let second = bench.run(&format!("{SEARCH} -- SIM"));
    holder.kill().unwrap();
    holder.wait().unwrap();
    second.refused("in use by another run");
    assert!(bench.journalled().is_empty());
}

#[cfg(unix)]
#[test]
fn a_journal_that_cannot_grow_is_an_error_with_the_best_point_and_resumes_later() {
    // With no log, which would reach the limit first.
    let line = format!("{SEARCH} --seed 1 --budget 100 -- SIM log=/dev/null");
    let bench = Bench::new();
    let limited = ["sh", "-c", "ulimit -f 4 && exec \"$@\"", "sh", crate::bench::DIFFEVO];
    let ended = Ended::of(bench.launch(&limited, &line).spawn().unwrap());
    let best = ended.says("cannot write the journal").json_with_code(1);
    assert_eq!(best["stop_reason"], "error");
    assert!(bench.journal().iter().all(|it| best["cost"].as_f64() <= Some(it.fitness.cost())));
    assert_eq!(bench.run(&line).says("resumed").json(), Bench::new().run(&line).json());
}
