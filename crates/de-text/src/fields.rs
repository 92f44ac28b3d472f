use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// What spreadsheets put between cells.
pub const DELIMITERS: [char; 3] = [',', ';', '\t'];

/// The cells of one CSV record. Its storage is used again for the next.
#[derive(Debug)]
pub struct Fields {
    reader: Reader,
    bytes: Vec<u8>,
    /// Where each cell starts, and where the last one ends.
    edges: Vec<usize>,
    count: usize,
}

impl Fields {
    /// `delimiter` is ASCII.
    pub fn new(delimiter: char) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter as u8).build();
        Self { reader, bytes: Vec::new(), edges: Vec::new(), count: 0 }
    }

    /// Splits a record that has no line end. `false` if it stops inside a quoted cell.
    pub fn split(&mut self, record: &str) -> bool {
        self.count = 0;
        if record.is_empty() {
            return true;
        }
        self.bytes.resize(self.bytes.len().max(record.len() + 2), 0);
        self.edges.resize(self.edges.len().max(record.len() + 3), 0);
        self.reader.reset();
        let (bytes, ends) = (&mut self.bytes, &mut self.edges[1..]);
        let (_, _, written, count) = self.reader.read_record(record.as_bytes(), bytes, ends);
        let (result, _, _, last) =
            self.reader.read_record(b"\n", &mut bytes[written..], &mut ends[count..]);
        self.count = count + last;
        result == ReadRecordResult::Record
    }

    /// The number of cells, with the empty ones at the end.
    pub fn count(&self) -> usize {
        self.count
    }

    /// One cell without the spaces around it; empty if the record has none there.
    pub fn get(&self, index: usize) -> &str {
        if index >= self.count {
            return "";
        }
        // Only ASCII was removed from valid text.
        let cell = &self.bytes[self.edges[index]..self.edges[index + 1]];
        str::from_utf8(cell).unwrap_or_default().trim()
    }

    /// Every cell up to the last that holds anything.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        let last = (0..self.count).rfind(|&index| !self.get(index).is_empty());
        (0..last.map_or(0, |last| last + 1)).map(|index| self.get(index))
    }
}
