//! A folder in which to run the program, and the means to see what it did.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{self, Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use de_evaluate::Records;
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const DIFFEVO: &str = env!("CARGO_BIN_EXE_diffevo");
/// Each is run with one process for each point, and with workers.
pub(crate) const MODES: [&str; 2] = ["", "--persistent"];

/// Compiled here, since Cargo builds no examples when it is asked for one test.
static SIMULATOR: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    include_str!("../../examples/simulator.rs").hash(&mut hasher);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let path = folder.join(format!("simulator-{:x}{}", hasher.finish(), env::consts::EXE_SUFFIX));
    if !path.exists() {
        let scratch = tempfile::tempdir_in(folder).unwrap();
        let built = scratch.path().join(path.file_name().unwrap());
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "examples/simulator.rs", "-o"]).arg(&built);
        assert!(rustc.current_dir(env!("CARGO_MANIFEST_DIR")).status().unwrap().success());
        fs::rename(built, &path).unwrap();
    }
    path
});

pub(crate) struct Bench(TempDir);

impl Bench {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes a shell script that can be run.
    #[cfg(unix)]
    pub(crate) fn script(&self, name: &str, text: &str) {
        self.write(name, format!("#!/bin/sh\n{text}\n"));
        let runnable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        fs::set_permissions(self.path(name), runnable).unwrap();
    }

    /// The sorted paths of what `folder` holds, but for hidden entries.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let names = names.filter(|name| !name.starts_with('.'));
        let mut paths: Vec<_> =
            names.map(|name| format!("{folder}{MAIN_SEPARATOR}{name}")).collect();
        paths.sort();
        paths
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// `launcher` with the words of `line`, among which `SIM` is the simulator with its log.
    pub(crate) fn launch(&self, launcher: &[&str], line: &str) -> Command {
        let mut command = Command::new(launcher[0]);
        command.args(&launcher[1..]).current_dir(self.0.path());
        for word in line.split_whitespace() {
            match word {
                "SIM" => {
                    command.arg(&*SIMULATOR).arg(format!("log={}", self.path("log").display()))
                }
                _ => command.arg(word),
            };
        }
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        self.launch(&[DIFFEVO], line)
    }

    pub(crate) fn start(&self, line: &str) -> Child {
        self.command(line).spawn().unwrap()
    }

    pub(crate) fn run(&self, line: &str) -> Ended {
        Ended::of(self.start(line))
    }

    /// The process and the point of each line that the simulator has logged for `event`.
    pub(crate) fn logged(&self, event: &str) -> Vec<(i32, Vec<f64>)> {
        let entry = |line: &str| {
            let mut words = line.strip_prefix(event)?.strip_suffix('\n')?.split_whitespace();
            Some((words.next()?.parse().unwrap(), words.map(|it| it.parse().unwrap()).collect()))
        };
        self.read("log").split_inclusive('\n').filter_map(entry).collect()
    }

    /// The points that the simulator has been given.
    pub(crate) fn asked(&self) -> Vec<Vec<f64>> {
        self.logged("start").into_iter().map(|(_, point)| point).collect()
    }

    pub(crate) fn journal(&self) -> Records {
        Records::read(self.path("run.csv")).unwrap()
    }

    /// The points in the journal, which need not exist yet.
    pub(crate) fn journalled(&self) -> Vec<Vec<f64>> {
        let points = |records: Records| records.iter().map(|it| it.point.to_vec()).collect();
        Records::read(self.path("run.csv")).map(points).unwrap_or_default()
    }

    /// Waits until no process that has logged anything is running.
    #[cfg(unix)]
    pub(crate) fn expect_no_survivor(&self) {
        use rustix::process::{Pid, test_kill_process};

        let has_ended = |pid: i32| {
            // An orphan stays a zombie where nothing reaps it.
            let status = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
            status.contains(") Z ") || test_kill_process(Pid::from_raw(pid).unwrap()).is_err()
        };
        for (pid, _) in [self.logged("start"), self.logged("daemon")].concat() {
            wait_until(|| has_ended(pid));
        }
    }
}

/// What a run of the program left.
#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) output: String,
    pub(crate) errors: String,
}

impl Ended {
    pub(crate) fn of(child: Child) -> Self {
        let process::Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        let [output, errors] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: status.code(), output, errors }
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        self.json_with_code(0)
    }

    #[track_caller]
    pub(crate) fn json_with_code(&self, code: i32) -> Value {
        assert_eq!(self.code, Some(code), "{self:?}");
        serde_json::from_str(&self.output).unwrap()
    }

    #[track_caller]
    pub(crate) fn says(&self, words: &str) -> &Self {
        assert!(self.errors.contains(words), "no {words:?} in {self:?}");
        self
    }

    /// It failed with a message and no result.
    #[track_caller]
    pub(crate) fn refused(&self, words: &str) -> &Self {
        assert!(matches!(self.code, Some(1 | 2)) && self.output.is_empty(), "{self:?}");
        self.says(words)
    }
}

#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

#[cfg(unix)]
pub(crate) fn signal(child: &Child, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}
