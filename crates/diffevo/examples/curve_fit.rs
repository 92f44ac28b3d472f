//! Fits a rational cubic, Thurber's model, to the observations in a CSV file:
//!
//! ```text
//! y = (b1 + b2 x + b3 x² + b4 x³) / (1 + b5 x + b6 x² + b7 x³)
//!
//! cargo run --release -p diffevo --example curve_fit -- FILE [X_COLUMN Y_COLUMN]
//! ```
//!
//! The columns are found by their names, `x` and `y` unless others are given. A file with no names
//! has x in its first column and y in its second.

use std::env;
use std::error::Error;
use std::process::ExitCode;

use diffevo::Search;
use diffevo::evaluate::{Variable, read_points};

/// Coefficients, from the constant term up.
type Cubic = [f64; 4];

fn value(cubic: Cubic, x: f64) -> f64 {
    cubic.iter().rfold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The numerator and the denominator.
fn model(b: &[f64]) -> (Cubic, Cubic) {
    ([b[0], b[1], b[2], b[3]], [1.0, b[4], b[5], b[6]])
}

fn residual_sum_of_squares(b: &[f64], observations: &[[f64; 2]]) -> f64 {
    let (above, below) = model(b);
    observations.iter().map(|&[x, y]| (y - value(above, x) / value(below, x)).powi(2)).sum()
}

/// Maps the range of a column to [-1, 1], so that one set of bounds suits data in any units.
#[derive(Clone, Copy)]
struct Scale {
    centre: f64,
    radius: f64,
}

impl Scale {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
        let radius = if low < high { high / 2.0 - low / 2.0 } else { 1.0 };
        Self { centre: low / 2.0 + high / 2.0, radius }
    }

    fn apply(self, value: f64) -> f64 {
        (value - self.centre) / self.radius
    }

    /// Rewrites a cubic in the scaled variable as one in the original, by Horner's rule.
    fn undo(self, cubic: Cubic) -> Cubic {
        cubic.iter().rfold([0.0; 4], |[a, b, c, d], coefficient| {
            let term = |lower: f64, own: f64| (lower - own * self.centre) / self.radius;
            [term(0.0, a) + coefficient, term(a, b), term(b, c), term(c, d)]
        })
    }
}

/// The parameters b1 to b7.
fn fit(observations: &[[f64; 2]]) -> Result<Vec<f64>, diffevo::Error> {
    let [x, y] = [0, 1].map(|column| Scale::of(observations.iter().map(|row| row[column])));
    let scaled: Vec<_> =
        observations.iter().map(|row| [x.apply(row[0]), y.apply(row[1])]).collect();

    let best = Search::new([(-20.0, 20.0); 7])
        // A denominator that changes sign would put a pole among the observations.
        .constraint(|b| scaled.iter().map(|&[x, _]| -value(model(b).1, x)).fold(f64::MIN, f64::max))
        .budget(200_000)
        .seed(1)
        .minimize(|b| residual_sum_of_squares(b, &scaled))?;

    let (above, below) = model(best.point());
    let (above, below) = (x.undo(above), x.undo(below));
    let above = above.iter().zip(below).map(|(above, below)| y.radius * above + y.centre * below);
    Ok(above.chain(below.into_iter().skip(1)).map(|b| b / below[0]).collect())
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let (path, names) = match &arguments[..] {
        [path] => (path, ["x".into(), "y".into()]),
        [path, x, y] => (path, [x.to_string_lossy(), y.to_string_lossy()]),
        _ => return Err("usage: curve_fit FILE [X_COLUMN Y_COLUMN]".into()),
    };
    let columns = names.map(|name| Variable::real(name, f64::MIN, f64::MAX));
    let rows = read_points(path, &columns)?;
    let observations: Vec<_> = rows.iter().map(|row| [row[0], row[1]]).collect();
    if observations.len() < 7 {
        return Err(format!("7 parameters need 7 observations, not {}", rows.len()).into());
    }

    let b = fit(&observations)?;
    println!("y = (b1 + b2 x + b3 x² + b4 x³) / (1 + b5 x + b6 x² + b7 x³)");
    b.iter().zip(1..).for_each(|(value, index)| println!("b{index} = {value:?}"));
    let sum = residual_sum_of_squares(&b, &observations);
    println!("residual sum of squares {sum:?} over {} observations", rows.len());
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn exact_observations_give_their_parameters_back() {
    let b = [300.0, -20.0, 9.0, 0.5, -0.1, 0.04, 0.001];
    let (above, below) = model(&b);
    let observe = |x: f64| [x, value(above, x) / value(below, x)];
    let observations: Vec<_> = (-5..25).map(f64::from).map(observe).collect();
    for (found, expected) in fit(&observations).unwrap().into_iter().zip(b) {
        assert!((found / expected - 1.0).abs() < 1e-3, "{found} for {expected}");
    }
}
