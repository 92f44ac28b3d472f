//! The two files that a reproduction writes.

use de_experiment::report::{Cell, Page, Table};

use super::chapter::{Chapter, Claim, Finding, HEADLINE};
use super::protocol::Protocol;
use super::rule;

pub(super) fn claims(chapters: &[(String, Chapter)]) -> Table {
    let mut table =
        Table::new(["paper", "table", "row", "column", "published", "measured", "verdict"]);
    for (paper, chapter) in chapters {
        for Claim { place, finding: Finding { published, measured, verdict } } in &chapter.claims {
            let labels = [paper].into_iter().chain(place).map(Cell::from);
            table.row(labels.chain([
                published.clone(),
                measured.clone(),
                verdict.to_string().into(),
            ]));
        }
    }
    table
}

pub(super) fn page(protocol: &Protocol, chapters: &[(String, Chapter)]) -> Page {
    let mut page = Page::new("Five papers on Differential Evolution, reproduced");
    let judged = || chapters.iter().map(|(_, chapter)| chapter).filter(|it| !it.claims.is_empty());
    page.paragraph(protocol.description());
    if judged().next().is_some() {
        let all = judged().flat_map(|chapter| &chapter.claims);
        page.heading("Verdicts").table(&statements(all.filter(|it| it.place[0] == HEADLINE)));
        page.table(&tallies(judged())).paragraph(rule::STATEMENT).paragraph(
            "In the tables, ✓ marks a figure that is reproduced, ✗ one that is not, and ○ one that \
             is not comparable. About one figure in a hundred fails by chance. “Wins 70% of pairs” \
             means that a run of the challenger beats one of the baseline that often.",
        );
    }
    for (_, chapter) in chapters {
        page.heading(chapter.title).paragraph(chapter.introduction);
        if chapter.claims.iter().any(Claim::is_in_words) {
            page.table(&statements(chapter.claims.iter().filter(|claim| claim.is_in_words())));
        }
        for block in &chapter.blocks {
            block(&mut page);
        }
    }
    page
}

fn statements<'a>(claims: impl Iterator<Item = &'a Claim>) -> Table {
    let mut table = Table::new(["claim", "where", "by", "measured", "verdict"]);
    for Claim { place: [_, row, column], finding } in claims {
        let Finding { published, measured, verdict } = finding;
        let texts = [published.text(), row, column, measured.text()].map(Cell::from);
        table.row(texts.into_iter().chain([verdict.tint(verdict.to_string().into())]));
    }
    table
}

fn tallies<'a>(chapters: impl Iterator<Item = &'a Chapter>) -> Table {
    let mut table =
        Table::new(["paper", "figures of", "reproduced", "not reproduced", "not comparable"]);
    for chapter in chapters {
        for (index, (name, counts)) in chapter.tally().into_iter().enumerate() {
            let labels = [if index == 0 { chapter.title } else { "" }, name].map(Cell::from);
            table.row(labels.into_iter().chain(counts.map(Cell::from)));
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::rule::Verdict;

    #[test]
    fn each_claim_is_a_line_with_every_digit() {
        let mut chapter = Chapter::new("A paper", "");
        chapter.claim(
            ["Table 1", "f1", "DE, mean"],
            Finding::new(1088.7, 1007.123456, Verdict::NotReproduced),
        );
        assert_eq!(
            claims(&[("paper".to_owned(), chapter)]).to_csv(),
            "paper,table,row,column,published,measured,verdict\n\
             paper,Table 1,f1,\"DE, mean\",1088.7,1007.123456,not reproduced\n"
        );
    }
}
