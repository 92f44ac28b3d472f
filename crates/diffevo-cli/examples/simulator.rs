//! A stand-in for a simulator, with the faults of real ones. The end-to-end tests drive it.
//!
//! `simulator [SETTING=VALUE]... [NUMBER]...` prints the sum of `(x - 1)²` over the numbers. With
//! no numbers it answers each line of its input instead.
//!
//! | setting | effect |
//! | --- | --- |
//! | `log=FILE` | appends `parent PID`, and `start PID NUMBERS` for each point |
//! | `sleep=MS` | takes up to that long, depending on the point |
//! | `fault=KIND` | misbehaves as in `misbehave`; with `above=X`, only if the first number exceeds X |
//! | `style=NAME` | prints as in `spell` |
//! | `limit=X` | adds the constraint that the first number is at most X |
//! | `daemon=1` | leaves a process behind, which logs `daemon PID` |

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::process::{self, Command};
use std::time::Duration;
use std::{env, thread};

struct Settings(HashMap<String, String>);

impl Settings {
    fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn number(&self, key: &str) -> Option<f64> {
        self.text(key).parse().ok()
    }

    fn log(&self, line: &str) -> io::Result<()> {
        let Some(path) = self.0.get("log") else { return Ok(()) };
        File::options()
            .create(true)
            .append(true)
            .open(path)?
            .write_all(format!("{line}\n").as_bytes())
    }
}

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let pairs = arguments.iter().filter_map(|argument| argument.split_once('='));
    let settings = Settings(pairs.map(|(key, value)| (key.into(), value.into())).collect());
    let numbers: Vec<_> = arguments.iter().filter(|it| !it.contains('=')).cloned().collect();
    #[cfg(unix)]
    settings.log(&format!("parent {}", std::os::unix::process::parent_id()))?;
    if settings.text("daemon") == "1" {
        let daemon = Command::new(env::current_exe()?).args(["fault=hang", "0"]).spawn()?;
        settings.log(&format!("daemon {}", daemon.id()))?;
    }
    if !numbers.is_empty() {
        return evaluate(&settings, &numbers.join(" "));
    }
    io::stdin().lines().try_for_each(|line| evaluate(&settings, &line?))?;
    thread::sleep(Duration::from_millis(50));
    settings.log(&format!("dismissed {}", process::id()))
}

fn evaluate(settings: &Settings, numbers: &str) -> io::Result<()> {
    settings.log(&format!("start {} {numbers}", process::id()))?;
    let point = numbers.split(' ').map(|number| number.parse().map_err(io::Error::other));
    let point: Vec<f64> = point.collect::<Result<_, _>>()?;
    let share = (point[0] * 1e3).fract().abs();
    thread::sleep(Duration::from_secs_f64(settings.number("sleep").unwrap_or(0.0) * share / 1e3));

    let mut values = vec![point.iter().map(|x| (x - 1.0) * (x - 1.0)).sum()];
    values.extend(settings.number("limit").map(|limit| point[0] - limit));
    let answer = spell(settings.text("style"), &values);
    let is_faulty = settings.number("above").is_none_or(|edge| point[0] > edge);
    misbehave(if is_faulty { settings.text("fault") } else { "" }, &answer)
}

fn spell(style: &str, values: &[f64]) -> Vec<u8> {
    let line = |spell: fn(&f64) -> String, between| {
        values.iter().map(spell).collect::<Vec<_>>().join(between)
    };
    let plain = line(|value| format!("{value:?}"), " ");
    match style {
        "fortran" => {
            format!("   {}\n", line(|value| format!("{value:.17e}").replace('e', "D"), "  ")).into()
        }
        "german" => {
            format!("{}\r\n", line(|value| format!("{value:.17e}").replace('.', ","), ";")).into()
        }
        "windows" => format!("\u{feff}{plain}\r\n\r\n").into(),
        "utf16" => {
            format!("\u{feff}{plain}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        "chatty" => format!("{}50%\r99%\r{plain}", "residual 1e-3\n".repeat(20_000)).into(),
        _ => format!("{plain}\n").into(),
    }
}

fn misbehave(fault: &str, answer: &[u8]) -> io::Result<()> {
    let mut output = io::stdout();
    match fault {
        "crash" => {
            eprintln!("reading the mesh\nthe mesh is <b>broken</b>\x1b[2J");
            process::exit(3)
        }
        "late-crash" => output.write_all(answer).and_then(|()| process::exit(4)),
        "retire" => output.write_all(answer).and_then(|()| process::exit(0)),
        "silent" => process::exit(0),
        "hang" => {
            thread::sleep(Duration::from_secs(300));
            Ok(())
        }
        "words" => writeln!(output, "did not converge"),
        "nan" => writeln!(output, "NaN"),
        "long" => writeln!(output, "{}", "1".repeat(100_000)),
        "flood" => {
            let block = "1\n".repeat(1 << 16);
            loop {
                output.write_all(block.as_bytes())?;
            }
        }
        "twice" => output.write_all(&[b"0\n", answer].concat()),
        _ => output.write_all(answer).and_then(|()| output.flush()),
    }
}
