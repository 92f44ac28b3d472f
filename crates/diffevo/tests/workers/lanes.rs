//! A strategy whose points depend on all that it is told, and on when.

use std::collections::VecDeque;

use diffevo::algorithms::Classic;
use diffevo::engine::{Algorithm, Error, Milestone, Points, Proposal, Rng, Setup, Strategy};

/// A small classic DE for each worker, side by side. They share the random numbers.
pub(crate) struct Lanes;

struct Running {
    free: VecDeque<Box<dyn Strategy>>,
    /// Each lane that has a batch out, with the batch's coordinates.
    out: VecDeque<(Box<dyn Strategy>, Vec<f64>)>,
    forecast: u64,
}

impl Algorithm for Lanes {
    fn start(&self, setup: &Setup) -> Result<Box<dyn Strategy>, Error> {
        let lanes = (0..setup.workers).map(|_| Classic::new().population(4).start(setup));
        let free = lanes.collect::<Result<_, _>>()?;
        Ok(Box::new(Running { free, out: VecDeque::new(), forecast: 0 }))
    }
}

impl Strategy for Running {
    fn propose(&mut self, batch: &mut Points, rng: &mut Rng) -> Proposal {
        // Even a call that ends in waiting, or one forecast more, changes all later points.
        (0..=self.forecast % 7).for_each(|_| _ = rng.uniform());
        let Some(mut lane) = self.free.pop_front() else { return Proposal::Wait };
        let proposal = lane.propose(batch, rng);
        self.out.push_back((lane, batch.coordinates().to_vec()));
        proposal
    }

    fn accept(&mut self, batch: &Points, rng: &mut Rng) -> Milestone {
        let (mut lane, proposed) = self.out.pop_front().unwrap();
        assert_eq!(batch.coordinates(), proposed, "a batch came back out of turn");
        let milestone = lane.accept(batch, rng);
        self.free.push_back(lane);
        milestone
    }

    fn proposes_ahead(&self) -> bool {
        true
    }

    fn skips_repeats(&self) -> bool {
        true
    }

    fn heed_forecast(&mut self, evaluations: u64) -> bool {
        self.forecast = 7 * evaluations + (self.forecast + 1) % 7;
        true
    }
}
