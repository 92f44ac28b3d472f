//! The experiment that no paper could run: all five, and combinations of their parts.

use anyhow::Result;
use diffevo::algorithms::{Classic, E1de, E2de, Energetic, GenDe, Ide};
use diffevo::diversity::{Detector, Scatter};
use diffevo::engine::{Replacement, Setup, planned};
use diffevo::operators::Wheel;
use diffevo::selection::{MuPlusLambda, ParentPool};

use super::chapter::Chapter;
use super::protocol::Protocol;
use super::suites::Suites;

const BUDGET: u64 = 20_000;

/// Gives an algorithm the settings that all share, so that only the parts differ.
macro_rules! level {
    ($algorithm:ident) => {
        $algorithm::new().population(50).scale(0.7).crossover_rate(0.9)
    };
}

pub(super) fn reproduce(protocol: &Protocol, suites: &Suites) -> Result<Chapter> {
    let filtered = planned(|setup: &Setup| {
        let energetic = level!(Energetic).replacement(Replacement::Generational).evolution(setup);
        let gen_de = energetic.parents(ParentPool::default()).survival(MuPlusLambda::new());
        gen_de.stage(Scatter::new(Detector::default()).patience(30))
    });
    let twinned = planned(|setup: &Setup| {
        level!(E1de).evolution(setup).parents(ParentPool::default()).survival(MuPlusLambda::new())
    });
    let results = protocol
        .experiment("All five together")
        .algorithm("classic", level!(Classic))
        .algorithm("energetic", level!(Energetic))
        .algorithm("genDE", level!(GenDe))
        .algorithm("IDE", level!(Ide))
        .algorithm("E1DE", level!(E1de))
        .algorithm("E2DE", level!(E2de))
        .algorithm("E2DE as printed", level!(E2de).wheel(Wheel::restarting()))
        .algorithm("genDE + filter + scatter", filtered)
        .algorithm("genDE + twins", twinned)
        .problems(suites.cec2015()[0].problems.clone())
        .runs(protocol.runs(8, 25))
        .budget(BUDGET)
        .target(1e-8)
        .run()?;

    let mut chapter = Chapter::new(
        "All five together",
        "Every algorithm has NP = 50, F = 0.7, CR = 0.9 and repair by redraw, so that only the parts \
         differ. The filter has its floor and the scatter its patience, as in the named algorithms.",
    );
    chapter.print(format!(
        "CEC 2015 expensive ({}), D = 10, {} runs of {BUDGET} evaluations:\n{}",
        suites.cec2015()[0].source,
        results.samples()[0].runs().len(),
        results.ranking_table()
    ));
    chapter.add(move |page| {
        results.add_to(page);
        page
    });
    Ok(chapter)
}
