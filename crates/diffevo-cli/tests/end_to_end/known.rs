//! Earlier work.

use std::fs;

use crate::bench::Bench;

#[test]
fn a_wider_range_builds_on_the_old_journal_and_then_needs_it_no_more() {
    let bench = Bench::new();
    let old = "--budget 20 --seed 1 --json --journal old.csv -- SIM";
    let first = bench.run(&format!("minimize --var x=2:5 {old}")).json();
    bench.run(&format!("minimize --var x=-5:5 {old}")).refused("--known");

    let (line, before) = ("minimize --var x=-5:5 --journal run.csv --json --seed 2", bench.asked());
    let second = bench.run(&format!("{line} --budget 25 --known old.csv -- SIM")).json();
    let asked = bench.asked().split_off(before.len());
    assert!(
        second["cost"].as_f64() < first["cost"].as_f64() && second["evaluations"] == asked.len()
    );
    assert!(asked.iter().all(|point| !before.contains(point)));

    fs::remove_file(bench.path("old.csv")).unwrap();
    for known in ["", "--known old.csv"] {
        let again = bench.run(&format!("{line} --budget 25 {known} -- SIM")).says("resumed").json();
        assert_eq!(
            (&again["point"], bench.asked().len()),
            (&second["point"], before.len() + asked.len())
        );
    }
}

#[test]
fn a_table_is_read_tolerantly_and_points_outside_are_left_out() {
    let bench = Bench::new();
    bench.write(
        "old.csv",
        "\u{feff}Trials in May\r\nCost;Y;X\r\n-7,5;0,25;0,5\r\n-9;0;6\r\n3;1;1\r\n",
    );
    let ended =
        bench.run("minimize --var x=-5:5 --var y=0:1 --known old.csv --budget 5 --json -- SIM");
    let result = ended.says("left out 1 of the 3").json();
    assert!(result["cost"] == -7.5 && result["point"]["y"] == 0.25, "{result}");
    assert_eq!(bench.asked().len(), 5);
}

#[test]
fn starting_points_with_costs_get_a_note() {
    let bench = Bench::new();
    bench.write("old.csv", "x,cost\n0.5,0.25");
    let line = "minimize --var x=0:1 --start-from old.csv --budget 1 --json -- SIM";
    bench.run(line).says("--known").json();
}
