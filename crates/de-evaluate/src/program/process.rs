//! A child and everything that it starts.

use std::io::ErrorKind;
use std::path::{Path, is_separator};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use de_text::quoted;

use super::ProgramError;

/// How often a wait looks at what it cannot be woken by.
pub(super) const TICK: Duration = Duration::from_millis(20);
/// How long a program has to clean up after it is asked to end.
pub(super) const GRACE: Duration = Duration::from_secs(1);

/// Dropping it ends the child's whole process group.
pub(super) struct Process {
    child: Child,
    status: Option<ExitStatus>,
}

pub(super) struct Pipes {
    pub(super) input: ChildStdin,
    pub(super) output: ChildStdout,
    pub(super) errors: ChildStderr,
}

impl Process {
    pub(super) fn start(mut command: Command) -> Result<(Self, Pipes), ProgramError> {
        system::isolate(
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
        );
        let mut child = command.spawn().map_err(|cause| {
            let program = command.get_program().to_string_lossy();
            let hint = hint(&program, cause.kind());
            ProgramError(format!("cannot start {}: {cause}{hint}", quoted(&program)))
        })?;
        let pipes = Pipes {
            input: child.stdin.take().expect("the input is piped"),
            output: child.stdout.take().expect("the output is piped"),
            errors: child.stderr.take().expect("the error output is piped"),
        };
        Ok((Self { child, status: None }, pipes))
    }

    pub(super) fn has_exited(&mut self) -> bool {
        self.status.is_some() || system::has_exited(&mut self.child)
    }

    /// Ends the child, politely at first, and whatever is left of its group.
    pub(super) fn end(&mut self) -> ExitStatus {
        if let Some(status) = self.status {
            return status;
        }
        if !self.has_exited() {
            system::ask_to_end(&mut self.child);
            poll(GRACE, || self.has_exited());
        }
        system::kill(&mut self.child);
        // Waiting fails only where children are reaped unasked, and their status is then lost.
        *self.status.insert(self.child.wait().unwrap_or_default())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// The likely way to mend a command that cannot be started.
fn hint(program: &str, fault: ErrorKind) -> &'static str {
    match (fault, Path::new(program).is_file()) {
        (ErrorKind::NotFound, false) if program.contains(' ') => {
            "; no shell is used, so give the program and each argument as a word of its own"
        }
        (ErrorKind::NotFound, true) if !program.contains(is_separator) => {
            "; for the file in this folder, put ./ or its interpreter in front"
        }
        (ErrorKind::NotFound, true) => "; the file exists, so check the interpreter in its #! line",
        (ErrorKind::PermissionDenied, true) => {
            "; make the file executable, or put its interpreter in front"
        }
        _ => "",
    }
}

/// Whether `condition` holds within `patience`. It is asked often at first, then every [`TICK`].
pub(super) fn poll(patience: Duration, mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() >= patience {
            return false;
        }
        thread::sleep((start.elapsed() / 2).clamp(Duration::from_micros(20), TICK));
    }
    true
}

/// Whether the status is that of SIGHUP, SIGINT or SIGTERM, also as a shell passes it on.
pub(super) fn ended_by_request(status: ExitStatus) -> bool {
    let signal = status.code().map_or_else(|| system::signal(status), |code| code.checked_sub(128));
    matches!(signal, Some(1 | 2 | 15))
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, Command, ExitStatus};

    use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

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

    /// The child is not reaped, so that no other group can take its number before it is killed.
    pub(super) fn has_exited(child: &mut Child) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(child)), options), Ok(None))
    }

    pub(super) fn ask_to_end(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::TERM);
    }

    pub(super) fn kill(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
        // It may have left its group.
        let _ = child.kill();
    }

    pub(super) fn signal(status: ExitStatus) -> Option<i32> {
        status.signal()
    }
}

#[cfg(not(unix))]
mod system {
    use std::process::{Child, Command, ExitStatus};

    pub(super) use self::kill as ask_to_end;

    pub(super) fn isolate(_: &mut Command) {}

    pub(super) fn has_exited(child: &mut Child) -> bool {
        !matches!(child.try_wait(), Ok(None))
    }

    pub(super) fn kill(child: &mut Child) {
        let _ = child.kill();
    }

    pub(super) fn signal(_: ExitStatus) -> Option<i32> {
        None
    }
}
