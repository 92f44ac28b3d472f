//! Process groups and signals.

use std::collections::BTreeMap;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, PoisonError, RwLock};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};

use super::descendants::Descendants;
use super::{GRACE, Reach, Tag};
use crate::clock::poll;
use crate::lock;

/// The jobs of all programs, by the number of their child. Signals come to the process as a whole.
static RUNNING: Mutex<BTreeMap<u32, Descendants>> = Mutex::new(BTreeMap::new());
/// Held for writing while no job may start.
static STARTS: RwLock<()> = RwLock::new(());

/// A child that leads a process group.
pub(super) struct Job {
    pub(super) child: Child,
    descendants: Descendants,
}

impl Job {
    pub(super) fn start(command: &mut Command, tag: &Tag) -> io::Result<Self> {
        let _starting = STARTS.read().unwrap_or_else(PoisonError::into_inner);
        let child = command.spawn()?;
        let descendants = Descendants::new(Some(Pid::from_child(&child)), tag);
        lock(&RUNNING).insert(child.id(), descendants.clone());
        Ok(Self { child, descendants })
    }

    /// The child is not reaped, so that no other group can take its number before it is killed.
    pub(super) fn has_exited(&self) -> bool {
        has_exited(&self.child)
    }

    pub(super) fn end(&mut self, reach: Reach) {
        end(&mut self.descendants, reach, || has_exited(&self.child));
        // It may have left its group.
        let _ = self.child.kill();
        lock(&RUNNING).remove(&self.child.id());
    }
}

fn has_exited(child: &Child) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    !matches!(waitid(WaitId::Pid(Pid::from_child(child)), options), Ok(None))
}

/// Ends what the evaluations of a program have left running.
pub(crate) fn end_daemons(tag: &Tag) {
    end(&mut Descendants::new(None, tag), Reach::All, || true);
}

fn end(descendants: &mut Descendants, reach: Reach, child_has_exited: impl Fn() -> bool) {
    // They are asked only once, so that what they start in order to clean up can run.
    if descendants.signal(Signal::TERM, reach) == 0 && child_has_exited() {
        descendants.signal_group(Signal::KILL);
        return;
    }
    descendants.signal(Signal::CONT, reach);
    poll(GRACE, || child_has_exited() && descendants.count(reach) == 0);
    // One may have forked between being listed and being killed.
    poll(GRACE, || descendants.signal(Signal::KILL, reach) == 0);
}

/// Stops the processes of every [`Program`](crate::Program), calls `pause`, and lets them go on.
///
/// They have process groups of their own, which Ctrl-Z does not reach. Call this on SIGTSTP, with
/// a `pause` that stops this process. The time does not count towards a timeout then.
pub fn suspend_programs_during(pause: impl FnOnce()) {
    let _no_starts = STARTS.write().unwrap_or_else(PoisonError::into_inner);
    let mut running = lock(&RUNNING);
    let mut signal_all = |signal| {
        for descendants in running.values_mut() {
            descendants.signal(signal, Reach::All);
        }
    };
    // The second time stops those that were being started the first time.
    signal_all(Signal::STOP);
    signal_all(Signal::STOP);
    pause();
    signal_all(Signal::CONT);
}

pub(super) fn isolate(command: &mut Command) {
    command.process_group(0);
    #[cfg(target_os = "linux")]
    die_with_parent(command);
}

/// Without this a `kill -9` of the search would leave its simulators running.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn die_with_parent(command: &mut Command) {
    use rustix::process::{getpid, getppid, set_parent_process_death_signal};

    let parent = getpid();
    let arrange = move || {
        set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() == Some(parent) { Ok(()) } else { Err(rustix::io::Errno::SRCH.into()) }
    };
    // SAFETY: between fork and exec it makes two system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(arrange) };
}

pub(super) fn signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}
