use std::fmt;

use de_experiment::report::{Cell, Page, Plot, Table};
use de_stats::Moments;

use super::rule::{Contest, Verdict};

/// The `table` of the claim that a paper's variant beats classic DE at equal evaluations.
pub(super) const HEADLINE: &str = "headline";
/// The `table` of any other claim that a paper makes in words.
pub(super) const TEXT: &str = "text";

/// A published figure or statement beside ours.
pub(super) struct Finding {
    pub(super) published: Cell,
    pub(super) measured: Cell,
    pub(super) verdict: Verdict,
}

impl Finding {
    pub(super) fn new(
        published: impl Into<Cell>,
        measured: impl Into<Cell>,
        verdict: Verdict,
    ) -> Self {
        Self { published: published.into(), measured: measured.into(), verdict }
    }

    /// The published and the measured cell of a table.
    pub(super) fn cells(&self) -> [Cell; 2] {
        let marked = format!("{} {}", self.measured.text(), self.verdict.mark());
        [self.published.clone(), self.verdict.tint(Cell::number(f64::NAN, marked))]
    }
}

/// One line of `claims.csv`.
pub(super) struct Claim {
    /// The table, row and column.
    pub(super) place: [String; 3],
    pub(super) finding: Finding,
}

impl Claim {
    pub(super) fn is_in_words(&self) -> bool {
        [HEADLINE, TEXT].contains(&self.place[0].as_str())
    }
}

type Block = Box<dyn Fn(&mut Page) -> &mut Page>;

/// All that was found about one paper: its claims, and its section of the page.
pub(super) struct Chapter {
    pub(super) title: &'static str,
    pub(super) introduction: &'static str,
    pub(super) claims: Vec<Claim>,
    pub(super) blocks: Vec<Block>,
    printed: Vec<String>,
}

impl Chapter {
    pub(super) fn new(title: &'static str, introduction: &'static str) -> Self {
        Self { title, introduction, claims: Vec::new(), blocks: Vec::new(), printed: Vec::new() }
    }

    /// Records a finding, and gives its [cells](Finding::cells).
    pub(super) fn claim(&mut self, place: [&str; 3], finding: Finding) -> [Cell; 2] {
        let cells = finding.cells();
        self.claims.push(Claim { place: place.map(str::to_owned), finding });
        cells
    }

    /// Records the verdict on a `statement` that one algorithm beats another.
    pub(super) fn contest(&mut self, place: [&str; 3], statement: &str, contest: Contest) {
        self.claim(place, Finding::new(statement, contest.to_string(), contest.verdict()));
    }

    pub(super) fn add(&mut self, block: impl Fn(&mut Page) -> &mut Page + 'static) -> &mut Self {
        self.blocks.push(Box::new(block));
        self
    }

    pub(super) fn section(
        &mut self,
        title: impl Into<String>,
        text: impl Into<String>,
    ) -> &mut Self {
        let (title, text) = (title.into(), text.into());
        self.add(move |page| page.subheading(&title).paragraph(&text))
    }

    pub(super) fn table(&mut self, table: Table) -> &mut Self {
        self.add(move |page| page.table(&table))
    }

    pub(super) fn plot(&mut self, plot: Plot) -> &mut Self {
        self.add(move |page| page.plot(&plot))
    }

    /// Adds to what the terminal shows.
    pub(super) fn print(&mut self, text: impl fmt::Display) -> &mut Self {
        self.printed.push(text.to_string());
        self
    }

    /// How many figures of each table were reproduced, not reproduced and not comparable.
    pub(super) fn tally(&self) -> Vec<(&str, [usize; 3])> {
        let mut tally: Vec<(&str, [usize; 3])> = Vec::new();
        for claim in self.claims.iter().filter(|claim| !claim.is_in_words()) {
            let table = claim.place[0].as_str();
            let index = tally.iter().position(|&(known, _)| known == table).unwrap_or_else(|| {
                tally.push((table, [0; 3]));
                tally.len() - 1
            });
            tally[index].1[claim.finding.verdict as usize] += 1;
        }
        tally
    }
}

impl fmt::Display for Chapter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", self.title)?;
        for Claim { place: [table, row, _], finding } in &self.claims {
            if table == HEADLINE {
                let (statement, measured) = (finding.published.text(), finding.measured.text());
                writeln!(formatter, "  {statement}: {}\n    ({row}: {measured})", finding.verdict)?;
            }
        }
        for (table, counts) in self.tally() {
            let verdicts = [Verdict::Reproduced, Verdict::NotReproduced, Verdict::NotComparable];
            let found = counts.into_iter().zip(verdicts).filter(|&(count, _)| count > 0);
            let found: Vec<_> =
                found.map(|(count, verdict)| format!("{count} {verdict}")).collect();
            writeln!(formatter, "  {table}: {}", found.join(", "))?;
        }
        self.printed.iter().try_for_each(|text| write!(formatter, "\n{text}"))
    }
}

/// A mean, shown with its deviation and then `suffix`.
pub(super) fn plus_minus(moments: Moments, suffix: &str) -> Cell {
    let (mean, deviation) = (moments.mean(), moments.deviation());
    let shown = match mean.abs() {
        0.0 if deviation == 0.0 => "0".to_owned(),
        100.0..1e6 => format!("{mean:.0} ± {deviation:.0}"),
        1.0..100.0 => format!("{mean:.2} ± {deviation:.2}"),
        _ => format!("{mean:.2e} ± {deviation:.1e}"),
    };
    Cell::number(mean, shown + suffix)
}
