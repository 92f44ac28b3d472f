//! Places in the checkout.

use std::path::{Path, PathBuf};

pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// The folder for the files that `task` writes.
pub(crate) fn output(task: &str) -> PathBuf {
    root().join("target").join(task)
}
