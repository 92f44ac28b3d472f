//! The values of constraints, the kinds of variable, and the answer of a search.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use diffevo::engine::{Constraint, Rng};
use diffevo::{Outcome, Variable, algorithms};

use super::*;

fn variables() -> [Variable; 5] {
    [
        Variable::log("rate", 1e-6, 1.0),
        Variable::log_integer("cells", 1.0, 1000.0),
        Variable::stepped("wall thickness", 0.0, 1.0, 0.1),
        Variable::listed("size", [16.0, 32.0, 64.0]),
        Variable::named("solver", ["cg", "=1+1", "a;b, c", "007"]),
    ]
}

const POINTS: [[f64; 5]; 3] =
    [[1e-6, 1.0, 0.3, 32.0, 1.0], [1e-3, 7.0, 0.0, 16.0, 2.0], [1.0, 1000.0, 1.0, 64.0, 3.0]];

fn fixture_search<'a>() -> Search<'a> {
    let search = Search::from_variables(variables()).algorithm(Classic::new()).seed(1);
    let search =
        search.returned_constraints(1).equality(|x| [0.0, -0.25, 0.25, 0.75][x[4] as usize], 0.5);
    POINTS.iter().fold(search, |search, point| search.start_from(point))
}

#[test]
fn the_text_is_that_of_the_fixture() {
    let file = File::new();
    let search =
        fixture_search().known(&[0.5, 10.0, 0.1, 16.0, 0.0], Outcome::constrained(9.0, [-1.0]));
    let mut run = search.journal(&file.path).start().unwrap();
    run.ask().unwrap();
    run.tell_one(2, Outcome::failed("no mesh")).unwrap();
    run.tell_one(0, Outcome::constrained(2.5, [0.25])).unwrap();
    run.tell_one(1, Outcome::constrained(f64::NAN, [4.0]).with_note("diverged")).unwrap();
    assert_eq!(file.text(), include_str!("version_2.csv"));
}

#[test]
fn the_fixture_opens_whole_and_resumes() {
    let file = File::holding(include_bytes!("version_2.csv"));
    let records = file.records();
    assert_eq!(records.variables(), variables());
    assert_eq!(records.constraints(), [Constraint::inequality(), Constraint::equality(0.5)]);
    assert!(records.iter().map(|record| record.point).eq(&POINTS));
    assert_eq!(records.iter().nth(1).unwrap().values, [4.0, 0.25]);

    let run = fixture_search().budget(3).journal(&file.path).start().unwrap();
    assert_eq!((run.evaluations(), run.failures(), run.notes().len()), (3, 2, 0));
    assert_eq!(run.finish().unwrap().cost(), 9.0);
}

#[test]
fn the_latest_search_gives_the_number_of_workers() {
    let text = include_str!("version_2.csv");
    let workers = |text: &str| Records::read(&File::holding(text).path).map(|it| it.workers()).ok();
    let wide = text.replace("# goal", "# workers 32\n# goal");
    assert_eq!((workers(text), workers(&wide)), (Some(1), Some(32)));
    assert_eq!(workers(&format!("{wide}# continued after 3 seed 1\n")), Some(1));
    assert_eq!(workers(&format!("{text}# continued after 3 seed 1 workers 8\n")), Some(8));
    assert_eq!(workers(&wide.replace("workers 32", "workers 0")), None);
}

#[test]
fn every_kind_resumes_bit_for_bit_in_either_precision() {
    fn check<T: diffevo::engine::Real>(search: impl Fn() -> Search<'static, T>) {
        let cost = |x: &[T]| x.iter().fold(T::zero(), |sum, &value| sum + (value - T::one()).abs());
        let search = || search().seed(2).budget(150).constraint(|x| x[2] - x[0]);
        let whole = File::new();
        let expected = search().journal(&whole.path).minimize(cost).unwrap();
        assert_eq!(expected, search().minimize(cost).unwrap());
        let file = File::holding(&whole.text()[..4000]);
        assert_eq!(search().journal(&file.path).minimize(cost).unwrap(), expected);
        assert_eq!(file.text(), whole.text());
    }
    for algorithm in algorithms::all() {
        check(|| Search::from_variables(variables()).algorithm(algorithm));
        check(|| Search::from_variables_f32(variables()).algorithm(algorithm));
        check(|| Search::from_variables(variables()).algorithm(algorithm).unbounded());
    }
}

#[test]
fn any_names_are_inert_and_are_told_apart_again() {
    let letters = [
        '=', '+', '-', '@', '\'', '"', ',', ';', '#', '\t', '\n', ' ', 'é', 'a', 'A', '%', '3',
        '\0',
    ];
    let mut rng = Rng::new(4);
    for _ in 0..200 {
        let mut text = || -> String { (0..rng.below(5)).map(|_| letters[rng.below(18)]).collect() };
        let mut names: Vec<_> = (0..4).map(|_| text()).collect();
        names.sort();
        names.dedup();
        let (file, variable) = (File::new(), Variable::named(text(), &names));
        let search =
            || Search::from_variables([&variable]).algorithm(Classic::new()).budget(20).seed(1);
        let best = search().journal(&file.path).minimize(|x| x[0]).unwrap();
        assert_eq!(search().journal(&file.path).minimize(|_| unreachable!()).unwrap(), best);
        let records = file.records();
        assert_eq!(records.variables()[0].kind(), variable.kind());
        assert!(records.iter().all(|it| it.point[0] == it.fitness.cost()), "{names:?}");

        let text = file.text();
        assert!(text.lines().count() == 28 && !text.contains([';', '\t', '\r']), "{text}");
        for row in text.lines() {
            let cell = row.split_once(',').map_or("", |it| it.1.strip_prefix('"').unwrap_or(it.1));
            assert!(!cell.starts_with(['=', '+', '-', '@']), "{row}");
            assert!(!row.starts_with('#') || !row.contains([',', '"']), "{row}");
        }
    }
}

#[test]
fn a_name_that_a_spreadsheet_has_changed_is_recognised() {
    let text = include_str!("version_2.csv").replace(",'007,", ",7,").replace(",cg,", ",CG,");
    let records = File::holding(text.replace(",'=1", ",=1")).records();
    assert!(records.iter().map(|record| record.point).eq(&POINTS));
    assert_eq!(records.known().next().unwrap().point[4], 0.0);
}

#[test]
fn a_replay_calls_no_constraint() {
    let (file, calls) = (File::new(), AtomicU64::new(0));
    let search = || search().constraint(|x| x[0] + 0.0 * calls.fetch_add(1, SeqCst) as f64);
    let (expected, _) = file.run(search());
    assert_eq!(file.run(search()), (expected, 0));
    assert_eq!(calls.load(SeqCst), 200);
}

#[test]
fn a_journal_cut_at_any_byte_resumes() {
    let search =
        || search().budget(5).equality(|x| x[1], 1.0).known(&[1.0; 3], 5.0).known(&[2.0; 3], 6.0);
    let (whole, expected) = (File::of(search()).text(), search().minimize(cost).unwrap());
    for length in 0..=whole.len() {
        let file = File::holding(&whole[..length]);
        assert_eq!(file.run(search()).0, expected, "cut at {length}");
        assert_eq!(file.text().trim_end(), whole.trim_end(), "cut at {length}");
    }
}

#[test]
fn a_new_tolerance_judges_the_rows_again_and_another_kind_is_refused() {
    let file = File::of(search().budget(50).equality(|x| x[1], 4.0));
    let tighter = || search().equality(|x| x[1], 0.5);
    let (best, calls) = file.run(tighter());
    assert!(best.point()[1].abs() <= 0.5 && calls == 150, "{best}");
    let records = file.records();
    assert!(
        records
            .iter()
            .all(|it| it.fitness.is_failed()
                || it.fitness.is_feasible() == (it.point[1].abs() <= 0.5))
    );
    assert_eq!(file.run(tighter()), (best, 0));

    let error = search().constraint(|x| x[1]).journal(&file.path).start().unwrap_err();
    assert!(error.to_string().contains("its constraint 1 is an equality"), "{error}");
}

#[test]
fn rows_that_break_a_new_requirement_are_kept_but_are_not_the_answer() {
    for algorithm in algorithms::all() {
        let search = || search().algorithm(algorithm).budget(300);
        let required = || search().require(|x| 2.0 - x[1]);
        let file = File::of(search().budget(100));
        for budget in [100, 300] {
            let (best, _) = file.run(required().budget(budget));
            assert!(best.point()[1] >= 2.0, "{algorithm}: {best}");
            let records = file.records();
            assert_eq!(records.iter().len() as u64, best.evaluations(), "{algorithm}");
            assert_eq!(records.answer().unwrap().mean.point, best.point(), "{algorithm}");
            let text = file.text();
            assert_eq!(
                (file.run(required().budget(budget)).1, file.text()),
                (0, text),
                "{algorithm}"
            );
        }
    }
}

/// A cost whose noise is fixed by the number of the evaluation, so that it can be resumed.
#[cfg(feature = "parallel")]
fn run_noisy(file: &File, search: Search<'_>, last: u64) -> Result<Solution, diffevo::Error> {
    search.journal(&file.path).start()?.evaluate_numbered(1, |number, x| {
        let cost = x.iter().map(|v| v * v).sum::<f64>() + Rng::new(number).normal();
        if number <= last { Ok(cost) } else { Err("interrupted") }
    })
}

#[cfg(all(feature = "parallel", feature = "adaptive"))]
#[test]
fn a_noisy_search_resumes_and_the_setting_may_change() {
    let search = |is_noisy| search().algorithm(algorithms::Auto::new()).budget(400).noisy(is_noisy);
    let (whole, file) = (File::new(), File::new());
    let expected = run_noisy(&whole, search(true), u64::MAX).unwrap();
    let records = whole.records();
    let answer = records.answer().map(|it| (it.mean.point, it.mean.fitness.cost(), it.repeats));
    let reported = (expected.point(), expected.cost(), expected.repeats());
    assert_eq!(answer, (expected.repeats() > 1).then_some(reported));

    let best = (1..).find_map(|step| run_noisy(&file, search(true), 37 * step).ok());
    assert_eq!((best.unwrap(), file.text()), (expected, whole.text()));

    let best = run_noisy(&file, search(false).budget(500), u64::MAX).unwrap();
    assert_eq!(file.records().iter().len() as u64, best.evaluations());
    assert!(file.text().starts_with(&whole.text()) && file.records().answer().is_none());
}
