use std::fmt;
use std::sync::Arc;

use de_core::Rng;
use nalgebra::{DMatrix, DVector};

use crate::Error;
use crate::error::check_finite;
use crate::simd::{Instructions, LANES, Lanes, Processor, dispatch};

/// Memory grows with the square of the rows, and the time to draw a rotation with their cube.
const MAX_ROWS: usize = 2000;

/// Rows that are multiplied together: their sums fill half of the vector registers.
const BAND: usize = 8 * LANES;

#[derive(Clone, Copy, PartialEq)]
#[repr(align(32))]
struct Aligned(Lanes);

/// A square matrix of up to 2000 rows for [`Landscape::rotated`](crate::Landscape::rotated), laid
/// out for fast products. Clones share their data.
#[derive(Clone, PartialEq)]
pub struct Matrix {
    dimension: usize,
    /// Band after band, and column after column in each, padded with zeros to whole vectors.
    cells: Arc<[Aligned]>,
}

impl Matrix {
    /// The matrix with `entry(row, column)` in each place, counting from 0.
    pub fn from_fn(
        dimension: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        Self::check_dimension(dimension)?;
        let mut cells = Vec::with_capacity(dimension * dimension.div_ceil(LANES));
        for top in (0..dimension).step_by(BAND) {
            for column in 0..dimension {
                for first in (top..dimension.min(top + BAND)).step_by(LANES) {
                    let mut cell = [0.0; LANES];
                    for (value, row) in cell.iter_mut().zip(first..dimension) {
                        *value = entry(row, column);
                    }
                    check_finite("an entry of the matrix", &cell)?;
                    cells.push(Aligned(cell));
                }
            }
        }
        Ok(Self { dimension, cells: cells.into() })
    }

    /// An orthogonal matrix, drawn uniformly from all of them.
    pub fn random_rotation(dimension: usize, seed: u64) -> Result<Self, Error> {
        Self::random(dimension, 1.0, &mut Rng::new(seed))
    }

    /// A random rotation; or, for a `condition` number above 1, a stretch between two of them.
    pub(crate) fn random(dimension: usize, condition: f64, rng: &mut Rng) -> Result<Self, Error> {
        Self::check_dimension(dimension)?;
        // nalgebra makes the diagonal of R positive, which is what makes Q uniform.
        let mut matrix = DMatrix::from_fn(dimension, dimension, |_, _| rng.normal()).qr().q();
        if condition > 1.0 {
            let second = Self::random(dimension, 1.0, rng)?;
            let mut stretches = DVector::from_fn(dimension, |_, _| rng.uniform());
            (stretches[0], stretches[dimension - 1]) = (0.0, 1.0);
            stretches.apply(|exponent| *exponent = libm::pow(condition, *exponent));
            // Our product rather than nalgebra's, whose rounding depends on the processor.
            let processor = Processor::detect();
            let mut product = vec![0.0; dimension.next_multiple_of(LANES)];
            for mut column in matrix.column_iter_mut() {
                let stretched = column.component_mul(&stretches);
                dispatch!(processor, |simd| second.multiply(
                    simd,
                    stretched.as_slice(),
                    &mut product
                ));
                column.copy_from_slice(&product[..dimension]);
            }
        }
        Self::from_fn(dimension, |row, column| matrix[(row, column)])
    }

    pub(crate) fn check_dimension(dimension: usize) -> Result<(), Error> {
        if (1..=MAX_ROWS).contains(&dimension) {
            return Ok(());
        }
        let expected = format!("from 1 to {MAX_ROWS} where there is a matrix");
        Err(Error::invalid("the dimension", dimension, expected))
    }

    /// The number of rows, and of columns.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The entry in a place, counting from 0; `None` outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row.max(column) < self.dimension).then(|| self.entry(row, column))
    }

    fn entry(&self, row: usize, column: usize) -> f64 {
        let top = row - row % BAND;
        let height = (self.dimension - top).min(BAND).div_ceil(LANES);
        self.cells[top / LANES * self.dimension + column * height + row % BAND / LANES].0
            [row % LANES]
    }

    /// The vector that this matrix takes to `image`, unless it is singular.
    pub(crate) fn solve(&self, image: &[f64]) -> Option<Vec<f64>> {
        let matrix = DMatrix::from_fn(self.dimension, self.dimension, |i, j| self.entry(i, j));
        Some(matrix.lu().solve(&DVector::from_column_slice(image))?.data.into())
    }

    /// Writes the product with `vector` to `output`, whose length is rounded up to whole vectors.
    #[inline(always)]
    pub(crate) fn multiply(&self, simd: impl Instructions, vector: &[f64], output: &mut [f64]) {
        let mut rest = &self.cells[..];
        for output in output.as_chunks_mut().0.chunks_mut(BAND / LANES) {
            let band;
            (band, rest) = rest.split_at(output.len() * self.dimension);
            match output.len() {
                1 => multiply_band::<1>(simd, band, vector, output),
                2 => multiply_band::<2>(simd, band, vector, output),
                3 => multiply_band::<3>(simd, band, vector, output),
                4 => multiply_band::<4>(simd, band, vector, output),
                5 => multiply_band::<5>(simd, band, vector, output),
                6 => multiply_band::<6>(simd, band, vector, output),
                7 => multiply_band::<7>(simd, band, vector, output),
                _ => multiply_band::<8>(simd, band, vector, output),
            }
        }
    }
}

/// Every row is summed from left to right, whatever the width of the vectors.
#[inline(always)]
fn multiply_band<const HEIGHT: usize>(
    simd: impl Instructions,
    band: &[Aligned],
    vector: &[f64],
    output: &mut [Lanes],
) {
    let mut sums = [[0.0; LANES]; HEIGHT];
    for (column, factor) in band.as_chunks::<HEIGHT>().0.iter().zip(vector) {
        for (sum, Aligned(cell)) in sums.iter_mut().zip(column) {
            *sum = simd.add(*sum, simd.mul(*cell, [*factor; LANES]));
        }
    }
    output.copy_from_slice(&sums);
}

impl fmt::Debug for Matrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |i| (0..self.dimension).map(|j| self.entry(i, j)).collect::<Vec<_>>();
        formatter.debug_list().entries((0..self.dimension).map(row)).finish()
    }
}
