//! One of NIST's files: observations, starting values and the certified fit.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::models::{self, Model};

pub struct Dataset {
    pub name: String,
    pub bounds: Vec<(f64, f64)>,
    pub certified_cost: f64,
    model: Model,
    /// Pairs of y and x, in the file's order.
    observations: Vec<[f64; 2]>,
}

impl Dataset {
    pub fn read(path: &Path) -> Result<Self> {
        let text = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
        let field = |label: &str| {
            let rest = text.split_once(label).and_then(|(_, rest)| rest.split_whitespace().next());
            rest.with_context(|| format!("no line gives {label:?}"))
        };
        let name = field("Dataset Name:")?.to_owned();
        let (count, model) =
            models::of(&name).with_context(|| format!("no model is known for {name}"))?;
        let [certified_cost] = numbers(field("Residual Sum of Squares:")?)?;

        let (head, table) =
            text.rsplit_once("Data:").context("there is no table of observations")?;
        let (mut bounds, mut certified) = (Vec::new(), Vec::new());
        for index in 1..=count {
            let label = format!("b{index}");
            let mut lines = head.lines().filter_map(|line| line.split_once('='));
            let (_, values) = lines
                .find(|(left, _)| left.trim() == label)
                .with_context(|| format!("no line gives {label}"))?;
            let [first, second, fitted, _deviation] = numbers(values)?;
            bounds.push(range(first, second, fitted));
            certified.push(fitted);
        }
        let rows = table.lines().skip(1).filter(|line| !line.trim().is_empty());
        let observations = rows.map(numbers).collect::<Result<_>>()?;

        let dataset = Self { name, bounds, certified_cost, model, observations };
        let cost = dataset.cost(&certified);
        ensure!(
            (cost - certified_cost).abs() <= 1e-6 * certified_cost + 1e-18,
            "the certified fit costs {cost:e} on these observations, not {certified_cost:e}"
        );
        Ok(dataset)
    }

    /// The residual sum of squares.
    pub fn cost(&self, parameters: &[f64]) -> f64 {
        self.observations.iter().map(|&[y, x]| (y - (self.model)(parameters, x)).powi(2)).sum()
    }
}

/// Ten times the larger starting value, on one side of 0 if all three values are.
fn range(first: f64, second: f64, fitted: f64) -> (f64, f64) {
    let reach = 10.0 * first.abs().max(second.abs());
    let values = [first, second, fitted];
    let low = if values.iter().all(|&value| value > 0.0) { 0.0 } else { -reach };
    let high = if values.iter().all(|&value| value < 0.0) { 0.0 } else { reach };
    (low, high)
}

fn numbers<const N: usize>(line: &str) -> Result<[f64; N]> {
    let values: Result<Vec<f64>, _> = line.split_whitespace().map(str::parse).collect();
    let values = values.ok().and_then(|values| values.try_into().ok());
    values.with_context(|| format!("{:?} is not {N} number(s)", line.trim()))
}
