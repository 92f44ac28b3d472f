//! A cost that varies from run to run.

use crate::bench::Bench;
use crate::folders::{DECK, expect_best_deck, named};

const SEARCH: &str = "minimize --var x=-5:5 --var y=-5:5 --seed 1 --budget 200 --journal run.csv";

#[test]
fn the_answer_is_a_mean_of_repeats_and_its_folder_is_kept() {
    for statement in ["--noisy", ""] {
        let bench = Bench::new();
        bench.write("model.in", DECK);
        let line =
            format!("{SEARCH} {statement} --template model.in -- SIM input=model.in noise=0.5");
        let result = bench.run(&line.replace("--seed", "--json --seed")).json();
        let point = ["x", "y"].map(|name| result["point"][name].as_f64().unwrap());
        let runs = bench.asked().iter().filter(|asked| **asked == point).count() as u64;
        assert!((2..=runs).contains(&result["repeats"].as_u64().unwrap()), "{result}");
        assert!((1e-9..0.5).contains(&result["spread"].as_f64().unwrap()), "{result}");
        expect_best_deck(&bench, &result);
        assert_eq!(bench.list("run-folders"), named(&result));
        assert!(
            bench.run(&line).output.contains(&format!("(mean of {} repeats", result["repeats"]))
        );
    }
}

#[test]
fn a_cost_that_is_stated_not_to_be_noisy_is_paid_for_once_at_each_point() {
    let bench = Bench::new();
    let line = "minimize --var m=1:5:int --var n=1:5:int --not-noisy --json -- SIM noise=0.1";
    let result = bench.run(line).json();
    assert!(result["repeats"].is_null() && result["stop_reason"] == "finished", "{result}");
    assert_eq!(bench.asked().len(), 25);
}
