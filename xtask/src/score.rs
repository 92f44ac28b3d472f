//! `cargo xtask score`: the quality of our answers beside the Rust peers', by `benches/peers`.

use std::path::{self, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::workspace;

/// Which optimisers to score, and on what.
#[derive(Debug, Args)]
pub(crate) struct Score {
    /// A folder of .dat files from NIST's nonlinear regressions [default: that measure is skipped]
    #[arg(long, value_name = "DIR")]
    nist: Option<PathBuf>,
    /// Our algorithms by name, auto-without-INGREDIENT, metalforge, genoxide or genoxide-l-shade
    /// [default: auto, l-shade, jso, l-srtde and the peers]
    #[arg(long, value_name = "A,B")]
    algorithms: Option<String>,
    /// BBOB's dimensions, from 2, 3, 5, 10, 20 and 40
    #[arg(long, value_name = "D,D", default_value = "5,10,20")]
    dimensions: String,
    /// BBOB's budgets, in evaluations for each variable
    #[arg(long, value_name = "N,N", default_value = "100,1000,10000")]
    budgets: String,
    /// The number of BBOB instances
    #[arg(long, value_name = "N", default_value = "15")]
    instances: String,
}

impl Score {
    pub(crate) fn run(&self) -> Result<()> {
        if let Some(folder) = &self.nist {
            ensure!(folder.is_dir(), "{} is not a folder", folder.display());
        }
        let built = peers("build").status().context("cannot start cargo")?;
        ensure!(
            built.success(),
            "benches/peers did not build: COCO needs a C compiler and libclang"
        );

        let measure = |name: &str| {
            let mut command = peers("run");
            command.args(["--quiet", "--", name]);
            command.args(self.algorithms.iter().map(|names| format!("--algorithms={names}")));
            command
        };
        match &self.nist {
            Some(folder) => workspace::run(measure("nist").arg(path::absolute(folder)?))?,
            None => println!("NIST is skipped: name its folder with --nist DIR."),
        }
        workspace::run(&mut measure("constrained"))?;
        let folder = workspace::output("score");
        std::fs::create_dir_all(&folder)?;
        let plot = folder.join("bbob.svg");
        workspace::run(measure("bbob").arg("--plot").arg(&plot).args([
            format!("--dimensions={}", self.dimensions),
            format!("--budgets={}", self.budgets),
            format!("--instances={}", self.instances),
        ]))?;
        println!("Wrote {}", plot.display());
        Ok(())
    }
}

fn peers(action: &str) -> Command {
    let mut command = workspace::cargo(&workspace::root().join("benches/peers"));
    command.args([action, "--release", "--features", "bbob"]);
    command
}
