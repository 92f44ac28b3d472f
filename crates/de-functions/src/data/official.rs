use std::path::{Path, PathBuf};

use super::Source;
use super::file::read_numbers;
use crate::{Error, Matrix, Suite};

/// The length of a row in the files that serve every dimension.
const WIDE: usize = 100;

/// A composition's file may hold this many records, however few of them are used.
const MOST_RECORDS: usize = 10;

pub(super) struct Official {
    folder: PathBuf,
    suite: Suite,
    dimension: usize,
}

impl Official {
    pub(super) fn open(folder: &Path, suite: Suite, dimension: usize) -> Result<Self, Error> {
        if !folder.is_dir() {
            return Err(Error::data(folder, "there is no such folder"));
        }
        if dimension > WIDE {
            let expected = format!("at most {WIDE} with official data");
            return Err(Error::invalid("the dimension", dimension, expected));
        }
        Ok(Self { folder: folder.to_owned(), suite, dimension })
    }

    fn path(&self, file: &str) -> PathBuf {
        let folders = ["data", "input_data"].map(|inner| self.folder.join(inner));
        let direct = self.folder.join(file);
        match folders.iter().find(|folder| folder.is_dir()) {
            Some(folder) if !direct.exists() => folder.join(file),
            _ => direct,
        }
    }

    /// The numbers of `count` records of `size`. Since lines mean nothing, only the total can show
    /// that a number was lost or that the file is for another dimension.
    fn records(&self, file: &str, count: usize, size: usize) -> Result<Vec<f64>, Error> {
        let path = self.path(file);
        let mut numbers = read_numbers(&path)?;
        let (found, needed) = (numbers.len(), count * size);
        let most = if count == 1 { size } else { size * count.max(MOST_RECORDS) };
        let fault = if found < needed {
            format!("it is too short: {found} numbers, where {needed} are needed")
        } else if found > most {
            format!("it is too long: {found} numbers, where at most {most} belong")
        } else if found % size != 0 {
            format!("its {found} numbers do not make whole groups of {size}")
        } else {
            numbers.truncate(needed);
            return Ok(numbers);
        };
        Err(Error::data(&path, fault))
    }

    /// The top left corner of rows that are `WIDE`.
    fn corner(&self, numbers: &[f64]) -> Result<Matrix, Error> {
        Matrix::from_fn(self.dimension, |row, column| numbers[row * WIDE + column])
    }
}

impl Source for Official {
    fn is_generated(&self) -> bool {
        false
    }

    fn shifts(&self, file: &str, count: usize, _: (f64, f64)) -> Result<Vec<Vec<f64>>, Error> {
        let width = if self.suite == Suite::Cec2015Expensive { self.dimension } else { WIDE };
        let numbers = self.records(file, count, width)?;
        Ok(numbers.chunks(width).map(|row| row[..self.dimension].to_vec()).collect())
    }

    fn matrices(&self, file: &str, conditions: &[f64]) -> Result<Vec<Matrix>, Error> {
        let n = self.dimension;
        // CEC 2005 multiplies a row by the matrix, the later suites the matrix by a column.
        let (down, across) = if self.suite == Suite::Cec2005 { (1, n) } else { (n, 1) };
        self.records(file, conditions.len(), n * n)?
            .chunks(n * n)
            .map(|numbers| Matrix::from_fn(n, |row, column| numbers[row * down + column * across]))
            .collect()
    }

    fn permutations(&self, file: &str, count: usize) -> Result<Vec<Vec<usize>>, Error> {
        let n = self.dimension;
        let permutation = |(numbers, place): (&[f64], usize)| {
            if let Some(absent) = (1..=n).find(|&index| !numbers.contains(&(index as f64))) {
                let fault = format!("permutation {place} of 1 to {n} lacks {absent}");
                return Err(Error::data(&self.path(file), fault));
            }
            Ok(numbers.iter().map(|&index| index as usize - 1).collect())
        };
        self.records(file, count, n)?.chunks(n).zip(1..).map(permutation).collect()
    }

    fn linear_system(&self, file: &str) -> Result<(Vec<f64>, Matrix), Error> {
        let numbers = self.records(file, 1 + WIDE, WIDE)?;
        Ok((numbers[..self.dimension].to_vec(), self.corner(&numbers[WIDE..])?))
    }

    fn trigonometric_system(&self, file: &str) -> Result<(Vec<f64>, Matrix, Matrix), Error> {
        let numbers = self.records(file, 2 * WIDE + 1, WIDE)?;
        let (b, optimum) = numbers[WIDE * WIDE..].split_at(WIDE * WIDE);
        Ok((optimum[..self.dimension].to_vec(), self.corner(&numbers)?, self.corner(b)?))
    }
}
