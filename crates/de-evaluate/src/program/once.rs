//! One process for one point.

use std::process::Command;
use std::time::Duration;

use super::ProgramError;
use super::answer::Reading;
use super::failure::{Cause, Failure};
use super::process::{GRACE, Pipes, Process, TICK, poll};
use super::tail::{KEPT, Tail};
use super::watch::Watch;
use crate::Outcome;

const MOST_OUTPUT: u64 = 1 << 30;
/// How long a filter that the program started, such as `tee`, may outlive it.
const LINGER: Duration = Duration::from_millis(200);

pub(super) fn evaluate(
    command: Command,
    reading: Reading,
    watch: &Watch<'_>,
) -> Result<Result<Outcome, Failure>, ProgramError> {
    let (mut process, Pipes { input, output, errors }) = Process::start(command)?;
    drop(input);
    let (output, errors) = (Tail::of(output)?, Tail::of(errors)?);
    let outcome = wait(&mut process, &output, watch).and_then(|()| read(&output, reading));
    process.end();
    Ok(outcome.map_err(|cause| Failure::new(cause, &errors)))
}

fn wait(process: &mut Process, output: &Tail, watch: &Watch<'_>) -> Result<(), Cause> {
    loop {
        let patience = if output.ends_within(TICK) { TICK } else { Duration::ZERO };
        if poll(patience, || process.has_exited()) {
            break;
        }
        watch.check()?;
        if output.total() > MOST_OUTPUT {
            return Err(Cause::Output(format!("it printed more than {} GiB", MOST_OUTPUT >> 30)));
        }
    }
    output.ends_within(LINGER);
    let status = process.end();
    // Only a process that has left the group can still hold the pipe.
    output.ends_within(GRACE);
    if status.success() { Ok(()) } else { Err(watch.blame(status)) }
}

fn read(output: &Tail, reading: Reading) -> Result<Outcome, Cause> {
    let too_long = || format!("its last line is longer than {} KiB", KEPT >> 10);
    let last = output.lines().ok_or_else(too_long).map_err(Cause::Output)?.pop();
    reading.outcome(&last.ok_or(Cause::Output("it printed nothing".into()))?).map_err(Cause::Output)
}
