//! Earlier work, from tables and journals.

use diffevo::engine::Rng;
use diffevo::{Outcome, Variable, algorithms};

use super::*;

const TABLE: &str = "x2,Cost,x0,x1\n0,-99,1,2\n1,nan,1,1\n6,-200,0,0\n1,,2,2\n";

#[test]
fn known_points_are_not_evaluated_cost_no_budget_and_can_be_the_best() {
    for algorithm in algorithms::all() {
        let table = File::holding(TABLE);
        let search = search().algorithm(algorithm).start_from(&[1.0, 2.0, 0.0]).budget(30);
        let mut calls = 0;
        let best = search.known_from(&table.path).minimize(|x| {
            calls += 1;
            assert_ne!(x, [1.0, 2.0, 0.0]);
            cost(x)
        });
        let best = best.unwrap();
        assert_eq!((best.point(), best.cost()), (&[1.0, 2.0, 0.0][..], -99.0), "{algorithm}");
        assert_eq!((best.evaluations(), calls, best.found_at()), (30, 30, 0), "{algorithm}");
        let says = |words: &str| {
            best.notes()
                .iter()
                .any(|note| note.starts_with("left out 1 of the 4") && note.ends_with(words))
        };
        assert!(says("outside the ranges") && says("a missing cost or constraint"), "{best}");
    }
}

#[test]
fn the_new_journal_resumes_with_the_old_one_without_it_or_after_it_is_gone() {
    for algorithm in algorithms::all() {
        let old = File::of(search().constraint(|x| x[1]).budget(40));
        let wider = || {
            Search::new([(-6.0, 6.0); 3])
                .algorithm(algorithm)
                .seed(1)
                .budget(150)
                .constraint(|x| x[1])
        };
        let (whole, file) = (File::of(wider().known_from(&old.path)), File::new());
        let known: Vec<_> =
            whole.records().known().map(|it| (it.point.to_vec(), it.fitness)).collect();
        assert!(old.records().iter().map(|it| (it.point.to_vec(), it.fitness)).eq(known));

        file.interrupt(wider().known_from(&old.path), 0);
        file.interrupt(wider(), 40);
        file.interrupt(wider().known_from(&old.path), 40);
        fs::remove_file(&old.path).unwrap();
        let (best, _) = file.run(wider().known_from(&old.path));
        assert!(best.notes().iter().any(|note| note.contains("is missing")), "{best}");
        assert_eq!(file.text(), whole.text(), "{algorithm}");
    }
}

#[test]
fn points_that_come_later_start_a_continuation_and_its_own_rows_are_not_added() {
    let (file, table) = (File::of(search().budget(35)), File::holding(TABLE));
    assert_eq!(file.run(search().budget(35).known_from(&file.path)).1, 0);
    assert!(file.text().contains("version 1"));

    file.interrupt(search().known_from(&table.path), 20);
    let (best, calls) = file.run(search());
    assert_eq!((best.cost(), calls, file.records().known().len()), (-99.0, 145, 2));
}

#[test]
fn returned_constraints_come_from_their_columns_the_notes_or_the_violation() {
    let cases = [
        ("constraint 2,Constraint_1\n0,0,0,1,0,3\n1,1,1,2,0.25,-1", [-1.0, 0.25]),
        ("violation,note\n0,0,0,1,3,\n1,1,1,2,0,constraints: -1.0 0.25", [-1.0, 0.25]),
        ("violation\n0,0,0,1,3\n1,1,1,2,0", [f64::NAN; 2]),
        ("constraint1,constraint2\n0,0,0,1,,0\n1,1,1,2,-1,0.25", [-1.0, 0.25]),
    ];
    for (rest, values) in cases {
        let table = File::holding(format!("x0,x1,x2,cost,{rest}"));
        let search =
            search().returned_constraints(1).returned_equalities(1, 0.5).known_from(&table.path);
        let best = search.start().unwrap().finish().unwrap();
        let found: Vec<_> = best.constraints().iter().map(|it| it.value).collect();
        assert_eq!((best.cost(), format!("{found:?}")), (2.0, format!("{values:?}")), "{rest}");
    }
}

#[test]
fn a_name_is_found_however_its_accents_are_encoded_and_an_unknown_one_is_noted() {
    let table = File::holding("gro\u{308}ße,cost\ncafe\u{301},2\ntea,1\n");
    let search = Search::from_variables([Variable::named("Größe", ["milk", "café"])]);
    let best = search.known_from(&table.path).start().unwrap().finish().unwrap();
    assert_eq!((best.point(), best.cost()), (&[1.0][..], 2.0));
    assert!(best.notes().iter().any(|note| note.ends_with("not among the choices")), "{best}");
}

#[test]
fn any_table_gives_its_points_in_any_layout_and_no_damage_causes_a_panic() {
    let variables = [Variable::log("rate", 1e-9, 1e9), Variable::named("solver", ["cg", "l u"])];
    let search = || Search::from_variables(&variables).returned_constraints(1);
    let mut rng = Rng::new(3);
    for _ in 0..300 {
        let (delimiter, end) = ([",", ";", "\t"][rng.below(3)], ["\n", "\r\n"][rng.below(2)]);
        let mark = if delimiter == ";" && rng.below(2) == 0 { "," } else { "." };
        let mut order = Vec::from_iter(0..5);
        rng.shuffle(&mut order);
        let line = |cells: [&str; 5]| {
            order.iter().map(|&place| cells[place]).collect::<Vec<_>>().join(delimiter) + end
        };
        let mut text = ["", "\u{feff}", "# my runs\n", "Runs of May\n"][rng.below(4)].to_owned();
        text += &line(["Rate", "solver", "COST", "constraint1", "remark"]);
        let mut rows = Vec::new();
        for _ in 0..=rng.below(5) {
            let row = [(4.0 * rng.normal()).exp(), rng.below(2) as f64, rng.normal(), rng.normal()];
            let [rate, _, cost, value] = row.map(|it| format!("{it:?}").replace('.', mark));
            text += &line([&rate, &variables[1].text(row[1]), &cost, &value, "\"a, b\""]);
            rows.push(row);
        }
        let (table, file) = (File::holding(&text), File::new());
        drop(search().known_from(&table.path).journal(&file.path).start().unwrap());
        let records = file.records();
        let read =
            records.known().map(|it| [it.point[0], it.point[1], it.fitness.cost(), it.values[0]]);
        assert_eq!(read.collect::<Vec<_>>(), rows, "{text}");

        let (mut bytes, junk) = (text.into_bytes(), b"09e-,;\"#\n \0\xff");
        let place = rng.below(bytes.len());
        bytes[place] = junk[rng.below(junk.len())];
        if let Err(error) = search().known_from(&File::holding(bytes).path).start() {
            assert!(error.to_string().contains("run.csv"), "{error}");
        }
    }
}

#[test]
fn a_torn_row_of_a_journal_is_not_trusted() {
    let old = File::holding(File::of(search().budget(5)).text() + "6,1,1,1,-100");
    let best = search().known_from(&old.path).start().unwrap().finish().unwrap();
    assert_eq!(best.cost(), search().budget(5).minimize(cost).unwrap().cost());
}

#[test]
fn what_cannot_be_used_is_refused_before_a_journal_is_made() {
    let cases = [
        ("x0,x1,x2\n1,2,3", "no column is named `cost`"),
        ("1,2,3,4", "need a row of names"),
        ("x0,x1,x2,cost\n1,2,3,4", "up to `constraint1`"),
        ("x0,x1,x2,cost,constraint1,constraint2\n1,2,3,4,5,6", "the values of 2 constraints"),
        ("x0,x1,x2,cost,violation\n1,2,3,low,0", "line 2: for `cost`, `low` is not a number"),
    ];
    let file = File::new();
    let refusal = |search: Search<'_>| {
        search.returned_constraints(1).journal(&file.path).start().unwrap_err().to_string()
    };
    for (text, words) in cases {
        let error = refusal(search().known_from(&File::holding(text).path));
        assert!(error.contains(words), "{error}");
    }
    assert!(refusal(search().known_from("absent.csv")).contains("absent.csv"));
    assert!(refusal(search().known(&[0.0; 2], Outcome::failed(""))).contains("the length of"));
    assert!(refusal(search().known(&[0.0; 3], 1.0)).contains("constraint values is 0"));
    assert!(!file.path.exists());
}

#[test]
fn the_refusal_of_a_wider_range_names_the_way_on() {
    let file = File::of(search().budget(5));
    let error = Search::new([(-5.0, 6.0); 3]).journal(&file.path).start().unwrap_err();
    assert!(error.to_string().contains("--known"), "{error}");
}
