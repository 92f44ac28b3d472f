//! `cargo xtask reproduce`: runs the experiments of five papers and judges their claims.

mod chapter;
mod feoktistov_janaqi;
mod hasan_altun;
mod lampinen;
mod noman_iba;
mod protocol;
mod report;
mod rule;
mod suites;
mod together;
mod zhao;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use chapter::Chapter;
use protocol::Protocol;
use suites::Suites;

/// What to reproduce, and on which data.
#[derive(Debug, Args)]
pub(crate) struct Reproduce {
    /// The one paper to reproduce [default: all, and then all together]
    paper: Option<Paper>,
    /// Make at least as many runs as the papers did
    #[arg(long)]
    full: bool,
    /// The folder of the official CEC 2005 data files [default: generated instances]
    #[arg(long, value_name = "DIR")]
    cec2005: Option<PathBuf>,
    /// The folder of the CEC 2015 expensive data files, or one that holds both `data` and
    /// `prerelease-data` [default: generated instances]
    #[arg(long, value_name = "DIR")]
    cec2015: Option<PathBuf>,
    /// The folder for index.html and claims.csv [default: target/reproduce]
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Paper {
    /// Classic DE and its boundary rules
    Lampinen,
    /// Energetic selection
    #[value(alias = "feoktistov")]
    FeoktistovJanaqi,
    /// genDE
    #[value(alias = "noman")]
    NomanIba,
    /// IDE
    Zhao,
    /// E1DE and E2DE
    #[value(alias = "hasan")]
    HasanAltun,
    /// All five and combinations of their parts, on one suite
    Together,
}

impl Paper {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    fn reproduce(self, protocol: &Protocol, suites: &Suites) -> Result<Chapter> {
        match self {
            Self::Lampinen => lampinen::reproduce(protocol),
            Self::FeoktistovJanaqi => feoktistov_janaqi::reproduce(protocol),
            Self::NomanIba => noman_iba::reproduce(protocol, suites),
            Self::Zhao => zhao::reproduce(protocol),
            Self::HasanAltun => hasan_altun::reproduce(protocol, suites),
            Self::Together => together::reproduce(protocol, suites),
        }
    }
}

impl Reproduce {
    pub(crate) fn run(&self) -> Result<()> {
        // Whatever can fail for want of files does so before the first run.
        let suites = Suites::load(self.cec2005.as_deref(), self.cec2015.as_deref())?;
        let folder = self.output.clone().unwrap_or_else(|| crate::workspace::output("reproduce"));
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;

        let protocol = Protocol::new(self.full);
        println!("{}\n", protocol.description());
        let mut chapters = Vec::new();
        for &paper in Paper::value_variants() {
            if self.paper.is_none_or(|chosen| chosen == paper) {
                let chapter = paper.reproduce(&protocol, &suites)?;
                println!("\n{chapter}");
                chapters.push((paper.name(), chapter));
            }
        }
        let (page, claims) = (folder.join("index.html"), folder.join("claims.csv"));
        report::page(&protocol, &chapters).save(&page)?;
        report::claims(&chapters).save_csv(&claims)?;
        println!("{}\n\nWrote {}\n  and {}", rule::STATEMENT, page.display(), claims.display());
        Ok(())
    }
}
