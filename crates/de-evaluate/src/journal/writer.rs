use std::fmt::Write as _;
use std::fs::{File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use de_core::{Fitness, Real};

use super::dialect::Dialect;
use super::header::Leg;
use super::parse::{Tail, parse};
use super::records::Records;
use crate::{FileError, FileFault};

/// A run that was just killed may hold its lock for a moment longer.
const LOCK_PATIENCE: Duration = Duration::from_millis(500);
/// A row is safe from a kill once it is written, but from a power cut only once it is synced.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// The one run's hold on a journal. The file is not changed until there is something to add.
pub(crate) struct Writer {
    file: File,
    path: PathBuf,
    is_locked: bool,
    dialect: Dialect,
    tail: Tail,
    /// A leg that is announced with its first row.
    pub(super) new_leg: Option<Leg>,
    /// When the file was last synced, and whether it has changed since.
    synced: Instant,
    is_dirty: bool,
    text: String,
}

impl Writer {
    /// Opens or makes the journal, locks it and reads it. No records if it has no whole header.
    pub(super) fn open(path: &Path) -> Result<(Self, Option<Records>), FileError> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            let message = "this is not a journal: it is not a regular file";
            return Err(FileError::new(path, FileFault::NotAJournal, message));
        }
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|cause| FileError::io(path, "open the journal", cause))?;
        let mut writer = Self {
            is_locked: lock(&file, path)?,
            file,
            path: path.to_owned(),
            dialect: Dialect::default(),
            tail: Tail::Torn(0),
            new_leg: None,
            synced: Instant::now(),
            is_dirty: false,
            text: String::new(),
        };
        let Some(parsed) = parse(&writer.file, path)? else { return Ok((writer, None)) };
        (writer.dialect, writer.tail) = (parsed.dialect, parsed.tail);
        Ok((writer, Some(parsed.records)))
    }

    /// `false` on a file system that has no locks.
    pub(super) fn is_locked(&self) -> bool {
        self.is_locked
    }

    pub(super) fn write_header(&mut self, header: String) -> Result<(), FileError> {
        self.text = header;
        self.write()
    }

    pub(crate) fn append<T: Real>(
        &mut self,
        number: u64,
        point: &[T],
        fitness: Fitness,
        note: &str,
    ) -> Result<(), FileError> {
        let (dialect, row) = (self.dialect, &mut self.text);
        row.clear();
        row.extend(self.new_leg.map(|leg| format!("{leg}{}", dialect.line_end)));
        write!(row, "{number}{}", dialect.delimiter).expect("a string can always be written");
        point.iter().for_each(|value| dialect.push_number(value.widen(), row));
        if fitness.is_failed() {
            row.extend([dialect.delimiter; 2]);
        } else {
            dialect.push_number(fitness.cost(), row);
            dialect.push_number(fitness.violation(), row);
        }
        dialect.push_text(note.lines().next().unwrap_or_default(), row);
        row.extend([if fitness.is_failed() { "failed" } else { "ok" }, dialect.line_end]);
        self.write()?;
        self.new_leg = None;
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    /// Waits until what is written is on the disk.
    pub(crate) fn sync(&mut self) -> Result<(), FileError> {
        if self.is_dirty {
            match self.file.sync_data() {
                Err(cause) if !is_unsupported(&cause) => return Err(self.unwritable(cause)),
                _ => (self.synced, self.is_dirty) = (Instant::now(), false),
            }
        }
        Ok(())
    }

    /// Adds `self.text` in one write. After a failure the next write first removes what it left.
    fn write(&mut self) -> Result<(), FileError> {
        self.is_dirty = true;
        let end = self.mend().map_err(|cause| self.unwritable(cause))?;
        self.tail = Tail::Torn(end);
        let written = self.file.write_all(&self.dialect.encoding.encode(&self.text));
        written.map_err(|cause| self.unwritable(cause))?;
        self.tail = Tail::Whole;
        Ok(())
    }

    /// Makes the file end with a whole line, and goes there.
    fn mend(&mut self) -> io::Result<u64> {
        if let Tail::Torn(end) | Tail::Unended(end) = self.tail {
            self.file.set_len(end)?;
        }
        if let Tail::Unended(end) = self.tail {
            self.file.seek(SeekFrom::Start(end))?;
            self.file.write_all(&self.dialect.encoding.encode(self.dialect.line_end))?;
        }
        self.file.seek(SeekFrom::End(0))
    }

    fn unwritable(&self, cause: io::Error) -> FileError {
        FileError::io(&self.path, "write the journal", cause)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // Closing is not enough while a child that is being started shares the descriptor.
        let _ = self.file.unlock();
    }
}

/// Takes the lock, and says whether the file system has any.
fn lock(file: &File, path: &Path) -> Result<bool, FileError> {
    let start = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(true),
            Err(TryLockError::Error(_)) => return Ok(false),
            Err(TryLockError::WouldBlock) if start.elapsed() < LOCK_PATIENCE => {
                thread::sleep(LOCK_PATIENCE / 25);
            }
            Err(TryLockError::WouldBlock) => {
                let message = "the journal is in use by another run";
                return Err(FileError::new(path, FileFault::InUse, message));
            }
        }
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}
