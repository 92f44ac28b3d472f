//! One process for one point.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use de_core::Outcome;
use de_text::quoted;

use crate::ProgramError;
use crate::answer::Reading;
use crate::clock::{TICK, poll};
use crate::failure::{Cause, Reply};
use crate::files::{ERRORS, OUTPUT};
use crate::matching::Patterns;
use crate::process::{Pipes, Process, Reach, Tag};
use crate::tail::{KEPT, Stream, Tail};
use crate::watch::Watch;

/// How long a filter that the program started, such as `tee`, may outlive it.
const LINGER: Duration = Duration::from_millis(200);

/// Where the numbers of an evaluation are found.
pub(crate) struct Source<'a> {
    pub(crate) reading: Reading,
    /// With none, they are on the last line.
    pub(crate) patterns: Option<&'a Patterns>,
    /// In the evaluation's folder. With none, they are in the output.
    pub(crate) file: Option<&'a Path>,
}

/// A command that has a folder leaves a copy of its output there.
pub(crate) fn evaluate(
    command: Command,
    tag: Tag,
    source: &Source<'_>,
    watch: &mut Watch<'_>,
) -> Result<Reply, ProgramError> {
    let folder = command.get_current_dir().map(Path::to_owned);
    let copy = |name| {
        let create =
            |path: &Path| File::create(path).map_err(|it| ProgramError::io(path, "write", it));
        folder.as_ref().map(|folder| create(&folder.join(name))).transpose()
    };
    let scanner = source.patterns.filter(|_| source.file.is_none()).map(Patterns::scanner);
    let tails = (Tail::new(scanner, copy(OUTPUT)?), Tail::new(None, copy(ERRORS)?));
    let (mut process, Pipes { input, output, errors }) = Process::start(command, tag)?;
    drop(input);
    let streams = [Stream::of(output, tails.0)?, Stream::of(errors, tails.1)?];

    let waited = wait(&mut process, &streams, watch);
    let is_tidy = waited.is_ok() && streams.iter().all(|stream| stream.ends_within(LINGER));
    let status = process.end(if is_tidy { Reach::AllButDaemons } else { Reach::All });
    streams.iter().for_each(Stream::drain);
    let [mut output, mut errors] = streams.each_ref().map(Stream::tail);
    let answer = match (waited, folder.zip(source.file)) {
        _ if output.is_flooded() || errors.is_flooded() => Err(Cause::Flood),
        (Err(cause), _) => Err(cause),
        _ if !status.is_some_and(|status| status.success()) => Err(Cause::Exit(status)),
        (_, Some((folder, file))) => source.read_file(&folder, file),
        (_, None) => source.read(&mut output, None),
    };
    Ok(Reply { answer, output: output.lines(), errors: errors.lines() })
}

fn wait(process: &mut Process, streams: &[Stream; 2], watch: &mut Watch<'_>) -> Result<(), Cause> {
    loop {
        let patience = if streams[0].ends_within(TICK) { TICK } else { Duration::ZERO };
        if poll(patience, || process.has_exited()) {
            return Ok(());
        }
        watch.check()?;
        if streams.iter().any(|stream| stream.tail().is_flooded()) {
            return Err(Cause::Flood);
        }
    }
}

impl Source<'_> {
    fn read_file(&self, folder: &Path, file: &Path) -> Result<Outcome, Cause> {
        let (path, name) = (folder.join(file), quoted(&file.to_string_lossy()));
        // Opening a pipe would wait for ever.
        if !path.is_file() {
            return Err(Cause::Output(format!("it left no file {name}")));
        }
        let mut tail = Tail::new(self.patterns.map(Patterns::scanner), None);
        let copied = File::open(path).and_then(|mut file| io::copy(&mut file, &mut tail));
        copied.map_err(|cause| Cause::Output(format!("its {name} cannot be read: {cause}")))?;
        self.read(&mut tail, Some(&name))
    }

    fn read(&self, tail: &mut Tail, file: Option<&str>) -> Result<Outcome, Cause> {
        let mut lines = tail.lines();
        if let Some(scanner) = tail.scanner.take() {
            let place = file.unwrap_or("its output");
            let outcome =
                scanner.finish().and_then(|texts| self.reading.outcome_of_matches(&texts));
            return outcome.map_err(|why| Cause::Missing(format!("in {place}, {why}"), lines));
        }
        let outcome = match (lines.pop(), file) {
            (Some(line), _) => self.reading.outcome(&line),
            _ if tail.is_cut() => Err(format!("its last line is longer than {} KiB", KEPT >> 10)),
            (None, Some(file)) => Err(format!("its {file} is empty")),
            (None, None) => Err("it printed nothing".into()),
        };
        outcome.map_err(Cause::Output)
    }
}
