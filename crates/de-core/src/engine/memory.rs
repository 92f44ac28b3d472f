//! The outcomes of recent points, so that none is paid for twice.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::{Bounds, Fitness, Real};

/// The points in each half of the memory. Where repeats are rare, it is small enough to be fast.
const DISCRETE_CAPACITY: usize = 1 << 18;
const CONTINUOUS_CAPACITY: usize = 1 << 13;
/// The values of constraints in each half: 16 MiB.
const MAX_VALUES: usize = 1 << 21;

/// Two halves that fill in turn. When both are full the older is forgotten.
pub(super) struct Memory {
    halves: [Half; 2],
    capacity: usize,
    value_count: usize,
    /// The number of points in the whole space, which may be infinite.
    space: f64,
}

#[derive(Default)]
struct Half {
    rows: ByKey<usize>,
    fitness: Vec<Fitness>,
    values: Vec<f64>,
}

/// A value for each [`key`].
pub(super) type ByKey<V> = HashMap<u64, V, BuildHasherDefault<Unchanged>>;

impl Memory {
    pub(super) fn new<T: Real>(bounds: &Bounds<T>, value_count: usize) -> Self {
        let space: f64 = (0..bounds.dimension()).map(|j| bounds.count(j)).product();
        let is_discrete = |j| bounds.is_discrete(j) || bounds.is_fixed(j);
        let wanted = match (0..bounds.dimension()).all(is_discrete) {
            true => DISCRETE_CAPACITY,
            false => CONTINUOUS_CAPACITY,
        };
        let capacity = wanted.min(MAX_VALUES / value_count.max(1)).max(1);
        Self { halves: Default::default(), capacity, value_count, space }
    }

    pub(super) fn recall(&self, key: u64) -> Option<(Fitness, &[f64])> {
        self.halves.iter().find_map(|half| {
            let row = *half.rows.get(&key)?;
            Some((half.fitness[row], &half.values[row * self.value_count..][..self.value_count]))
        })
    }

    /// Keeps the outcome of a point that is not in the memory.
    pub(super) fn keep(&mut self, key: u64, fitness: Fitness, values: &[f64]) {
        if self.halves[0].fitness.len() == self.capacity {
            self.halves.swap(0, 1);
            let Half { rows, fitness, values } = &mut self.halves[0];
            rows.clear();
            fitness.clear();
            values.clear();
        }
        let half = &mut self.halves[0];
        half.rows.insert(key, half.fitness.len());
        half.fitness.push(fitness);
        half.values.extend_from_slice(&values[..self.value_count]);
    }

    /// The number of points in the space, if they all fit.
    pub(super) fn finite_space(&self) -> Option<u64> {
        (self.space <= 2.0 * self.capacity as f64).then_some(self.space as u64)
    }

    pub(super) fn holds_every_point(&self) -> bool {
        self.halves.iter().map(|half| half.rows.len()).sum::<usize>() as f64 >= self.space
    }
}

/// A hash that stands for a point. Should two ever collide, the algorithm hears one wrong cost,
/// but the solution does not: it only comes from points that were evaluated.
pub(super) fn key<T: Real>(point: &[T]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    // Adding zero turns -0 into +0, so that the two have one key.
    let mix = |hash: u64, value: &T| {
        fold(hash.rotate_left(23) ^ (value.widen() + 0.0).to_bits(), 0x9e37_79b9_7f4a_7c15)
    };
    fold(point.iter().fold(0x243f_6a88_85a3_08d3, mix), 0xd134_2543_de82_ef95)
}

/// A key is a hash already.
#[derive(Default)]
pub(super) struct Unchanged(u64);

impl Hasher for Unchanged {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_points_of_a_lattice_have_keys_of_their_own() {
        let point = |n: u32| [0, 1, 2, 3, 4, 5].map(|j| f64::from(n >> (3 * j) & 7) - 3.0);
        assert_eq!((0..1 << 18).map(|n| key(&point(n))).collect::<HashSet<_>>().len(), 1 << 18);
    }

    #[test]
    fn the_oldest_points_are_forgotten() {
        let mut memory = Memory::new(&Bounds::new([(0.0, 1.0)]).unwrap(), 1);
        let key = |index: usize| key(&[index as f64]);
        for index in 0..=2 * CONTINUOUS_CAPACITY {
            memory.keep(key(index), Fitness::new(1.0), &[index as f64]);
        }
        assert_eq!(memory.recall(key(CONTINUOUS_CAPACITY - 1)), None);
        assert_eq!(
            memory.recall(key(CONTINUOUS_CAPACITY)).unwrap().1,
            [CONTINUOUS_CAPACITY as f64]
        );
    }
}
