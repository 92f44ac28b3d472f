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
