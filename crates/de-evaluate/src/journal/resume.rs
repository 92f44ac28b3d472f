use std::collections::HashMap;

use de_core::{Algorithm, Bounds, Engine, EngineBuilder, Error, Points, Real};

use super::header::{Header, Leg};
use super::records::{Entry, Records};
use super::replay::append_points;
use super::{Journal, Replay, Writer};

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
    let drawn_seed = settings.rehearsal().start(bounds.clone(), algorithm)?.progress().seed();
    let header = Header::new(journal, &bounds, &settings)?;
    let (mut writer, records) = Writer::open(&journal.path, header.clone())?;
    let mut notes = Vec::new();
    if !writer.is_locked() {
        notes.push("the journal could not be locked: start no other run on it".to_owned());
    }
    let is_new = records.is_none();
    let first_leg = Leg { after: 0, seed: drawn_seed, workers: 1 };
    let records = records.unwrap_or_else(|| Records::new(header, first_leg));

    let old = (records.seed(), records.workers());
    let seed = settings.chosen_seed().unwrap_or(records.seed());
    let workers = settings.chosen_workers().unwrap_or(records.workers());
    let added = settings.known_points().map(|given| not_yet_in(&records, given));
    let added = added.filter(|added| !added.rows.is_empty());
    let mut known = Points::new(bounds.dimension());
    append_points(records.known().chain(added.iter().flat_map(Records::known)), &mut known);
    let settings = settings.seed(seed).workers(workers).known(known);

    let mut replay = Replay::new(records);
    let rehearsal = replay.prime(settings.rehearsal()).continue_from(replay.earlier());
    let is_same_search =
        !is_new && (seed, workers) == old && (added.is_none() || replay.is_exhausted());
    if is_same_search && replay.answer(&mut rehearsal.start(bounds.clone(), algorithm)?) {
        replay.rewind();
    } else if let Some(leg) = replay.start_leg(seed, workers) {
        writer.start_leg(leg);
    }
    let earlier = replay.earlier();
    if !earlier.is_empty() {
        notes.push(format!(
            "continued from the journal's first {} evaluations, counted as spent: replay could \
             not follow them (another seed, budget, algorithm, number of workers or release, \
             or an edited file)",
            earlier.len()
        ));
    }
    let engine = replay.prime(settings).continue_from(earlier).start(bounds, algorithm)?;
    if let Some(added) = added {
        writer.append_known(&added)?;
    } else if is_new {
        writer.prepare()?;
    }
    Ok(Resumed { engine, replay, writer, notes })
}

/// Those of the `given` known points that no row of the journal holds, numbered to follow its own.
fn not_yet_in<T: Real>(records: &Records, given: &Points<T>) -> Records {
    let key = |point: &[f64], cost: f64| {
        point.iter().chain([&cost]).map(|it| it.to_bits()).collect::<Vec<_>>()
    };
    let mut held: HashMap<_, usize> = HashMap::new();
    for entry in records.entries().filter(|_| !given.is_empty()) {
        *held.entry(key(entry.point, entry.fitness.cost())).or_default() += 1;
    }
    let mut added = Records::new(records.header.clone(), records.leg);
    let mut number = records.rows.iter().map(|row| row.number).fold(0, i64::min);
    for member in given.iter() {
        let point: Vec<_> = member.point.iter().map(|value| value.widen()).collect();
        match held.get_mut(&key(&point, member.fitness.cost())) {
            Some(count @ 1..) => *count -= 1,
            _ => {
                number -= 1;
                let (fitness, values) = (member.fitness, member.values);
                added.push(Entry { number, point: &point, fitness, values, note: "" }, 0);
            }
        }
    }
    added
}
