use super::Results;
use crate::report::Page;

impl Results {
    /// The page with the method, the tables and the plots. More can be added before it is saved.
    pub fn page(&self) -> Page {
        let mut page = Page::new(&self.title);
        self.write(&mut page, |page, title| page.heading(title));
        page
    }

    /// Adds all that [`page`](Self::page) shows to the current section of another page.
    pub fn add_to(&self, page: &mut Page) {
        self.write(page, |page, title| page.subheading(title));
    }

    fn write(&self, page: &mut Page, section: for<'p> fn(&'p mut Page, &str) -> &'p mut Page) {
        page.paragraph(self.runs_method());
        if self.algorithms.len() > 1 {
            section(page, "Ranking").paragraph(self.ranking_method()).table(&self.ranking_table());
        }
        if self.algorithms.len() > 2 {
            page.paragraph("Wins / ties / losses of each row against each column:");
            page.table(&self.pairwise_table());
        }
        section(page, "Final errors").paragraph(self.errors_method()).table(&self.error_table());

        if let Some(plot) = self.run_length_plot() {
            let targets = self.pursued_targets();
            section(page, "Run lengths").paragraph(format!(
                "The share of {} target errors, from {:e} down to {:e}, that a run has reached, \
                 averaged over runs and problems. Higher is better.",
                targets.len(),
                targets[0],
                targets[targets.len() - 1],
            ));
            page.plot(&plot);
        }
        if let Some(table) = self.success_table() {
            let goal = self.protocol.target.unwrap_or(self.protocol.tolerance);
            section(page, "Successes").paragraph(format!(
                "The expected evaluations to an error of {goal:e}, and in brackets the runs that \
                 reached it. Failed runs add their evaluations to those of the successful ones. \
                 Problems that no run solved are left out."
            ));
            page.table(&table);
        }

        section(page, "Convergence")
            .paragraph("The median over the runs of the least error so far.");
        for row in self.rows() {
            page.plot(&self.convergence(row));
        }
    }
}
