//! The result of an evaluation, as bytes.

use de_core::Fitness;

use crate::{Cause, Outcome};

pub(super) type Reply = Result<Outcome, Cause>;

const FINISHED: u8 = 0;
const ABANDONED: u8 = 1;
const ERROR: u8 = 2;

pub(super) fn encode(reply: &Reply) -> Vec<u8> {
    match reply.as_ref().map(|outcome| (outcome.fitness(), outcome.note())) {
        Ok((Some(fitness), note)) => {
            let [cost, violation] = [fitness.cost(), fitness.violation()].map(f64::to_le_bytes);
            [&[FINISHED][..], &cost, &violation, note.as_bytes()].concat()
        }
        Ok((None, _)) => vec![ABANDONED],
        Err(cause) => [&[ERROR], cause.to_string().as_bytes()].concat(),
    }
}

pub(super) fn decode(bytes: &[u8], rank: usize) -> Reply {
    let finished = |rest: &[u8]| {
        let (cost, rest) = rest.split_first_chunk()?;
        let (violation, note) = rest.split_first_chunk()?;
        let fitness =
            Fitness::constrained(f64::from_le_bytes(*cost), f64::from_le_bytes(*violation));
        Some(Outcome::from(fitness).with_note(String::from_utf8_lossy(note)))
    };
    let outcome = match bytes {
        [FINISHED, rest @ ..] => finished(rest),
        [ABANDONED] => Some(Outcome::abandoned()),
        [ERROR, text @ ..] => {
            return Err(format!("rank {rank}: {}", String::from_utf8_lossy(text)).into());
        }
        _ => None,
    };
    outcome.ok_or_else(|| format!("rank {rank} sent a reply that cannot be read").into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_reply_arrives_as_it_was_sent() {
        let infeasible = Outcome::from(Fitness::constrained(0.1 + 0.2, 5e-324));
        for outcome in [infeasible, Outcome::failed("no mesh\nà l'aile"), Outcome::abandoned()] {
            assert_eq!(decode(&encode(&Ok(outcome.clone())), 2).unwrap(), outcome);
        }
        let error = decode(&encode(&Err("no licence".into())), 2).unwrap_err();
        assert_eq!(error.to_string(), "rank 2: no licence");
    }
}
