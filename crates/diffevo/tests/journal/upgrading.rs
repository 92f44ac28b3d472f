//! Journals of version 1 that a search with something new appends to.

use diffevo::engine::Rng;
use diffevo::{Journal, Outcome, algorithms};

use super::*;

/// A journal of version 1 with one constraint, whose values are in the notes if `has_notes`.
fn old(has_notes: bool) -> String {
    let file = File::new();
    let run = search().budget(35).journal(Journal::new(&file.path).constraints(1)).start().unwrap();
    let objective = |x: &[f64]| {
        let note = if has_notes { format!("constraints: {:?}", x[1]) } else { String::new() };
        Ok::<_, String>(Outcome::constrained(cost(x), [x[1]]).with_note(note))
    };
    run.evaluate(objective).unwrap();
    assert!(file.text().starts_with("# diffevo journal version 1\n"));
    file.text()
}

fn constrained<'a>() -> Search<'a> {
    search().constraint(|x| x[1])
}

#[test]
fn a_continuation_resumes_bit_for_bit_however_often_it_is_stopped() {
    let mut rng = Rng::new(1);
    for (algorithm, has_notes) in algorithms::all().zip([false, true].into_iter().cycle()) {
        let search = || constrained().algorithm(algorithm).budget(300);
        let (whole, file) = (File::holding(old(has_notes)), File::holding(old(has_notes)));
        let (expected, calls) = whole.run(search());
        assert_eq!(expected.evaluations(), 35 + calls, "{algorithm}");
        file.interrupt(search(), 0);
        while file.interrupt(search(), rng.below(60) as u64) {}
        assert_eq!(file.run(search()), (expected, 0), "{algorithm}");
        assert_eq!(file.text(), whole.text(), "{algorithm}");

        for record in file.records().iter() {
            let is_known = has_notes || record.number > 35;
            assert_eq!(
                Some(record.values[0]).filter(|it| !it.is_nan()),
                is_known.then_some(record.point[1])
            );
        }
    }
}

#[test]
fn the_users_comments_columns_and_spelling_are_kept() {
    let text = old(true).replace(",status\n", ",status,mine\n# my remark\n");
    let text = text.replacen(",ok\n", ",ok,\"a,b\"\n", 1).replace('\n', "\r\n").replace(',', ";");
    let file = File::holding(format!("\u{feff}sep=;\r\n{text}"));
    let before = file.records();
    assert_eq!(file.run(constrained()).1, 165);
    let text = file.text();
    assert!(text.starts_with("\u{feff}sep=;\r\n# diffevo journal version 2\r\n"), "{text}");
    for kept in
        [";cost;constraint1;violation;note;status;mine\r\n# my remark\r\n", ";ok;\"a;b\"\r\n"]
    {
        assert!(text.contains(kept), "{kept} in {text}");
    }
    assert!(file.records().iter().take(35).eq(before.iter()));
    assert_eq!(fs::read_dir(file.path.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_users_column_makes_way_for_a_new_one_of_the_same_title() {
    let file = File::holding(old(true).replace(",status\n", ",status,Constraint1\n"));
    assert_eq!(file.run(constrained()).1, 165);
    assert!(file.text().contains(",constraint1,violation,note,status,earlier Constraint1\n"));
    assert_eq!(file.run(constrained()).1, 0);
}

#[test]
fn values_that_a_note_cut_off_are_unknown() {
    let text = old(false).replace("constraints 1", "constraints 3");
    let file = File::holding(text.replacen(",,ok", ",constraints: -1.5 -2.2…,ok", 1));
    let records = file.records();
    let values = records.iter().find(|it| !it.note.is_empty()).unwrap().values;
    assert_eq!(format!("{values:?}"), "[-1.5, NaN, NaN]");
}

#[test]
fn an_upgrade_that_cannot_be_written_costs_no_evaluation_and_changes_nothing() {
    let file = File::holding(old(true));
    let draft = file.path.with_file_name(".run.csv.rewritten");
    fs::create_dir(&draft).unwrap();
    let error = constrained().journal(&file.path).minimize(|_| unreachable!()).unwrap_err();
    assert!(error.to_string().contains("cannot rewrite the journal"), "{error}");
    assert_eq!(file.text(), old(true));

    // What a kill leaves of a draft is no obstacle.
    fs::remove_dir(&draft).unwrap();
    fs::write(&draft, "# diffevo jour").unwrap();
    assert!(file.run(constrained()).1 == 165 && !draft.exists());
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_the_upgraded_journal_stays_locked() {
    let (file, link) = (File::holding(old(true)), File::new());
    std::os::unix::fs::symlink(&file.path, &link.path).unwrap();
    let _holder = constrained().journal(&link.path).start().unwrap();
    assert!(link.path.is_symlink() && file.text().contains("version 2"));
    let error = constrained().journal(&file.path).start().unwrap_err();
    assert!(error.to_string().contains("in use"), "{error}");
}
