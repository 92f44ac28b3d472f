//! Systems on which only the child itself can be ended.

use std::io;
use std::process::{Child, Command, ExitStatus};

use super::{Reach, Tag};

pub(super) struct Job {
    pub(super) child: Child,
}

impl Job {
    pub(super) fn start(command: &mut Command, _: &Tag) -> io::Result<Self> {
        Ok(Self { child: command.spawn()? })
    }

    pub(super) fn has_exited(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    pub(super) fn end(&mut self, _: Reach) {
        let _ = self.child.kill();
    }
}

pub(super) fn isolate(_: &mut Command) {}

pub(crate) fn end_daemons(_: &Tag) {}

pub(super) fn signal(_: ExitStatus) -> Option<i32> {
    None
}
