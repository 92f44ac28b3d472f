//! Checks a suite against reference values.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use csv::{ReaderBuilder, StringRecord, Trim};
use de_functions::{Data, Suite};

const TOLERANCE: f64 = 1e-8;
const COLUMNS: [&str; 4] = ["function", "dimension", "x", "value"];

#[derive(Debug, clap::Args)]
pub(crate) struct Oracle {
    /// cec2005, cec2015-expensive or cec2017
    #[arg(long)]
    suite: Suite,
    /// The folder of the official data
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Reference values without noise, in the columns function,dimension,x,value; the coordinates
    /// of x are separated by spaces
    #[arg(value_name = "FILE.csv")]
    file: PathBuf,
}

struct Row {
    line: usize,
    function: usize,
    dimension: usize,
    point: Vec<f64>,
    value: f64,
}

impl Oracle {
    pub(crate) fn run(self) -> Result<()> {
        let rows = std::fs::read(&self.file)
            .map_err(anyhow::Error::from)
            .and_then(|bytes| read_rows(&bytes))
            .with_context(|| format!("cannot use {}", self.file.display()))?;
        let data = Data::official(&self.data);
        let mut evaluators = BTreeMap::new();
        let mut checks = Vec::new();
        for row in &rows {
            let evaluator = match evaluators.entry((row.function, row.dimension)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let problem = self.suite.problem(row.function, row.dimension, &data);
                    let problem = problem.with_context(|| format!("line {}", row.line))?;
                    entry.insert(problem.without_noise().evaluator(0))
                }
            };
            let cost = evaluator.cost(&row.point);
            checks.push((relative_error(cost, row.value), cost, row));
        }
        let Some(&(worst, cost, row)) = checks.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            bail!("{} has no rows to check", self.file.display());
        };
        let Row { line, function, dimension, value, .. } = row;
        println!(
            "{}: {} rows, worst relative error {worst:.2e} (line {line}: F{function}, D = {dimension})",
            self.suite,
            rows.len()
        );
        let failures = checks.iter().filter(|check| check.0 > TOLERANCE).count();
        ensure!(
            failures == 0,
            "the error is above {TOLERANCE:e} in {failures} of {} rows; line {line} expects {value:e}, \
             but we compute {cost:e}",
            rows.len()
        );
        Ok(())
    }
}

/// Absolute where the reference is 0, and infinite for a cost that is no number.
fn relative_error(cost: f64, reference: f64) -> f64 {
    let error = (cost - reference).abs() / if reference == 0.0 { 1.0 } else { reference.abs() };
    if error.is_nan() { f64::INFINITY } else { error }
}

fn read_rows(bytes: &[u8]) -> Result<Vec<Row>> {
    let text = str::from_utf8(bytes).context("it is not UTF-8 text; save it as that")?;
    // With one kind of line end, the reader's positions are the lines of an editor.
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = ReaderBuilder::new();
    let reader = reader.has_headers(false).flexible(true).trim(Trim::All);
    let mut reader = reader.from_reader(text.as_bytes());
    let mut places = None;
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record?;
        if record.iter().all(str::is_empty) {
            continue;
        }
        let start = record.position().context("a row has no position")?;
        let blank = text.bytes().skip(start.byte() as usize).take_while(|&byte| byte == b'\n');
        let line = start.line() as usize + blank.count();
        match places {
            None => places = Some((find_columns(&record)?, record.len())),
            Some((places, width)) => {
                let found = record.len();
                ensure!(found == width, "line {line} has {found} fields, but the header {width}");
                let fields = places.map(|place| &record[place]);
                rows.push(read_row(line, fields).with_context(|| format!("line {line}"))?);
            }
        }
    }
    Ok(rows)
}

fn find_columns(header: &StringRecord) -> Result<[usize; 4]> {
    let mut places = [0; 4];
    for (place, name) in places.iter_mut().zip(COLUMNS) {
        let found = header.iter().position(|title| title.eq_ignore_ascii_case(name));
        *place = found.with_context(|| {
            let titles = COLUMNS.join(",");
            format!("the first row has no column {name:?}; it must be {titles}, with commas")
        })?;
    }
    Ok(places)
}

fn read_row(line: usize, [function, dimension, point, value]: [&str; 4]) -> Result<Row> {
    let real = |text: &str| {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        number.with_context(|| format!("{text:?} is not a finite number"))
    };
    // Numerical tools write 10 as 10.0 or 1.0e+01.
    let whole = |text: &str| {
        let number = real(text).ok().filter(|&number| f64::from(number as u32) == number);
        number
            .map(|number| number as usize)
            .with_context(|| format!("{text:?} is not a whole number"))
    };
    let (function, dimension) = (whole(function)?, whole(dimension)?);
    let point = point.split_whitespace().map(real).collect::<Result<Vec<_>>>()?;
    let length = point.len();
    ensure!(length == dimension, "x has {length} coordinates, but the dimension is {dimension}");
    Ok(Row { line, function, dimension, point, value: real(value)? })
}
