//! A folder for each evaluation, and which of them stay.

use std::{fs, iter};

use diffevo::engine::Rng;
use serde_json::Value;

use crate::bench::Bench;
use crate::journal::run_with_kills;

const SEARCH: &str = "--var x=-5:5 --var y=-5:5 --seed 1 --json";
pub(crate) const DECK: &str = "first {x}\nsecond {y}\n";

/// The folders that a result names, sorted.
pub(crate) fn named(result: &Value) -> Vec<String> {
    let failures = result["folders"]["failures"].as_array().unwrap();
    let paths = iter::once(&result["folders"]["best"]).chain(failures);
    let mut paths: Vec<_> = paths.map(|path| path.as_str().unwrap().to_owned()).collect();
    paths.sort();
    paths
}

#[track_caller]
pub(crate) fn expect_best_deck(bench: &Bench, result: &Value) {
    let deck = bench.read(&format!("{}/model.in", result["folders"]["best"].as_str().unwrap()));
    let values: Vec<f64> = deck.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(values, ["x", "y"].map(|name| result["point"][name].as_f64().unwrap()));
}

#[test]
fn the_best_and_the_first_failures_are_kept_with_their_output() {
    for goal in ["minimize", "maximize"] {
        let bench = Bench::new();
        bench.write("model.in", DECK);
        let options = "--template model.in --algorithm classic --budget 60 -j 3 --journal run.csv";
        let line = format!("{goal} {SEARCH} {options} -- SIM input=model.in fault=crash above=1");
        let result = bench.run(&line).json();
        assert_eq!(bench.list("run-folders"), named(&result));
        expect_best_deck(&bench, &result);
        let output =
            bench.read(&format!("{}/diffevo.stdout", result["folders"]["best"].as_str().unwrap()));
        assert_eq!(result["cost"], output.trim().parse::<f64>().unwrap());

        let journal = bench.journal();
        let failed = journal.iter().filter(|row| row.fitness.is_failed());
        let kept = result["folders"]["failures"].as_array().unwrap();
        assert_eq!(kept.len(), 3);
        for (folder, row) in kept.iter().map(|it| it.as_str().unwrap()).zip(failed) {
            assert!(folder.ends_with(&format!("{:06}", row.number)), "{folder}");
            assert!(bench.read(&format!("{folder}/diffevo.stderr")).contains("reading the mesh"));
        }
    }
}

#[test]
fn kills_leave_no_folder_behind_and_change_nothing() {
    let (whole, killed) = (Bench::new(), Bench::new());
    let options = r"--template model.in --match drag.=.(\S+) --budget 150 -j 3 --journal run.csv";
    let simulator = "-- SIM input=model.in style=log sleep=4 fault=crash above=3";
    let line = format!("minimize {SEARCH} --algorithm classic {options} {simulator}");
    [&whole, &killed].iter().for_each(|bench| bench.write("model.in", DECK));
    let mut result = run_with_kills(&killed, &line, &mut Rng::new(7)).json();
    assert_eq!(killed.list("run-folders"), named(&result));
    expect_best_deck(&killed, &result);

    let expected = whole.run(&line).json();
    assert_eq!(named(&result).len(), named(&expected).len());
    result["folders"] = expected["folders"].clone();
    assert_eq!(result, expected);
}

#[test]
fn only_what_this_search_made_is_removed() {
    let bench = Bench::new();
    bench.write("work/000001/thesis.tex", "mine");
    bench.write("work/000002", "mine too");
    let line = format!("minimize {SEARCH} --work-dir work --journal run.csv --budget");
    let first = bench.run(&format!("{line} 10 -- SIM")).json();
    // Neither a new journal of the same name nor another one takes the folder of that result.
    fs::remove_file(bench.path("run.csv")).unwrap();
    let second = bench.run(&format!("{line} 20 -- SIM").replace("--seed 1", "--seed 2")).json();
    let third = bench.run(&format!("{line} 20 -- SIM").replace("run.csv", "other.csv")).json();
    assert_eq!(bench.list("work").len(), 5);
    for result in [first, second, third] {
        assert!(bench.list("work").contains(&named(&result)[0]), "{result}");
    }
    assert_eq!(
        [bench.read("work/000001/thesis.tex"), bench.read("work/000002")],
        ["mine", "mine too"]
    );
}

#[test]
fn all_are_kept_on_request_and_stay_when_the_search_goes_on() {
    let bench = Bench::new();
    let line =
        format!("minimize {SEARCH} --journal run.csv --algorithm classic --folders --budget");
    let result = bench.run(&format!("{line} 12 --keep-all -- SIM")).json();
    let all = bench.list(result["folders"]["all"].as_str().unwrap());
    assert_eq!(all.len(), 12);
    bench.run(&format!("{line} 80 -- SIM")).json();
    let later = bench.list("run-folders");
    assert!(later.starts_with(&all) && later.len() == 13, "{later:?}");
}

#[cfg(unix)]
#[test]
fn a_script_that_writes_a_file_gets_right_costs_with_many_jobs() {
    let bench = Bench::new();
    let note =
        format!("echo $DIFFEVO_EVALUATION $DIFFEVO_SLOT $1 >> '{}'", bench.path("seen").display());
    bench.script("bin/sim", &format!("{note}; echo $1 > model.in; sleep 0.02; cat model.in"));
    let options = "--algorithm classic --budget 40 -j 4 --folders --journal run.csv";
    bench.run(&format!("minimize {SEARCH} {options} -- bin/sim")).json();
    let journal = bench.journal();
    assert!(journal.iter().all(|row| row.fitness.cost() == row.point[0]));
    assert_eq!(bench.read("seen").lines().count(), 40);
    for line in bench.read("seen").lines() {
        let words: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let row = journal.iter().find(|row| row.number as f64 == words[0]).unwrap();
        assert!(words[1] < 4.0 && row.point[0] == words[2], "{line}");
    }
    assert!(bench.run("minimize --help").output.contains("overwrite"));
}

#[cfg(unix)]
#[test]
fn a_link_out_of_a_folder_is_not_followed_when_it_is_removed() {
    let bench = Bench::new();
    bench.write("data/mesh", "mine");
    let data = bench.path("data");
    bench.script(
        "sim",
        &format!("mkdir a; ln -s '{}' a/data; chmod 500 a; echo $1", data.display()),
    );
    let result = bench.run(&format!("minimize {SEARCH} --folders --budget 5 -- ./sim")).json();
    assert_eq!(
        (bench.list("diffevo-folders"), &*bench.read("data/mesh")),
        (named(&result), "mine")
    );
}
