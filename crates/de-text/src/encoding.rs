/// How characters are stored as bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Bytes that are not UTF-8 are read as Latin-1, so that no code page is an obstacle.
    #[default]
    Utf8,
    /// UTF-16 as Windows writes it.
    Utf16Le,
    /// UTF-16 with the high byte first.
    Utf16Be,
}

impl Encoding {
    /// Judges by a byte-order mark, or else by the zero byte of an ASCII character in UTF-16.
    pub fn detect(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }

    /// The number of bytes in a code unit.
    pub fn width(self) -> usize {
        if self == Self::Utf8 { 1 } else { 2 }
    }

    pub(crate) fn unit(self, bytes: &[u8]) -> u16 {
        match self {
            Self::Utf8 => bytes[0].into(),
            Self::Utf16Le => u16::from_le_bytes([bytes[0], bytes[1]]),
            Self::Utf16Be => u16::from_be_bytes([bytes[0], bytes[1]]),
        }
    }

    /// Replaces `text` by what `bytes` say, without a byte-order mark.
    pub fn decode(self, bytes: &[u8], text: &mut String) {
        text.clear();
        if self != Self::Utf8 {
            let units = bytes.chunks_exact(2).map(|bytes| self.unit(bytes));
            text.extend(char::decode_utf16(units).map(|c| c.unwrap_or('\u{fffd}')));
        } else if let Ok(valid) = str::from_utf8(bytes) {
            text.push_str(valid);
        } else {
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().copied().map(char::from));
            }
        }
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    }

    /// The bytes of `text`, with no byte-order mark added.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
