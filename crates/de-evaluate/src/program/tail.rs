use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use de_text::Encoding;

use super::{ProgramError, lock};

/// The most bytes that are kept of a stream, and so the longest line that can be read.
pub(super) const KEPT: usize = 64 << 10;

/// The end of a stream that a thread of its own keeps reading, so that the writer never waits.
pub(super) struct Tail {
    kept: Arc<Mutex<Kept>>,
    /// Disconnects at the end of the stream.
    open: Receiver<()>,
}

#[derive(Default)]
struct Kept {
    /// The first two bytes, which tell the encoding.
    start: Vec<u8>,
    end: VecDeque<u8>,
    total: u64,
    is_cut: bool,
}

impl Tail {
    pub(super) fn of(mut stream: impl Read + Send + 'static) -> Result<Self, ProgramError> {
        let (kept, (sender, open)) = (Arc::<Mutex<Kept>>::default(), channel());
        let mut keeper = Keeper(Arc::clone(&kept));
        let read = move || {
            let _open = sender;
            io::copy(&mut stream, &mut keeper)
        };
        thread::Builder::new().spawn(read).map_err(ProgramError::no_thread)?;
        Ok(Self { kept, open })
    }

    /// Whether the stream ends within `patience`.
    pub(super) fn ends_within(&self, patience: Duration) -> bool {
        self.open.recv_timeout(patience) == Err(RecvTimeoutError::Disconnected)
    }

    /// The number of bytes read so far.
    pub(super) fn total(&self) -> u64 {
        lock(&self.kept).total
    }

    pub(super) fn forget(&self) {
        let mut kept = lock(&self.kept);
        kept.end.clear();
        kept.is_cut = false;
    }

    /// The last whole lines that are not blank, or `None` if the last one is too long.
    pub(super) fn lines(&self) -> Option<Vec<String>> {
        let mut kept = lock(&self.kept);
        let encoding = Encoding::detect(&kept.start);
        let skipped = kept.total - kept.end.len() as u64;
        let half_unit = kept.end.len().min((skipped % encoding.width() as u64) as usize);
        let mut text = String::new();
        encoding.decode(&kept.end.make_contiguous()[half_unit..], &mut text);
        let whole = text.split(['\n', '\r']).skip(kept.is_cut.into());
        let lines: Vec<_> =
            whole.filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
        (!kept.is_cut || !lines.is_empty()).then_some(lines)
    }
}

struct Keeper(Arc<Mutex<Kept>>);

impl Write for Keeper {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = &mut *lock(&self.0);
        kept.start.extend(bytes.iter().take(2 - kept.start.len()));
        kept.end.extend(bytes);
        kept.total += bytes.len() as u64;
        kept.is_cut |= kept.end.len() > KEPT;
        kept.end.drain(..kept.end.len().saturating_sub(KEPT));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
