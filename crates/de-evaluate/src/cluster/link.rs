use std::cell::Cell;
use std::thread;
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use mpi::{Tag, Threading};

use super::reply::{self, Reply};

const POINT: Tag = 1;
const REPLY: Tag = 2;
const STOP: Tag = 3;
const LEFT: Tag = 4;

pub(super) enum Message {
    Point(Vec<f64>),
    Reply(Reply),
    /// This search has ended.
    Stop,
    /// The sender takes part in no further search.
    Left,
}

/// The messages between rank 0 and the others.
pub(super) struct Link {
    /// Apart from the world, in which the caller may have messages of their own.
    channel: SimpleCommunicator,
    left: Vec<Cell<bool>>,
    /// Finalises MPI, so it is dropped last.
    _universe: Universe,
}

impl Link {
    pub(super) fn new() -> Option<Self> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)?;
        let channel = universe.world().duplicate();
        let left = vec![Cell::new(false); channel.size() as usize];
        Some(Self { channel, left, _universe: universe })
    }

    pub(super) fn rank(&self) -> usize {
        self.channel.rank() as usize
    }

    pub(super) fn size(&self) -> usize {
        self.left.len()
    }

    pub(super) fn has_left(&self, rank: usize) -> bool {
        self.left[rank].get()
    }

    pub(super) fn send(&self, rank: usize, message: &Message) {
        let (receiver, nothing) = (self.channel.process_at_rank(rank as i32), &[0_u8][..]);
        match message {
            Message::Point(point) => receiver.send_with_tag(&point[..], POINT),
            Message::Reply(reply) => receiver.send_with_tag(&reply::encode(reply)[..], REPLY),
            Message::Stop => receiver.send_with_tag(nothing, STOP),
            Message::Left => receiver.send_with_tag(nothing, LEFT),
        }
    }

    pub(super) fn stop_the_others(&self) {
        (1..self.size()).for_each(|rank| self.send(rank, &Message::Stop));
    }

    /// A message that has arrived, with its sender.
    pub(super) fn try_receive(&self) -> Option<(usize, Message)> {
        // A probe that finds nothing may itself be what brings the message in.
        let probe = || self.channel.any_process().immediate_matched_probe();
        let (arrival, status) = probe().or_else(probe)?;
        let rank = status.source_rank() as usize;
        if status.tag() == POINT {
            return Some((rank, Message::Point((arrival, status).matched_receive_vec().0)));
        }
        let bytes: Vec<u8> = (arrival, status).matched_receive_vec().0;
        let message = match status.tag() {
            REPLY => Message::Reply(reply::decode(&bytes, rank)),
            STOP => Message::Stop,
            _ => {
                self.left[rank].set(true);
                Message::Left
            }
        };
        Some((rank, message))
    }

    pub(super) fn receive(&self) -> (usize, Message) {
        let start = Instant::now();
        loop {
            match self.try_receive() {
                Some(arrival) => return arrival,
                None => thread::sleep(pause(start)),
            }
        }
    }
}

/// How long to sleep in a wait that began at `start`. MPI's own waits spin, which would take a
/// core from the evaluations.
pub(super) fn pause(start: Instant) -> Duration {
    (start.elapsed() / 32).clamp(Duration::from_micros(20), Duration::from_millis(5))
}

impl Drop for Link {
    /// Says goodbye, so that a rank which ends early leaves no other waiting for it.
    fn drop(&mut self) {
        if thread::panicking() {
            self.channel.abort(101);
        }
        let peers = if self.rank() == 0 { 1..self.size() } else { 0..1 };
        peers.clone().for_each(|rank| self.send(rank, &Message::Left));
        for rank in peers {
            while !self.has_left(rank) {
                self.receive();
            }
        }
    }
}
