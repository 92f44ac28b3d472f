use std::io::ErrorKind;

use diffevo::evaluate::{FileError, FileFault};
use diffevo::{Error, Journal, Run};

use super::*;

#[track_caller]
fn check<T: diffevo::engine::Real>(
    file: &File,
    start: impl FnOnce(&PathBuf) -> Result<Run<'static, T>, Error>,
    fault: FileFault,
    words: &str,
) {
    let before = fs::read(&file.path).ok();
    let error = start(&file.path).unwrap_err();
    let Error::Environment { cause, .. } = &error else { panic!("{error}") };
    assert_eq!(cause.downcast_ref::<FileError>().unwrap().fault(), fault, "{error}");
    assert!(error.to_string().contains(words) && error.to_string().contains("run.csv"), "{error}");
    assert_eq!(fs::read(&file.path).ok(), before);
}

fn start(path: &PathBuf) -> Result<Run<'static>, Error> {
    search().journal(path).start()
}

#[test]
fn a_journal_of_another_problem_is_refused_even_with_a_torn_line() {
    let file = File::holding(File::of(search().budget(20)).text() + "21,0.");
    let other = FileFault::OtherProblem;
    let searches = [
        (Search::new([(-5.0, 5.0); 4]), "it has 3 variables, but this search has 4"),
        (Search::new([(-5.0, 6.0); 3]), "`x0` (a real from -5.0 to 6.0)"),
        (search().integers([1]), "`x1` (an integer from"),
        (search().unbounded(), "`bounds open`"),
        (search().constraint(|x| x[0]), "`constraints 0`, but this search has `constraints 1`"),
    ];
    for (search, words) in searches {
        check(&file, |path| search.journal(path).start(), other, words);
    }
    check(&file, |path| search().journal(path).start_maximizing(), other, "`goal maximize`");
    check(&file, |path| Search::new_f32([(-5.0, 5.0); 3]).journal(path).start(), other, "f32");
    let named =
        |path: &PathBuf| search().journal(Journal::new(path).names(["x0", "b", "c"])).start();
    check(&file, named, other, "where this search has `b`");
}

#[test]
fn a_file_that_is_no_journal_is_refused() {
    let long = vec![b'#'; 3 << 20];
    let files: [&[u8]; 6] =
        [b"x,y\n1,2\n", b"x", b"# notes", b"\n1", b"\xff\xd8\xff\xe0\0\x10", &long];
    for bytes in files {
        check(&File::holding(bytes), start, FileFault::NotAJournal, "this is not a journal");
    }
    let folder = File::new();
    fs::create_dir(&folder.path).unwrap();
    check(&folder, start, FileFault::NotAJournal, "not a regular file");
}

#[test]
fn a_later_version_is_refused() {
    let file = File::holding(File::of(search()).text().replace("version 1", "version 12"));
    check(&file, start, FileFault::NewerVersion, "version 12");
}

#[test]
fn a_damaged_line_is_refused_by_its_number() {
    let text = File::of(search().budget(3)).text();
    let rows = [
        ("4,1,2\n", "line 14: the row is incomplete"),
        ("4,1,two,3,5,0,,ok\n", "line 14: in column `x1`, `two` is not a number"),
        ("4,1,2,3,,0,,ok\n", "line 14: in column `cost`"),
        ("4,1,2,6,5,0,,ok\n", "line 14: 6.0 is not a value of `x2`"),
        ("4,1,2,nan,5,0,,ok\n", "line 14: NaN is not a value of `x2`"),
        ("0,1,2,3,5,0,,ok\n", "line 14: 0.0 is not the number"),
        ("2,1,2,3,5,0,,ok\n", "line 14: evaluation 2 is also on line 12"),
        ("4,1,2,3,5,0,,good\n", "line 14: the status `good`"),
    ];
    for (row, words) in rows {
        check(&File::holding(text.clone() + row), start, FileFault::Malformed, words);
    }
    let edits = [
        ("# seed 7", "# seed x", "line 2"),
        ("# goal minimize\n", "", "`# goal ...` is missing"),
        ("cost,violation", "violation,cost", "line 10: the columns must be"),
    ];
    for (old, new, words) in edits {
        check(&File::holding(text.replace(old, new)), start, FileFault::Malformed, words);
    }
}

#[test]
fn a_journal_is_refused_while_another_run_holds_it() {
    let file = File::of(search().budget(20));
    let holder = start(&file.path).unwrap();
    check(&file, start, FileFault::InUse, "in use by another run");
    drop(holder);
    assert_eq!(file.run(search()).1, 180);
}

#[test]
fn a_missing_folder_is_named() {
    let start = |path: &PathBuf| start(&path.join("run.csv"));
    check(&File::new(), start, FileFault::Io(ErrorKind::NotFound), "cannot open the journal");
}

#[test]
fn invalid_settings_make_no_file() {
    let file = File::new();
    assert!(search().budget(0).journal(&file.path).start().is_err());
    assert!(search().journal(Journal::new(&file.path).names(["x"])).start().is_err());
    assert!(!file.path.exists());
}
