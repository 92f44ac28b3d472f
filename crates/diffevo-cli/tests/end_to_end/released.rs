//! Journals that version 0.1.0 of the program wrote. They are fixtures: never write them again.

use crate::bench::Bench;

const VARIABLES: &str = "--var x=-5:5 --var n=1:8:int --json --journal run.csv";
const CONSTRAINED: &str = "--constraints 1 -- SIM limit=0.5 fault=crash above=4";

fn holding(journal: &str) -> Bench {
    let bench = Bench::new();
    bench.write("run.csv", journal);
    bench
}

#[test]
fn a_named_algorithm_replays_its_journal_and_goes_on_as_if_never_stopped() {
    let cases = [
        (include_str!("released/classic-constrained.csv"), "minimize", "classic", CONSTRAINED),
        (include_str!("released/jade-maximizing.csv"), "maximize", "jade", "-- SIM"),
    ];
    for (journal, goal, algorithm, rest) in cases {
        let line =
            format!("{goal} {VARIABLES} --algorithm {algorithm} --seed 3 --budget 130 {rest}");
        let (bench, whole) = (holding(journal), Bench::new());
        let (best, expected) = (bench.run(&line).json(), whole.run(&line).json());
        assert_eq!((best, bench.asked().len()), (expected, 130 - 50), "{algorithm}");
        assert_eq!(bench.journalled(), whole.journalled(), "{algorithm}");
    }
}

#[test]
fn auto_continues_a_journal_that_was_continued_before() {
    let bench = holding(include_str!("released/auto-continued.csv"));
    let written = bench.journalled();
    let line = format!("minimize {VARIABLES} --budget 70 {CONSTRAINED}");
    let best = bench.run(&line).json();
    let calls = bench.asked().len();
    assert!(calls > 0 && best["evaluations"] == 50 + calls && best["feasible"] == true, "{best}");
    assert!(written.len() == 50 && bench.journalled().starts_with(&written));
    assert_eq!((bench.run(&line).json(), bench.asked().len()), (best, calls));
}
