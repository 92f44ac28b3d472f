//! The evidence for what the paper leaves open: F, the wheel, and when trials replace.

use anyhow::Result;
use de_experiment::report::{Cell, Table};
use diffevo::engine::Replacement::{self, Generational, Immediate};
use diffevo::engine::{Donors, Evolution};
use diffevo::operators::{
    Binomial, Clamp, Constant, Differential, Jitter, Rand1, RandomDonors, Twin, Uniform, Wheel,
};
use diffevo::selection::KnockOut;

use super::published::TABLE_1;
use super::table_1::{compare, in_the_small_box};
use super::{AS_PRINTED, CROSSOVER_RATE, MEMBERS};
use crate::reproduce::chapter::Chapter;
use crate::reproduce::protocol::Protocol;
use crate::reproduce::rule::Verdict;
use crate::reproduce::suites::Cec2015;

/// A name, F, the range of each coordinate's F as a multiple of that, and the replacement.
type Reading = (&'static str, f64, f64, Replacement);

const READINGS: [Reading; 7] = [
    ("F = 0.1", 0.1, 0.0, Generational),
    ("F = 0.2", 0.2, 0.0, Generational),
    ("F = 0.3", 0.3, 0.0, Generational),
    ("F = 0.5", 0.5, 0.0, Generational),
    ("F = 0.8", 0.8, 0.0, Generational),
    ("F in (0, 1) for each coordinate", 0.5, 2.0, Generational),
    ("F = 0.2, immediate replacement", 0.2, 0.0, Immediate),
];
/// Each algorithm, and its place among the paper's three.
const COLUMNS: [(&str, usize); 4] = [("DE", 0), ("E1DE", 1), ("E2DE", 2), (AS_PRINTED, 2)];

fn algorithm(
    (_, scale, jitter, replacement): Reading,
    donors: impl Donors + Clone + Sync + 'static,
) -> Evolution {
    let (mutation, control) = (Jitter::new(Rand1, jitter), Constant::new(scale, CROSSOVER_RATE));
    let variation = Differential::new(mutation, control, Binomial).donors(donors).repair(Clamp);
    Evolution::new(MEMBERS, Uniform, variation, KnockOut).replacement(replacement)
}

pub(super) fn add_to(chapter: &mut Chapter, protocol: &Protocol, suite: &Cec2015) -> Result<()> {
    let names = COLUMNS.map(|(name, _)| name);
    let mut table = Table::new([&["reading"], &names[..], &["deviation of DE on f1"]].concat());
    for reading in READINGS {
        let algorithms = [
            algorithm(reading, RandomDonors),
            algorithm(reading, Twin::new(RandomDonors)),
            algorithm(reading, Wheel::shuffled()),
            algorithm(reading, Wheel::restarting()),
        ];
        let experiment = in_the_small_box(protocol, suite, reading.0)?;
        let results = experiment.algorithms(names.into_iter().zip(algorithms)).run()?;
        let mut counts = [0_usize; COLUMNS.len()];
        for (samples, entries) in results.samples().chunks(COLUMNS.len()).zip(TABLE_1) {
            for ((count, sample), (_, place)) in counts.iter_mut().zip(samples).zip(COLUMNS) {
                let findings = compare(Some(entries[place]), sample)?;
                *count += findings.iter().filter(|it| it.verdict == Verdict::Reproduced).count();
            }
        }
        let deviation = results.samples()[0].summary().map(|errors| errors.deviation());
        let cells = [reading.0.into()].into_iter().chain(counts.map(Cell::from));
        table.row(cells.chain([deviation.into()]));
    }
    let method = format!(
        "The paper says only that F is “a vector” between 0 and 1. This is how many of each \
         algorithm's {} means and medians in Table 1 a reading fits ({}). The paper's deviation of DE \
         on f1 is {:.1e}: some of its runs stalled.",
        2 * TABLE_1.len(),
        suite.source,
        TABLE_1[0][0][1]
    );
    chapter.section("Other readings", method).table(table);
    Ok(())
}
