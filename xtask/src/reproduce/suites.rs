//! The CEC problems that the papers use, from data files or generated.

use std::path::Path;

use anyhow::{Context, Result};
use de_functions::{Data, Problem, Suite};

/// The folders that may stand side by side in the one given for CEC 2015.
const RELEASES: [&str; 2] = ["data", "prerelease-data"];

/// The CEC 2015 expensive suite in ten dimensions, on one set of data.
pub(super) struct Cec2015 {
    pub(super) source: String,
    pub(super) problems: Vec<Problem>,
}

pub(super) struct Suites {
    cec2005: Vec<Problem>,
    cec2015: Vec<Cec2015>,
}

impl Suites {
    pub(super) fn load(cec2005: Option<&Path>, cec2015: Option<&Path>) -> Result<Self> {
        let data = cec2005.map_or_else(Data::default, Data::official);
        let first_ten = |dimension| (1..=10).map(move |function| (function, dimension));
        let cec2005 = first_ten(10).chain(first_ten(30));
        let cec2005 =
            cec2005.map(|(function, dimension)| Suite::Cec2005.problem(function, dimension, &data));
        let cec2005 = cec2005.collect::<Result<_, _>>().context("--cec2005")?;

        let load = |(source, data): (String, Data)| -> Result<Cec2015> {
            Ok(Cec2015 { source, problems: Suite::Cec2015Expensive.problems(10, &data)? })
        };
        let cec2015 = sources(cec2015).into_iter().map(load).collect::<Result<_>>();
        Ok(Self { cec2005, cec2015: cec2015.context("--cec2015")? })
    }

    /// F1 to F10, in 10 or 30 dimensions.
    pub(super) fn cec2005(&self, dimension: usize) -> Vec<Problem> {
        self.cec2005.iter().filter(|problem| problem.dimension() == dimension).cloned().collect()
    }

    /// One or two sets of data. Of two, the competition's comes first.
    pub(super) fn cec2015(&self) -> &[Cec2015] {
        &self.cec2015
    }
}

/// Both releases have the same file names, so each is known by the name of its folder.
fn sources(folder: Option<&Path>) -> Vec<(String, Data)> {
    let Some(folder) = folder else { return vec![("generated".to_owned(), Data::default())] };
    let mut folders: Vec<_> = RELEASES.iter().map(|name| folder.join(name)).collect();
    folders.retain(|release| release.is_dir());
    if folders.is_empty() {
        folders.push(folder.to_owned());
    }
    let named = |folder: std::path::PathBuf| {
        let name = folder.file_name().unwrap_or(folder.as_os_str()).display();
        (format!("files in {name}/"), Data::official(&folder))
    };
    folders.into_iter().map(named).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_folder_of_releases_stands_for_each_of_them() {
        let folder = tempfile::tempdir().unwrap();
        RELEASES.iter().for_each(|name| fs::create_dir(folder.path().join(name)).unwrap());
        let names = |path: &Path| sources(Some(path)).into_iter().map(|source| source.0);
        assert!(names(folder.path()).eq(["files in data/", "files in prerelease-data/"]));
        assert!(names(&folder.path().join(RELEASES[1])).eq(["files in prerelease-data/"]));
    }
}
