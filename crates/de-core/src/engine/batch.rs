use std::slice::ChunksExact;

/// Points that wait to be evaluated, in any order or all at once.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a, T = f64> {
    coordinates: &'a [T],
    dimension: usize,
}

impl<'a, T> Batch<'a, T> {
    /// The points whose coordinates are given row after row.
    ///
    /// # Panics
    /// If `coordinates` is not a whole number of rows, or `dimension` is 0.
    #[inline]
    pub fn new(coordinates: &'a [T], dimension: usize) -> Self {
        assert!(
            dimension > 0 && coordinates.len().is_multiple_of(dimension),
            "a row is incomplete"
        );
        Self { coordinates, dimension }
    }

    /// The number of points.
    #[inline]
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points. A batch from an engine always has some.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The number of coordinates of each point.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// One point.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len).
    #[inline]
    pub fn point(&self, index: usize) -> &'a [T] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// The points, in order.
    #[inline]
    pub fn iter(&self) -> ChunksExact<'a, T> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// All coordinates, row after row.
    #[inline]
    pub fn coordinates(&self) -> &'a [T] {
        self.coordinates
    }
}

impl<'a, T> IntoIterator for Batch<'a, T> {
    type Item = &'a [T];
    type IntoIter = ChunksExact<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
