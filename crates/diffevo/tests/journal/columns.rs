//! Journals whose columns a spreadsheet has moved.

use diffevo::engine::Rng;
use diffevo::evaluate::read_points;
use diffevo::{Journal, Variable};

use super::*;

fn uneven<'a>() -> Search<'a> {
    let variables = [
        Variable::real("a", -5.0, 5.0),
        Variable::real("b", 0.0, 1.0),
        Variable::integer("c", 10.0, 20.0),
    ];
    Search::from_variables(variables).algorithm(Classic::new().population(10)).seed(7).budget(60)
}

/// The journal with its columns in this order, its titles in capitals, and no last line end.
fn rearranged(text: &str, order: &[usize]) -> String {
    let row = |line: &str| {
        let line = if line.starts_with("evaluation") { line.to_uppercase() } else { line.into() };
        let cells: Vec<_> = line.split(',').collect();
        order.iter().map(|&place| *cells.get(place).unwrap_or(&"")).collect::<Vec<_>>().join(";")
    };
    format!("sep=;\n{}", text.lines().map(row).collect::<Vec<_>>().join("\n"))
}

#[test]
fn columns_in_any_order_and_case_are_read_by_name() {
    let mut rng = Rng::new(1);
    for case in 0..60 {
        let search = || if case % 2 == 0 { uneven() } else { uneven().constraint(|x| x[0]) };
        let (start, mut order) = (File::of(search().budget(25)), Vec::from_iter(0..10));
        rng.shuffle(&mut order);
        let text = rearranged(&start.text(), &order);
        let file = File::holding(&text);

        let (records, written) = (file.records(), start.records());
        for (index, variable) in records.variables().iter().enumerate() {
            let place = written
                .variables()
                .iter()
                .position(|it| it.name.eq_ignore_ascii_case(&variable.name))
                .unwrap();
            assert_eq!(variable.high, written.variables()[place].high, "{text}");
            assert!(
                records
                    .iter()
                    .map(|it| it.point[index])
                    .eq(written.iter().map(|it| it.point[place]))
            );
        }
        let points = read_points(&file.path, written.variables()).unwrap();
        assert!(written.iter().map(|it| it.point).eq(&points), "{text}");

        let expected = search().minimize(cost).unwrap();
        assert_eq!(file.run(search()), (expected.clone(), 35), "{text}");
        assert_eq!(file.run(search()), (expected, 0), "{text}");
        assert!(file.text().starts_with(&text));
    }
}

#[test]
fn a_torn_row_is_not_trusted_although_its_status_comes_first() {
    let search = || uneven().budget(5);
    let start = rearranged(&File::of(uneven().budget(3)).text(), &[7, 0, 1, 2, 3, 5, 6, 4]);
    let whole = File::holding(&start);
    let expected = whole.run(search()).0;
    for length in start.len()..=whole.text().len() {
        let file = File::holding(&whole.text()[..length]);
        assert_eq!(file.run(search()).0, expected, "cut at {length}");
        assert_eq!(file.text().trim_end(), whole.text().trim_end(), "cut at {length}");
    }
}

#[test]
fn variables_named_like_the_journals_own_columns_are_read_from_it() {
    for names in [
        ["cost", "a;b", "status"],
        ["evaluation", "Cost", "constraint1"],
        ["note", "violation", "-x"],
    ] {
        let (file, variables) = (File::new(), names.map(|name| Variable::real(name, -5.0, 5.0)));
        let search = || Search::from_variables(&variables).seed(1).budget(20).constraint(|x| x[0]);
        let best = search().journal(Journal::new(&file.path)).minimize(cost).unwrap();
        assert_eq!(file.run(search()), (best.clone(), 0), "{names:?}");
        let points = read_points(&file.path, &variables).unwrap();
        assert!(file.records().iter().map(|it| it.point).eq(&points), "{names:?}");
        let known = search().known_from(&file.path).start().unwrap().finish().unwrap();
        assert_eq!((known.point(), known.cost()), (best.point(), best.cost()), "{names:?}");
    }
}
