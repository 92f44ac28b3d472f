//! `cargo xtask oracle`, on a sphere whose optimum is (1, 1, ...) and whose bias is -450.

use std::process::Command;

/// Whether the check passed, and all that it printed.
fn oracle(table: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sphere_func_data.txt"), "1 ".repeat(100)).unwrap();
    std::fs::write(folder.path().join("values.csv"), table).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .args(["oracle", "--suite", "cec2005", "--data", ".", "values.csv"])
        .current_dir(folder.path())
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn values_within_the_tolerance_pass_in_any_layout() {
    for table in [
        "function,dimension,x,value\n1,2,1 1,-450\n1,2,6 6,-400.000002\n",
        "\u{FEFF}Value, X ,Function,Dimension\r\n\r\n,,,\r\n-400.000002,\"6  6\",1.0,2e+00",
    ] {
        let (passed, text) = oracle(table);
        assert!(passed && text.contains("worst relative error 5.00e-9"), "{text}");
    }
}

#[test]
fn wrong_values_and_bad_files_fail_with_the_cause() {
    for (rows, cause) in [
        ("1,2,1 1,-450\r\n\r\n1,2,6 6,-400.000008", "2.00e-8 (line 4: F1, D = 2)"),
        ("", "no rows"),
        ("1,2,1 1 1,-450", "x has 3 coordinates"),
        ("1,2,1 1,NaN", "\"NaN\" is not a finite number"),
        ("1,2,1 1,-450,5", "line 2 has 5 fields"),
        ("1.5,2,1 1,-450", "\"1.5\" is not a whole number"),
        ("26,2,1 1,0", "from 1 to 25"),
        ("2,2,1 1,0", "schwefel_102_data.txt: it is missing"),
    ] {
        let (passed, text) = oracle(&format!("function,dimension,x,value\n{rows}"));
        assert!(!passed && text.contains(cause), "{text}");
    }
    assert!(oracle("1,2,1 1,-450").1.contains("no column \"function\""));
}
