//! Journals that version 0.1.0 wrote. They are fixtures: never write them again.

use diffevo::{Journal, algorithms};

use super::*;

/// The name of a fixture, and how to run its search with a given budget.
type Case = (&'static str, fn(Search<'static>, &mut u64) -> Solution);

const ROWS: u64 = 60;

fn bowl(x: &[f64], calls: &mut u64) -> f64 {
    *calls += 1;
    (x[0] - 1.0) * (x[0] - 1.0) + (x[1] + x[0]).abs()
}

const FAILING: Case = ("failing", |search, calls| {
    let cost = |x: &[f64]| Some(bowl(x, calls)).filter(|_| x[0] < 3.0).unwrap_or(f64::NAN);
    search.integers([1]).start_from(&[4.0, 2.0]).minimize(cost).unwrap()
});
const CONSTRAINED: Case = ("constrained", |search, calls| {
    let search = search.constraint(|x| x[0] - 0.5).equality(|x| x[0] + x[1] - 1.0, 2.0);
    search.minimize(|x| bowl(x, calls)).unwrap()
});
const MAXIMIZING: Case =
    ("maximizing", |search, calls| search.maximize(|x| 3.0 - bowl(x, calls)).unwrap());

fn plane(algorithm: &str) -> Search<'static> {
    Search::new([(-5.0, 5.0); 2]).algorithm(algorithms::by_name(algorithm).unwrap())
}

fn fixture(name: &str) -> File {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/journal/released");
    File::holding(fs::read(format!("{folder}/{name}.csv")).unwrap())
}

/// The solution and the number of calls of a case that resumes from `file`.
fn resume(file: &File, (_, run): Case, search: Search<'static>) -> (Solution, u64) {
    let mut calls = 0;
    let best = run(search.journal(Journal::new(&file.path).names(["a", "b"])), &mut calls);
    (best, calls)
}

fn essence(best: &Solution) -> (Vec<f64>, f64, f64, u64) {
    (best.point().to_vec(), best.cost(), best.violation(), best.evaluations())
}

fn rows(file: &File) -> Vec<String> {
    let records = file.records();
    records.iter().map(|it| format!("{:?}", (it.number, it.point, it.fitness, it.note))).collect()
}

#[test]
fn a_named_algorithm_replays_its_journal_and_goes_on_as_if_never_stopped() {
    for (algorithm, case) in [("classic", FAILING), ("e2de", CONSTRAINED), ("ide", MAXIMIZING)] {
        let (file, whole) = (fixture(&format!("{algorithm}-{}", case.0)), File::new());
        let text = file.text();
        assert_eq!(resume(&file, case, plane(algorithm).budget(ROWS)).1, 0, "{algorithm}");
        assert_eq!(file.text(), text, "{algorithm}");

        let (expected, _) = resume(&whole, case, plane(algorithm).seed(3).budget(300));
        let (best, calls) = resume(&file, case, plane(algorithm).budget(300));
        assert_eq!((essence(&best), calls), (essence(&expected), 300 - ROWS), "{algorithm}");
        assert_eq!(rows(&file), rows(&whole), "{algorithm}");
    }
}

#[test]
fn a_search_that_needs_nothing_new_writes_the_released_bytes() {
    for (algorithm, case) in [("classic", FAILING), ("ide", MAXIMIZING)] {
        let file = File::new();
        resume(&file, case, plane(algorithm).seed(3).budget(ROWS));
        assert_eq!(file.text(), fixture(&format!("{algorithm}-{}", case.0)).text());
    }
}

#[test]
fn a_continuation_is_replayed() {
    let file = fixture("classic-continued");
    let written = rows(&file);
    // Without its last rows, it must ask for just those.
    let text = file.text();
    let cut = File::holding(&text[..text.find("\n41,").unwrap() + 1]);
    let (best, calls) = resume(&cut, CONSTRAINED, plane("classic").budget(ROWS));
    assert_eq!((best.seed(), calls, rows(&cut)), (4, 20, written));
}

#[cfg(feature = "adaptive")]
#[test]
fn auto_continues_its_journals_and_loses_no_row() {
    for case in [FAILING, CONSTRAINED, MAXIMIZING] {
        let file = fixture(&format!("auto-{}", case.0));
        let written = rows(&file);
        let (earlier, calls) = resume(&file, case, plane("auto").budget(ROWS));
        assert_eq!((earlier.evaluations(), calls), (ROWS, 0), "{}", case.0);

        let (best, calls) = resume(&file, case, plane("auto").budget(100));
        assert!(calls > 0 && best.evaluations() == ROWS + calls, "{}: {best}", case.0);
        assert!(best.is_feasible() && rows(&file).starts_with(&written), "{}", case.0);
        assert_eq!(resume(&file, case, plane("auto").budget(100)), (best, 0), "{}", case.0);
    }
}
