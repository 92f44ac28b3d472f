//! The slots of the jobs, each with its worker if the program is persistent.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::lock;
use crate::worker::{self, Worker};

#[derive(Default)]
pub(crate) struct Pool(Mutex<Slots>);

#[derive(Default)]
struct Slots {
    count: usize,
    free: BTreeMap<usize, Option<Worker>>,
}

/// Goes back to its pool when dropped.
pub(crate) struct Slot<'a> {
    pool: &'a Pool,
    pub(crate) number: usize,
    pub(crate) worker: Option<Worker>,
}

impl Pool {
    /// The lowest free slot, so that the numbers stay below that of the jobs.
    pub(crate) fn take(&self) -> Slot<'_> {
        let mut slots = lock(&self.0);
        let (number, worker) = slots.free.pop_first().unwrap_or((slots.count, None));
        slots.count = slots.count.max(number + 1);
        Slot { pool: self, number, worker }
    }

    pub(crate) fn dismiss(&self) {
        let free = std::mem::take(&mut lock(&self.0).free);
        worker::dismiss(free.into_values().flatten().collect());
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        lock(&self.pool.0).free.insert(self.number, self.worker.take());
    }
}
