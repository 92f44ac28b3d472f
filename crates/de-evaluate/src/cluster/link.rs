use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::thread;
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Buffer, Communicator, Destination, MatchedReceiveVec, Source};
use mpi::{Tag, Threading};

use super::reply::{self, Reply};

const POINT: Tag = 1;
const REPLY: Tag = 2;
const STOP: Tag = 3;
const LEFT: Tag = 4;

pub(super) enum Message {
    /// The number of an evaluation, and its point.
    Point(u64, Vec<f64>),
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
    /// What arrived while a send was waiting, with its sender.
    inbox: RefCell<VecDeque<(usize, Message)>>,
    /// Finalises MPI, so it is dropped last.
    _universe: Universe,
}

impl Link {
    pub(super) fn new() -> Result<Self, &'static str> {
        let (universe, provided) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or("MPI is already initialised: join the cluster once")?;
        if provided == Threading::Single {
            return Err("this MPI library allows no threads: use one with MPI_THREAD_FUNNELED");
        }
        let channel = universe.world().duplicate();
        let left = vec![Cell::new(false); channel.size() as usize];
        Ok(Self { channel, left, inbox: RefCell::default(), _universe: universe })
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
        let nothing = &[0_u8][..];
        match message {
            Message::Point(number, point) => {
                self.post(rank, &[point, &[*number as f64][..]].concat()[..], POINT);
            }
            Message::Reply(reply) => self.post(rank, &reply::encode(reply)[..], REPLY),
            Message::Stop => self.post(rank, nothing, STOP),
            Message::Left => self.post(rank, nothing, LEFT),
        }
    }

    /// Sends, and goes on receiving meanwhile. MPI need not buffer a message, so two ranks that
    /// only sent to each other could wait for ever.
    fn post(&self, rank: usize, buffer: &(impl Buffer + ?Sized), tag: Tag) {
        mpi::request::scope(|scope| {
            let (receiver, start) = (self.channel.process_at_rank(rank as i32), Instant::now());
            let mut request = receiver.immediate_send_with_tag(scope, buffer, tag);
            while let Err(waiting) = request.test() {
                request = waiting;
                match self.probe() {
                    Some(arrival) => self.inbox.borrow_mut().push_back(arrival),
                    None => thread::sleep(pause(start)),
                }
            }
        });
    }

    pub(super) fn stop_the_others(&self) {
        (1..self.size()).for_each(|rank| self.send(rank, &Message::Stop));
    }

    /// A message that has arrived, with its sender.
    pub(super) fn try_receive(&self) -> Option<(usize, Message)> {
        let waiting = self.inbox.borrow_mut().pop_front();
        let (rank, message) = waiting.or_else(|| self.probe())?;
        if matches!(message, Message::Left) {
            self.left[rank].set(true);
        }
        Some((rank, message))
    }

    fn probe(&self) -> Option<(usize, Message)> {
        // A probe that finds nothing may itself be what brings the message in.
        let probe = || self.channel.any_process().immediate_matched_probe();
        let (arrival, status) = probe().or_else(probe)?;
        let rank = status.source_rank() as usize;
        if status.tag() == POINT {
            let mut point: Vec<f64> = (arrival, status).matched_receive_vec().0;
            return Some((rank, Message::Point(point.pop()? as u64, point)));
        }
        let bytes: Vec<u8> = (arrival, status).matched_receive_vec().0;
        let message = match status.tag() {
            REPLY => Message::Reply(reply::decode(&bytes, rank)),
            STOP => Message::Stop,
            _ => Message::Left,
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
