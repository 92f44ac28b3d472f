use std::path::Path;
use std::{fs, io};

use crate::Error;

pub(crate) fn save(path: &Path, contents: &str) -> Result<(), Error> {
    in_its_folder(path, || fs::write(path, contents))
}

/// Finds out whether [`save`] would work, and leaves the file as it was.
pub(crate) fn probe(path: &Path) -> Result<(), Error> {
    in_its_folder(path, || {
        let existed = path.symlink_metadata().is_ok();
        fs::File::options().create(true).append(true).open(path)?;
        if existed { Ok(()) } else { fs::remove_file(path) }
    })
}

fn in_its_folder(path: &Path, write: impl FnOnce() -> io::Result<()>) -> Result<(), Error> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| write()).map_err(|cause| Error::Write { path: path.to_owned(), cause })
}
