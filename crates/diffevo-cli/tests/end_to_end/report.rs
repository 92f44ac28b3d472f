//! `diffevo report`.

use crate::bench::Bench;

#[test]
fn the_page_shows_the_best_each_variable_and_the_failures_as_text() {
    let bench = Bench::new();
    let search = "minimize --var <script>=-5:5 --var n=1:8:int --seed 1 --budget 60 --json";
    let best = bench.run(&format!("{search} --journal run.csv -- SIM fault=crash above=1")).json();
    assert_eq!(bench.run("report run.csv").output, "run.html\n");
    let page = bench.read("run.html");
    let cost = format!("{:?}", best["cost"].as_f64().unwrap());
    for words in [&*cost, "Convergence", "&lt;script&gt;", "&lt;b&gt;broken"] {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("<script>") && !page.contains("<b>broken"));
    // The best so far, every evaluation, and the two variables.
    assert_eq!(page.matches("<svg").count(), 4);
}

#[test]
fn a_journal_with_little_or_extreme_content_has_a_page() {
    let bench = Bench::new();
    bench.run("maximize --var x=0:1 --journal run.csv -- ./absent").refused("cannot start");
    let header = bench.read("run.csv");
    let cases = [
        ("", "No evaluation has given a finite value"),
        ("1,0.5,,,,failed\n", "the objective gave NaN"),
        ("1,0.5,0,0,,ok\n", "No evaluation failed"),
        ("1,0.5,2,3,,ok\n2,1,2,inf,,ok\n", "No point met every constraint"),
        ("1,0,-1.7e308,0,,ok\n2,1,1.7e308,0,,ok\n3,1,-inf,0,,ok\n4,0,,,,failed\n", "1.7e308"),
        ("1,0,5e-324,0,,ok\n2,1,0,0,,ok\n3,1,-5e-324,0,,ok\n4,0,-1,0,,ok\n", "5e-324"),
    ];
    for (rows, words) in cases {
        bench.write("run.csv", format!("{header}{rows}"));
        assert_eq!(bench.run("report run.csv -o page.html").code, Some(0), "{rows}");
        assert!(bench.read("page.html").contains(words), "{rows}");
    }
}

#[test]
fn only_a_journal_is_read_and_none_is_overwritten() {
    let bench = Bench::new();
    bench.run("report run.csv").refused("run.csv: cannot open the journal");
    bench.write("points.csv", "x\n1\n");
    bench.run("report points.csv").refused("not a journal");

    bench.run("minimize --var x=0:1 --budget 2 --journal run.csv --json -- SIM").json();
    bench.run("report run.csv --output run.csv").refused("is a journal");
    assert_eq!(bench.journalled().len(), 2);
}

const VERSION_2: &str = include_str!("../../../diffevo/tests/journal/version_2.csv");

/// The text of each table row of a page, with a space between the cells.
fn table_rows(page: &str) -> Vec<String> {
    let text = |row: &str| {
        let cells = row.split('<').filter_map(|part| Some(part.split_once('>')?.1));
        cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" ")
    };
    page.lines().filter(|line| line.starts_with("<tr>")).map(text).collect()
}

#[test]
fn the_page_shows_kinds_known_points_and_the_state_of_each_constraint() {
    let bench = Bench::new();
    let known = "-1,0.5,10,0.1,16,cg,9,-1,0,0,,known\n";
    let cases: [(String, &[&str]); 3] = [
        (
            VERSION_2.into(),
            &[
                "9.0 a known point 3 2 1 1 1",
                "rate 0.5 1e-6 1.0 logarithmic",
                "cells 10 1 1000 logarithmic integer",
                "wall thickness 0.1 0 1 in steps of 0.1",
                "size 16 16 64 one of 16, 32, 64 at a bound",
                "solver cg one of cg, =1+1, a;b, c, 007",
                "1 -1.0 0 or less slack 2 of 4 points",
                "2 0.0 within 0.5 of 0 active 1 of 4 points",
            ],
        ),
        (VERSION_2.replace(known, ""), &["1 0.25 0 or less broken 2 of 3 points"]),
        (VERSION_2.replace("9,-1,0", "9,-1e-9,0"), &["1 -1e-9 0 or less active 2 of 4 points"]),
    ];
    for (journal, expected) in cases {
        bench.write("run.csv", journal);
        assert_eq!(bench.run("report run.csv").code, Some(0));
        let rows = table_rows(&bench.read("run.html"));
        for row in expected {
            assert!(rows.iter().any(|it| it == row), "no {row:?} in {rows:#?}");
        }
    }
}

#[test]
fn the_best_of_a_noisy_search_is_its_answer_and_not_its_luckiest_row() {
    let bench = Bench::new();
    bench.run("minimize --var x=0:1 --journal run.csv -- ./absent").refused("cannot start");
    let rows = "1,0.5,-3,0,,ok\n2,0.25,1,0,,ok\n3,0.25,2,0,,ok\n";
    let answer = "# answer repeats 2 spread 0.7 cost 1.5 violation 0.0 at 0.25\n";
    bench.write("run.csv", bench.read("run.csv") + rows + answer);
    assert_eq!(bench.run("report run.csv").code, Some(0));
    let page = bench.read("run.html");
    assert!(table_rows(&page)[0].starts_with("1.5 2 3") && page.contains("mean of 2 repeats"));
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_the_earlier_page_stays() {
    use crate::bench::{DIFFEVO, Ended};

    let bench = Bench::new();
    bench.write("run.csv", VERSION_2);
    bench.write("run.html", "the earlier page");
    let limited = ["sh", "-c", "ulimit -f 2; exec \"$0\" \"$@\"", DIFFEVO];
    Ended::of(bench.launch(&limited, "report run.csv").spawn().unwrap()).refused("run.html");
    assert_eq!(bench.read("run.html"), "the earlier page");
    assert_eq!(bench.path("").read_dir().unwrap().count(), 2);
}
