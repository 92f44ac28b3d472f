use diffevo::engine::Rng;
use diffevo::{Error, Journal, Outcome, Variable};

use super::*;

#[test]
fn a_version_1_journal_opens_and_continues() {
    let file = File::holding(include_bytes!("version_1.csv"));
    let records = file.records();
    let numbers: Vec<_> = records.iter().map(|record| record.number).collect();
    assert_eq!((numbers, records.seed()), (vec![1, 2, 3, 6, 7], 12));
    let failed = records.iter().next().unwrap();
    assert!(failed.fitness.is_failed());
    assert_eq!((failed.point, failed.note), (&[0.1, 8.0][..], "exit status 1: no mesh, \"wing\""));

    let search = Search::new([(-5.0, 5.0), (1.0, 8.0)]).integers([1]).constraint(|x| x[0] - 4.0);
    let journal = Journal::new(&file.path).names(["width", "=n"]);
    let best = search.budget(9).journal(journal).minimize(|_| 100.0).unwrap();
    assert_eq!((best.point(), best.cost()), (&[0.1 + 0.2, 2.0][..], 4.09));
    assert_eq!((best.evaluations(), best.seed(), file.records().iter().len()), (9, 12, 9));
}

#[test]
fn the_text_is_as_documented() {
    let file = File::new();
    let search = Search::new([(-5.0, 5.0), (1.0, 8.0)]).integers([1]);
    let search = search.seed(1).start_from(&[4.25, 1.0]).start_from(&[1e-7, 8.0]);
    let journal = Journal::new(&file.path).names(["x", "n"]).constraints(1);
    let mut run = search.journal(journal).start().unwrap().constrain(|x| (x[0] - 4.0).max(0.0));
    run.ask().unwrap();
    run.tell_one(1, Outcome::failed("=1+1, or\nmore")).unwrap();
    run.tell_one(0, -7.0).unwrap();
    let expected = "# diffevo journal version 1\n# seed 1\n# goal minimize\n# constraints 1\n\
        # precision f64\n# bounds closed\n# variable real -5.0 5.0\n# variable integer 1.0 8.0\n\
        evaluation,x,n,cost,violation,note,status\n\
        2,1e-7,8,,,\"'=1+1, or\",failed\n\
        1,4.25,1,-7,0.25,,ok\n";
    assert_eq!(file.text(), expected);
}

#[test]
fn any_name_and_note_is_inert_and_is_recognised_again() {
    let letters =
        ['=', '+', '-', '@', '\'', '"', ',', ';', '#', '\t', '\n', '\r', ' ', 'é', 'a', '\0'];
    let mut rng = Rng::new(4);
    for _ in 0..200 {
        let mut text = || -> String { (0..rng.below(6)).map(|_| letters[rng.below(16)]).collect() };
        let (file, names, note) = (File::new(), [text(), text(), text()], text());
        let start = || search().budget(2).journal(Journal::new(&file.path).names(&names)).start();
        let outcome = Outcome::from(1.0).with_note(&note);
        let best = start().unwrap().evaluate(|_| Ok::<_, Error>(outcome.clone())).unwrap();
        assert_eq!(start().unwrap().finish().unwrap(), best, "{names:?} {note:?}");

        let text = file.text();
        assert!(text.lines().count() == 12 && !text.contains([';', '\t', '\r']), "{text}");
        for row in text.lines() {
            let mut quoted = false;
            let mut cells = row.split(|c| {
                quoted ^= c == '"';
                c == ',' && !quoted
            });
            let is_formula = |cell: &str| {
                let content = cell.strip_prefix('"').unwrap_or(cell);
                content.trim_start().starts_with(['=', '+', '-', '@'])
                    && cell.parse::<f64>().is_err()
            };
            assert!(!cells.any(is_formula), "{row}");
        }
    }
}

/// The journal as a spreadsheet saves it: padded, with no last line end, and changed by `cell`.
fn resaved(text: &str, delimiter: &str, cell: impl Fn(&str) -> String) -> String {
    let row = |line: &str| {
        let mut cells: Vec<_> = line.split(',').map(&cell).collect();
        cells.resize(9, String::new());
        cells.join(delimiter)
    };
    format!("\u{feff}{}", text.lines().map(row).collect::<Vec<_>>().join("\r\n"))
}

#[test]
fn a_resaved_journal_with_all_its_digits_resumes_in_its_new_spelling() {
    let text = File::of(search().budget(35)).text();
    let comma = |cell: &str| cell.replace('.', if cell.starts_with('#') { "." } else { "," });
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings: [Vec<u8>; 4] = [
        resaved(&text, ",", str::to_owned).into(),
        resaved(&text, ",", |cell| format!("\"{cell}\"")).into(),
        resaved(&text, ";", comma).into(),
        utf16(resaved(&text, "\t", str::to_owned)),
    ];
    for (index, bytes) in spellings.into_iter().enumerate() {
        let file = File::holding(&bytes);
        assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 165), "{index}");
        assert!(fs::read(&file.path).unwrap().starts_with(&bytes));
        assert!(file.records().iter().eq(File::of(search()).records().iter()), "{index}");
        if index == 2 {
            assert!(!file.text()[bytes.len()..].contains('.') && file.text().ends_with("\r\n"));
        }
    }
}

#[test]
fn a_journal_sorted_by_cost_resumes() {
    let text = File::of(search().budget(35)).text();
    let mut lines: Vec<_> = text.lines().collect();
    lines[10..].sort_by_key(|row| row.split(',').nth(4));
    let file = File::holding(lines.join("\n"));
    assert_eq!(file.run(search()), (search().minimize(cost).unwrap(), 165));
}

#[test]
fn a_journal_that_a_spreadsheet_rounded_is_continued_even_from_a_bound() {
    let high = 2.0 / 3.0;
    let search = || Search::new([(0.0, high); 3]).seed(1).start_from(&[high; 3]).budget(80);
    let text = File::of(search().budget(35)).text();
    let round =
        |cell: &str| cell.parse().map_or(cell.to_owned(), |value: f64| format!("{value:.8E}"));
    let (best, calls) = File::holding(resaved(&text, ",", round)).run(search());
    assert_eq!((best.evaluations(), calls), (80, 45));
    assert!(best.notes().iter().any(|note| note.starts_with("continued")), "{best}");
}

#[test]
fn no_damage_to_a_journal_causes_a_panic() {
    check_damage(|| search().budget(20));
    check_damage(|| {
        let kinds = [Variable::stepped("a", -1.0, 1.0, 0.1), Variable::named("b", ["u", "v"])];
        let search = Search::from_variables(kinds).algorithm(Classic::new()).seed(1).budget(20);
        search.equality(|x| x[0], 0.5).known(&[0.0, 1.0], 1.0)
    });
}

fn check_damage(search: fn() -> Search<'static>) {
    let (text, mut rng) = (File::of(search().budget(14)).text(), Rng::new(5));
    let mut opened = 0;
    for _ in 0..1000 {
        let mut bytes = text.clone().into_bytes();
        for _ in 0..=rng.below(3) {
            let (place, junk) = (rng.below(bytes.len()), b"09e-,;\"#\n\r \0\xff");
            let end = bytes.len().min(place + rng.below(4));
            bytes.splice(place..end, [junk[rng.below(junk.len())]]);
        }
        let file = File::holding(&bytes);
        if search().journal(&file.path).minimize(cost).is_ok() {
            assert_eq!(file.records().iter().len(), 20);
            opened += 1;
        } else {
            assert_eq!(fs::read(&file.path).unwrap(), bytes);
        }
    }
    assert!((10..990).contains(&opened), "{opened}");
}
