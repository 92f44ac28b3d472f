//! One process for many points.

use std::io::{self, Write};
use std::process::Command;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::thread;
use std::time::Duration;

use de_text::{Lines, quoted};

use super::ProgramError;
use super::answer::Reading;
use super::failure::{Cause, Failure};
use super::process::{GRACE, Pipes, Process, TICK, poll};
use super::tail::{KEPT, Tail};
use super::watch::Watch;
use crate::Outcome;

/// How long the workers have to finish once their input is closed.
const NOTICE: Duration = Duration::from_secs(2);
/// How long a first answer is held back, to see whether it was one line among several.
const PROBATION: Duration = Duration::from_millis(50);

pub(super) struct Worker {
    process: Process,
    /// Threads stand at both pipes, since the program may neither read nor write.
    questions: Option<Sender<String>>,
    answers: Receiver<io::Result<String>>,
    errors: Tail,
    has_answered: bool,
    /// Keeps the thread that started the process alive.
    _parent: Sender<()>,
}

impl Worker {
    pub(super) fn start(mut command: Command) -> Result<Self, ProgramError> {
        // Python holds back what it prints to a pipe, and both sides would wait for ever.
        command.env("PYTHONUNBUFFERED", "1");
        // A child dies with the thread that started it, and a worker may outlive its caller's.
        let ((sender, started), (_parent, released)) = (channel(), channel::<()>());
        let parent = move || sender.send(Process::start(command)).map(|()| released.recv()).is_ok();
        thread::Builder::new().spawn(parent).map_err(ProgramError::no_thread)?;
        let (process, Pipes { mut input, output, errors }) =
            started.recv().expect("the thread sends before it ends")?;
        let ((questions, unsent), (sender, answers)) = (channel::<String>(), sync_channel(1));
        let write = move || unsent.iter().try_for_each(|line| input.write_all(line.as_bytes()));
        thread::Builder::new().spawn(write).map_err(ProgramError::no_thread)?;
        let read = move || pass_on(Lines::new(output, KEPT), &sender);
        thread::Builder::new().spawn(read).map_err(ProgramError::no_thread)?;
        let (questions, errors) = (Some(questions), Tail::of(errors)?);
        Ok(Self { process, questions, answers, errors, has_answered: false, _parent })
    }

    /// After a failure the worker has ended, since its next line might answer any question.
    pub(super) fn ask(
        &mut self,
        question: &str,
        reading: Reading,
        watch: &Watch<'_>,
    ) -> Result<Result<Outcome, Failure>, ProgramError> {
        if self.has_answered {
            self.expect_silence(Duration::ZERO)?;
            self.errors.forget();
        }
        if let Some(questions) = &self.questions {
            // If the program has gone, the end of its output says so.
            let _ = questions.send(format!("{question}\n"));
        }
        let outcome =
            self.answer(watch).and_then(|line| reading.outcome(&line).map_err(Cause::Output));
        if outcome.is_ok() && !self.has_answered {
            self.expect_silence(PROBATION)?;
            self.has_answered = true;
        }
        Ok(outcome.map_err(|cause| {
            self.process.end();
            Failure::new(cause, &self.errors)
        }))
    }

    fn expect_silence(&self, duration: Duration) -> Result<(), ProgramError> {
        let Ok(Ok(line)) = self.answers.recv_timeout(duration) else { return Ok(()) };
        Err(ProgramError(format!(
            "the program printed {} after its answer, so its answers cannot be matched to the \
             points: print one line for each, and anything else to the error output",
            quoted(&line)
        )))
    }

    fn answer(&mut self, watch: &Watch<'_>) -> Result<String, Cause> {
        let mut patience = TICK;
        loop {
            match self.answers.recv_timeout(patience) {
                Ok(line) => {
                    return line.map_err(|cause| Cause::Output(format!("in its output, {cause}")));
                }
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if patience == GRACE => break,
                Err(RecvTimeoutError::Timeout) if self.process.has_exited() => {
                    // What it left running holds the pipe open, and its last line may be on the way.
                    self.process.end();
                    patience = GRACE;
                }
                Err(RecvTimeoutError::Timeout) => watch.check()?,
            }
        }
        if !poll(GRACE, || self.process.has_exited()) {
            return Err(Cause::Output("it closed its output".into()));
        }
        Err(watch.blame(self.process.end()))
    }
}

/// Sends the lines that are not blank, for as long as anyone listens.
fn pass_on(mut lines: Lines<impl io::Read>, sender: &SyncSender<io::Result<String>>) {
    loop {
        let line = match lines.next() {
            Ok(Some(line)) if line.text.trim().is_empty() => continue,
            // A program that was killed while it printed has left only part of a number.
            Ok(Some(line)) if line.is_ended => Ok(line.text.to_owned()),
            Ok(_) => return,
            Err(cause) => Err(cause),
        };
        let is_last = line.is_err();
        if sender.send(line).is_err() || is_last {
            return;
        }
    }
}

/// Closes the workers' input and lets them finish.
pub(super) fn dismiss(workers: &mut [Worker]) {
    workers.iter_mut().for_each(|worker| worker.questions = None);
    poll(NOTICE, || workers.iter_mut().all(|worker| worker.process.has_exited()));
}
