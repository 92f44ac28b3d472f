//! Compiles code that was written against the last release with today's libraries.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::workspace::{self, read};

/// The commit of version 0.1.0.
const RELEASE: &str = "f997bd291a14c60a6dc7c1a903022c8a362401bd";
/// The crates that use the libraries as a stranger would, and so are compiled whole.
const USERS: [&str; 2] = ["de-opposition", "diffevo-cli"];

pub(super) fn check() -> Result<()> {
    let (root, folder) = (workspace::root(), workspace::output("released"));
    extract(root, RELEASE, &folder)?;
    use_libraries_of(root, &folder)?;
    // The checkout's own build folder already has most dependencies.
    let target = env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from);
    let mut cargo = workspace::cargo(&folder);
    cargo.env("CARGO_TARGET_DIR", root.join(target));
    read(cargo.args(["check", "--workspace", "--all-targets", "--quiet"]))
        .context("code that was written against the release no longer compiles")?;
    println!("the release's tests, examples, tasks and program compile with today's libraries");
    Ok(())
}

/// Puts the files of `commit` in `folder`, in place of what it holds.
fn extract(repository: &Path, commit: &str, folder: &Path) -> Result<()> {
    let git = || {
        let mut git = Command::new("git");
        git.current_dir(repository);
        git
    };
    read(git().args(["cat-file", "-e", commit])).with_context(|| {
        format!(
            "the history lacks the released commit {commit}; in a shallow clone, run \
             `git fetch --unshallow`"
        )
    })?;
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    read(git().args(["archive", commit, "--output"]).arg(folder.join("release.tar")))?;
    read(Command::new("tar").current_dir(folder).args(["-xf", "release.tar"]))?;
    Ok(())
}

/// Empties each library in `folder`, and has its tests and examples use the one under `root`.
fn use_libraries_of(root: &Path, folder: &Path) -> Result<()> {
    let edit = |manifest: PathBuf, change: &dyn Fn(String) -> String| {
        fs::write(&manifest, change(fs::read_to_string(&manifest)?))
    };
    let crates = serde_json::to_string(&root.join("crates/"))?;
    edit(folder.join("Cargo.toml"), &|text| {
        let text =
            text.replace("path = \"crates/", &format!("path = {}", &crates[..crates.len() - 1]));
        text.replace(", version = \"0.1.0\" }", " }")
    })?;
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    for entry in folder.join("crates").read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !USERS.contains(&name.as_str()) {
            fs::write(
                entry.path().join("src/lib.rs"),
                "//! Only the tests and examples remain.\n",
            )?;
            edit(entry.path().join("Cargo.toml"), &|text| {
                let text = text.replacen("name = \"", "name = \"released-", 1);
                format!("{text}\n[dev-dependencies.{name}]\nworkspace = true\n")
            })?;
        }
    }
    Ok(())
}
