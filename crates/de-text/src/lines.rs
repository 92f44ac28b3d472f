use std::io::{self, Read};

use super::Encoding;

const CHUNK: usize = 1 << 16;
const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

/// Reads lines that end in LF, CRLF or CR, in any [`Encoding`], and never waits for more bytes
/// than the line needs.
#[derive(Debug)]
pub struct Lines<R> {
    source: R,
    limit: usize,
    encoding: Option<Encoding>,
    /// Holds unread bytes from `start` to `end`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    offset: u64,
    number: u64,
    after_cr: bool,
    saw_crlf: bool,
    text: String,
}

/// One of [`Lines`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Without the line end.
    pub text: &'a str,
    /// From 1.
    pub number: u64,
    /// The place of its first byte in the source.
    pub offset: u64,
    /// The number of its bytes that make whole code units, without the line end.
    pub length: u64,
    /// Whether a line end follows. Only the last line can lack one.
    pub is_ended: bool,
}

impl<R: Read> Lines<R> {
    /// A line of more than `limit` bytes is an error of the kind `InvalidData`.
    pub fn new(source: R, limit: usize) -> Self {
        Self {
            source,
            limit,
            encoding: None,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            offset: 0,
            number: 0,
            after_cr: false,
            saw_crlf: false,
            text: String::new(),
        }
    }

    /// Changes the longest line that is accepted.
    pub fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    /// The encoding, which is known once a line has been read.
    pub fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or_default()
    }

    /// CRLF if one has been read, or else LF.
    pub fn line_end(&self) -> &'static str {
        if self.saw_crlf { "\r\n" } else { "\n" }
    }

    /// The next line, or `None` at the end of the source.
    #[expect(clippy::should_implement_trait, reason = "a line borrows from its reader")]
    pub fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        if self.encoding.is_none() {
            self.wait_for(2)?;
            self.encoding = Some(Encoding::detect(self.unread()));
        }
        let (encoding, width) = (self.encoding(), self.encoding().width());
        if self.after_cr && self.wait_for(width)? && encoding.unit(self.unread()) == LF {
            self.saw_crlf = true;
            self.consume(width);
        }
        let mut length = 0;
        let ending = loop {
            let mut units = self.unread()[length..].chunks_exact(width).map(|b| encoding.unit(b));
            let ending = units.find(|unit| matches!(*unit, CR | LF));
            let rest = units.len() + usize::from(ending.is_some());
            length = (self.unread().len() / width - rest) * width;
            if length > self.limit {
                let message =
                    format!("line {} is longer than {} bytes", self.number + 1, self.limit);
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
            if ending.is_some() || !self.wait_for(length + width)? {
                break ending;
            }
        };
        if self.unread().is_empty() {
            return Ok(None);
        }
        encoding.decode(&self.buffer[self.start..][..length], &mut self.text);
        let offset = self.offset;
        self.consume(self.unread().len().min(length + width));
        self.after_cr = ending == Some(CR);
        self.number += 1;
        let (text, number, length) = (&self.text, self.number, length as u64);
        Ok(Some(Line { text, number, offset, length, is_ended: ending.is_some() }))
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
        self.offset += count as u64;
    }

    /// Reads until `count` bytes are unread, and says whether the source had that many.
    fn wait_for(&mut self, count: usize) -> io::Result<bool> {
        while self.unread().len() < count {
            if self.start > 0 {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            self.buffer.resize(self.buffer.len().max(self.end + CHUNK), 0);
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use de_core::Rng;

    use super::*;

    /// Hands out a few bytes at a time, as a pipe may.
    struct Trickle<'a>(&'a [u8], Rng);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1 + self.1.below(5)])
        }
    }

    #[test]
    fn lines_survive_every_encoding_line_end_and_size_of_read() {
        let mut rng = Rng::new(1);
        for case in 0..2000 {
            // The code units of the last two hold the bytes of LF and CR.
            let letters = ['a', '1', ',', 'é', '😀', '\u{10a}', '\u{d0a}'];
            let line = |rng: &mut Rng| -> String {
                (0..rng.below(6)).map(|_| letters[rng.below(letters.len())]).collect()
            };
            let mut written: Vec<String> = (0..rng.below(5)).map(|_| line(&mut rng)).collect();
            written.insert(0, "first".into());
            written.push("last".into());
            let (mark, end) = (["", "\u{feff}"][rng.below(2)], ["\n", "\r\n", "\r"][rng.below(3)]);
            let text = format!("{mark}{}{}", written.join(end), ["", end][rng.below(2)]);
            let encoding = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be][rng.below(3)];
            let bytes = encoding.encode(&text);

            let mut lines = Lines::new(Trickle(&bytes, Rng::new(case)), 100);
            let mut read = Vec::new();
            while let Some(line) = lines.next().unwrap() {
                let mut again = String::new();
                encoding.decode(&bytes[line.offset as usize..][..line.length as usize], &mut again);
                assert_eq!((line.text, line.number), (&*again, read.len() as u64 + 1));
                read.push(again);
            }
            assert_eq!(read, written, "{text:?} in {encoding:?}");
        }
    }

    #[test]
    fn an_endless_line_is_an_error() {
        let error = Lines::new(io::repeat(b'x'), 1000).next().err().unwrap();
        assert_eq!(error.to_string(), "line 1 is longer than 1000 bytes");
    }
}
