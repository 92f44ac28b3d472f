use de_core::{Algorithm, Bounds, Engine, EngineBuilder, Error, Real};

use super::header::Header;
use super::{Journal, Replay, Writer};
use crate::{FileError, FileFault};

/// An engine at the start of a journal's latest leg, with the means to answer it.
pub(crate) struct Resumed<'a, T: Real> {
    pub(crate) engine: Engine<'a, T>,
    pub(crate) replay: Replay,
    pub(crate) writer: Writer,
    pub(crate) notes: Vec<String>,
}

pub(crate) fn resume<'a, T: Real>(
    settings: EngineBuilder<'a, T>,
    bounds: Bounds<T>,
    algorithm: &(impl Algorithm<T> + ?Sized),
    journal: &Journal,
) -> Result<Resumed<'a, T>, Error> {
    // Invalid settings must not leave a file behind.
    settings.rehearsal().start(bounds.clone(), algorithm)?;
    let header = Header::new(journal, &bounds, settings.is_maximizing())?;
    let (mut writer, records) = Writer::open(&journal.path)?;
    let mut notes = Vec::new();
    if !writer.is_locked() {
        notes.push("the journal could not be locked: start no other run on it".to_owned());
    }

    let Some(records) = records else {
        let engine = settings.start(bounds, algorithm)?;
        writer.write_header(header.text(engine.progress().seed()))?;
        return Ok(Resumed { engine, replay: Replay::default(), writer, notes });
    };
    if let Some(difference) = records.header.difference(&header) {
        let message = format!("the journal is for another problem: {difference}");
        return Err(FileError::new(&journal.path, FileFault::OtherProblem, message).into());
    }

    let (old_seed, seed) = (records.seed(), settings.chosen_seed().unwrap_or(records.seed()));
    let mut replay = Replay::new(records);
    let rehearsal = settings.rehearsal().seed(seed).continue_from(replay.earlier());
    if seed == old_seed && replay.is_followed_by(rehearsal.start(bounds.clone(), algorithm)?) {
        replay.rewind();
    } else {
        writer.new_leg = replay.start_leg(seed);
    }
    let known = replay.earlier();
    if !known.is_empty() {
        notes.push(format!(
            "continued from the journal's first {} evaluations, counted as spent: replay could \
             not follow them (another seed, budget, algorithm or release, or an edited file)",
            known.len()
        ));
    }
    let engine = settings.seed(seed).continue_from(known).start(bounds, algorithm)?;
    Ok(Resumed { engine, replay, writer, notes })
}
