//! The result of an evaluation, as bytes.

use de_core::Fitness;

use crate::{Cause, Outcome};

pub(super) type Reply = Result<Outcome, Cause>;

const FINISHED: u8 = 0;
const ABANDONED: u8 = 1;
const ERROR: u8 = 2;

pub(super) fn encode(reply: &Reply) -> Vec<u8> {
    match reply.as_ref().map(|outcome| (outcome.fitness(), outcome)) {
        Ok((Some(fitness), outcome)) => {
            let values = outcome.values();
            let head = [fitness.cost(), fitness.violation(), values.len() as f64];
            let numbers = head.iter().chain(values).flat_map(|number| number.to_le_bytes());
            [FINISHED].into_iter().chain(numbers).chain(outcome.note().bytes()).collect()
        }
        Ok((None, _)) => vec![ABANDONED],
        Err(cause) => [&[ERROR], cause.to_string().as_bytes()].concat(),
    }
}

pub(super) fn decode(bytes: &[u8], rank: usize) -> Reply {
    let finished = |mut rest: &[u8]| {
        let mut number = || {
            let first;
            (first, rest) = rest.split_first_chunk()?;
            Some(f64::from_le_bytes(*first))
        };
        let (fitness, count) = (Fitness::constrained(number()?, number()?), number()?);
        let values: Vec<f64> = (0..count as usize).map(|_| number()).collect::<Option<_>>()?;
        let outcome = Outcome::constrained(fitness.cost(), values).with_fitness(fitness);
        Some(outcome.with_note(String::from_utf8_lossy(rest)))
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
        let signed = Outcome::constrained(f64::NAN, [-1.5, f64::INFINITY]).with_note("diverged");
        let failed = Outcome::failed("no mesh\nà l'aile");
        for outcome in [infeasible, signed, failed, Outcome::abandoned()] {
            assert_eq!(decode(&encode(&Ok(outcome.clone())), 2).unwrap(), outcome);
        }
        let error = decode(&encode(&Err("no licence".into())), 2).unwrap_err();
        assert_eq!(error.to_string(), "rank 2: no licence");
    }
}
