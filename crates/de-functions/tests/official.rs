//! Reading data in the organisers' layout, from small files written here.

use de_functions::{Data, Error, Problem, Suite};

/// Builds a problem from a folder that holds `files`.
fn load(
    suite: Suite,
    function: usize,
    dimension: usize,
    files: &[(&str, &[u8])],
) -> Result<Problem, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    suite.problem(function, dimension, &Data::official(folder.path()))
}

/// The bent cigar of CEC 2015 in two dimensions, centred on (1, 2).
fn cigar(matrix: &[u8]) -> Result<Problem, Error> {
    load(Suite::Cec2015Expensive, 1, 2, &[("shift_data_1_D2.txt", b"1 2"), ("M_1_D2.txt", matrix)])
}

#[track_caller]
fn refused(result: Result<Problem, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn encodings_line_ends_and_spacing_make_no_difference() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        "\u{FEFF}1 2\r\n0 1\r\n".encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    for matrix in [
        b"1 2\n0 1\n",
        "\u{FEFF}1 2\r\n0 1\r\n\u{1A}".as_bytes(),
        b"1 2\r0 1",
        "\n\n  +1.0e+000\t2.\u{A0}-0\n\n 10E-1  ".as_bytes(),
        &utf16(u16::to_le_bytes),
        &utf16(u16::to_be_bytes),
    ] {
        let problem = cigar(matrix).unwrap();
        assert_eq!((problem.name(), problem.is_generated()), ("CEC 2015 expensive F1", false));
        // (2, 3) -> (1, 1) -> (3, 1)
        assert_eq!(problem.evaluator(0).cost(&[2.0, 3.0]), 9.0 + 1e6 + 100.0);
    }
}

#[test]
fn cec_2005_multiplies_a_row_by_the_matrix_and_is_found_from_a_parent_folder() {
    let shift = format!("1 2 {}", "9 ".repeat(98));
    for folder in [".", "data", "input_data"] {
        let files: [(&str, &[u8]); 2] = [
            (&format!("{folder}/high_cond_elliptic_rot_data.txt"), shift.as_bytes()),
            (&format!("{folder}/elliptic_M_D2.txt"), b"1 2\n0 1"),
        ];
        let problem = load(Suite::Cec2005, 3, 2, &files).unwrap();
        // (2, 3) -> (1, 1) -> (1, 3)
        assert_eq!(problem.evaluator(0).error(&[2.0, 3.0]), 1.0 + 9e6);
    }
}

#[test]
fn a_bad_file_is_named_with_its_fault() {
    for (matrix, fault) in [
        (&b""[..], "it is too short: 0 numbers, where 4 are needed"),
        (b"1 2\n0", "it is too short: 3 numbers"),
        (b"1 2 3 4 5 6 7 8", "it is too long: 8 numbers"),
        (b"1 2\r\n0 1,5", "line 2 has \"1,5\""),
        (b"1 2\r\r0 NaN", "line 3 has \"NaN\""),
        (b"1 2 0 1e999", "line 1 has \"1e999\""),
        (b"PK\x03\xFF", "line 1 has \"PK"),
    ] {
        refused(cigar(matrix), &format!("M_1_D2.txt: {fault}"));
    }
    refused(load(Suite::Cec2017, 1, 7, &[]), "M_1_D7.txt: it is missing");
    refused(load(Suite::Cec2017, 1, 2, &[("M_1_D2.txt/inner", b"")]), "not an ordinary file");
    refused(load(Suite::Cec2005, 1, 101, &[]), "at most 100 with official data");
    refused(Suite::Cec2005.problem(1, 2, &Data::official("nowhere")), "nowhere: there is no such");
}

#[test]
fn a_lost_number_is_noticed_even_where_the_file_has_records_to_spare() {
    let matrices = "1 0 0 1\n".repeat(10);
    let files = [("M_21_D2.txt", &matrices.as_bytes()[2..])];
    refused(load(Suite::Cec2017, 21, 2, &files), "39 numbers do not make whole groups of 4");
}

#[test]
fn a_shuffle_must_be_a_permutation() {
    for (shuffle, absent) in [("0 1 2", 3), ("1 1 3", 2), ("1.5 2 3", 1)] {
        let files: [(&str, &[u8]); 2] =
            [("M_10_D3.txt", b"1 0 0 0 1 0 0 0 1"), ("shuffle_data_10_D3.txt", shuffle.as_bytes())];
        let fault = format!("shuffle_data_10_D3.txt: permutation 1 of 1 to 3 lacks {absent}");
        refused(load(Suite::Cec2015Expensive, 10, 3, &files), &fault);
    }
}
