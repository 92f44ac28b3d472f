use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use de_text::Encoding;

use crate::clock::{Stopwatch, TICK};
use crate::matching::Scanner;
use crate::process::GRACE;
use crate::{ProgramError, lock};

/// The most bytes that are kept of a stream, and so the longest line that can be read.
pub(crate) const KEPT: usize = 64 << 10;
/// The most bytes that one evaluation may write to a stream.
pub(crate) const MOST_OUTPUT: u64 = 1 << 30;
/// The most bytes that can wait in a pipe.
const PIPE: u64 = 1 << 20;

/// The end of a text that arrives in pieces, and the matches in all of it.
#[derive(Default)]
pub(crate) struct Tail {
    /// The first two bytes, which tell the encoding.
    start: Vec<u8>,
    end: VecDeque<u8>,
    total: u64,
    /// How many of them came before the present evaluation.
    forgotten: u64,
    pub(crate) scanner: Option<Scanner>,
    /// Gets every byte too.
    copy: Option<File>,
}

impl Tail {
    pub(crate) fn new(scanner: Option<Scanner>, copy: Option<File>) -> Self {
        Self { scanner, copy, ..Self::default() }
    }

    pub(crate) fn is_flooded(&self) -> bool {
        self.total - self.forgotten > MOST_OUTPUT
    }

    pub(crate) fn forget(&mut self) {
        self.end.clear();
        self.forgotten = self.total;
    }

    /// Whether the start of the text is no longer kept.
    pub(crate) fn is_cut(&self) -> bool {
        self.total - self.forgotten > KEPT as u64
    }

    /// The last whole lines that are not blank.
    pub(crate) fn lines(&mut self) -> Vec<String> {
        let encoding = Encoding::detect(&self.start);
        let skipped = self.total - self.end.len() as u64;
        let half_unit = self.end.len().min((skipped % encoding.width() as u64) as usize);
        let mut text = String::new();
        encoding.decode(&self.end.make_contiguous()[half_unit..], &mut text);
        let whole = text.split(['\n', '\r']).skip(self.is_cut().into());
        whole.filter(|line| !line.trim().is_empty()).map(str::to_owned).collect()
    }
}

impl Write for Tail {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.total += bytes.len() as u64;
        self.start.extend(bytes.iter().take(2 - self.start.len()));
        self.end.extend(bytes);
        self.end.drain(..self.end.len().saturating_sub(KEPT));
        if let Some(scanner) = &mut self.scanner {
            scanner.feed(bytes);
        }
        // The answer does not depend on the copy, so a full disk only ends that.
        self.copy.take_if(|copy| copy.write_all(bytes).is_err());
        if self.is_flooded() { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A pipe that a thread of its own keeps reading into a [`Tail`], so that the writer never waits.
pub(crate) struct Stream {
    tail: Arc<Mutex<Tail>>,
    /// Disconnects at the end of the stream.
    open: Receiver<()>,
}

impl Stream {
    pub(crate) fn of(
        mut pipe: impl Read + Send + 'static,
        tail: Tail,
    ) -> Result<Self, ProgramError> {
        let (tail, (sender, open)) = (Arc::new(Mutex::new(tail)), channel());
        let mut shared = Shared(Arc::clone(&tail));
        let read = move || {
            let _open = sender;
            io::copy(&mut pipe, &mut shared)
        };
        thread::Builder::new().spawn(read).map_err(ProgramError::no_thread)?;
        Ok(Self { tail, open })
    }

    pub(crate) fn tail(&self) -> MutexGuard<'_, Tail> {
        lock(&self.tail)
    }

    /// Whether the stream ends within `patience`.
    pub(crate) fn ends_within(&self, patience: Duration) -> bool {
        let mut stopwatch = Stopwatch::start();
        while self.open.recv_timeout(patience.min(TICK)) != Err(RecvTimeoutError::Disconnected) {
            if stopwatch.elapsed() >= patience {
                return false;
            }
        }
        true
    }

    /// Waits for what an ended program wrote. A process that escaped may hold the pipe for ever.
    pub(crate) fn drain(&self) {
        let start = self.tail().total;
        let mut read = start;
        while !self.ends_within(GRACE) {
            let before = std::mem::replace(&mut read, self.tail().total);
            if read - before < 4096 || read - start > PIPE {
                return;
            }
        }
    }
}

struct Shared(Arc<Mutex<Tail>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
