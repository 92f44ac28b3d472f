//! Signed values, equalities and requirements.

use diffevo::Search;
use diffevo::engine::Rng;
use serde_json::json;

use crate::bench::{Bench, MODES};
use crate::journal::run_with_kills;

const SEARCH: &str = "minimize --var x=-5:5 --var y=-5:5 --seed 1 --journal run.csv";

#[test]
fn signed_values_reach_the_search_the_journal_and_the_result() {
    let search = Search::new([(-5.0, 5.0); 2]).seed(1).budget(80).returned_constraints(1);
    let best = search.returned_equalities(1, 0.01).minimize_constrained(|x, values| {
        values.copy_from_slice(&[x[0] - 0.5, x[0] + x[1] - 3.0]);
        x.iter().map(|x| (x - 1.0) * (x - 1.0)).sum()
    });
    let best = best.unwrap();
    for mode in MODES {
        let (bench, options) = (Bench::new(), "--constraints 1 --equalities 1 --tolerance 0.01");
        let line = format!("{SEARCH} --json --budget 80 {options} {mode} -- SIM limit=0.5 sum=3");
        let result = bench.run(&line).json();
        assert_eq!(result["point"], json!({ "x": best.point()[0], "y": best.point()[1] }));
        for (index, it) in best.constraints().iter().enumerate() {
            let (name, kind) =
                (format!("constraint{}", index + 1), ["inequality", "equality"][index]);
            let entry =
                json!({ "name": name, "kind": kind, "value": it.value, "state": it.state.name() });
            assert_eq!(result["constraints"][index], entry);
        }
        for row in bench.journal().iter() {
            assert_eq!(row.values, [row.point[0] - 0.5, row.point[0] + row.point[1] - 3.0]);
        }
    }
}

#[test]
fn the_summary_tells_which_constraints_are_met() {
    let options = "--var x=2:2 --constraints 1 --equalities 1 --require x<=3";
    let output =
        Bench::new().run(&format!("minimize {options} --budget 1 -- SIM limit=1.5 sum=2")).output;
    for row in
        ["constraint1  0.5 (broken)", "constraint2  0.0 (active, an equality)", "-1.0 (slack)"]
    {
        assert!(output.contains(row), "{output}");
    }
}

#[test]
fn the_program_is_never_run_where_a_requirement_is_broken() {
    for algorithm in ["auto", "classic"] {
        let bench = Bench::new();
        bench.write("points.csv", "4,4\n0,0");
        let options =
            "--require x+y<=1 --require -x^2>-4 --start-from points.csv --budget 60 --json";
        let result =
            bench.run(&format!("{SEARCH} {options} --algorithm {algorithm} -- SIM")).json();
        let asked = bench.asked();
        assert!(asked.iter().all(|it| it[0] + it[1] <= 1.0 && it[0].abs() < 2.0), "{asked:?}");
        assert_eq!((&asked[0], &result["evaluations"]), (&vec![0.0, 0.0], &json!(asked.len())));
        assert_eq!(result["constraints"][0]["name"], "x+y<=1");
    }
}

#[test]
fn requirements_that_cannot_hold_or_be_read_are_refused() {
    for (requirement, words) in
        [("x+y>=11", "meets the requirements"), ("x+z<=1", "`z` is no variable")]
    {
        let bench = Bench::new();
        bench.run(&format!("{SEARCH} --require {requirement} -- SIM")).refused(words);
        assert!(bench.asked().is_empty());
    }
}

#[test]
fn no_cost_where_a_constraint_is_broken_is_not_a_broken_program() {
    let bench = Bench::new();
    let points: String = (1..=12).map(|step| format!("{},0\n", f64::from(step) / 4.0)).collect();
    bench.write("points.csv", points);
    let options = "--constraints 1 --start-from points.csv --budget 100 --json --persistent";
    let result = bench.run(&format!("{SEARCH} {options} -- SIM limit=0 fault=undefined")).json();
    assert!(result["feasible"] == true && result["failures"].as_u64() >= Some(12), "{result}");
    assert_eq!(result["evaluations"], bench.asked().len());
}

const BEAM: &str = "minimize --var h=0.1:2 --var l=0.1:10 --var t=0.1:10 --var b=0.1:2 \
                    --constraints 7 --budget 400 --journal run.csv --json";

#[test]
fn the_welded_beam_is_solved_in_400_runs() {
    let is_solved = |seed: &u64| {
        let bench = Bench::new();
        let result =
            bench.run(&format!("{BEAM} --seed {seed} --persistent -- SIM model=beam")).json();
        let error = (result["cost"].as_f64().unwrap() - 1.724_852).abs();
        result["feasible"] == true && error < 1e-5 && bench.asked().len() <= 400
    };
    assert!((1..=10).filter(is_solved).count() >= 9);
}

#[test]
fn kills_of_a_descent_along_constraints_change_nothing() {
    let (whole, killed) = (Bench::new(), Bench::new());
    let line = format!("{BEAM} --seed 1 -j 2 --require h+l<=9 -- SIM model=beam sleep=2");
    assert_eq!(run_with_kills(&killed, &line, &mut Rng::new(3)).json(), whole.run(&line).json());
    assert!(killed.journal().iter().eq(whole.journal().iter()));
}
