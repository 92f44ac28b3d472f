//! The models of NIST's regressions on one variable.

use std::f64::consts::{PI, TAU};

/// The predicted y, from the parameters and x.
pub type Model = fn(&[f64], f64) -> f64;

/// The number of parameters and the model of the dataset `name`.
pub fn of(name: &str) -> Option<(usize, Model)> {
    Some(match name {
        "Bennett5" => (3, |b, x| b[0] * (b[1] + x).powf(-1.0 / b[2])),
        "BoxBOD" | "Misra1a" => (2, |b, x| b[0] * (1.0 - (-b[1] * x).exp())),
        "Chwirut1" | "Chwirut2" => (3, |b, x| (-b[0] * x).exp() / (b[1] + b[2] * x)),
        "DanWood" => (2, |b, x| b[0] * x.powf(b[1])),
        "Eckerle4" => (3, |b, x| b[0] / b[1] * (-0.5 * ((x - b[2]) / b[1]).powi(2)).exp()),
        "ENSO" => {
            (9, |b, x| b[0] + wave(&[12.0, b[1], b[2]], x) + wave(&b[3..], x) + wave(&b[6..], x))
        }
        "Gauss1" | "Gauss2" | "Gauss3" => {
            (8, |b, x| decay(b, x) + peak(&b[2..], x) + peak(&b[5..], x))
        }
        "Hahn1" | "Thurber" => (7, rational),
        "Kirby2" => (5, rational),
        "Lanczos1" | "Lanczos2" | "Lanczos3" => (6, |b, x| b.chunks(2).map(|b| decay(b, x)).sum()),
        "MGH09" => (4, |b, x| b[0] * (x * x + x * b[1]) / (x * x + x * b[2] + b[3])),
        "MGH10" => (3, |b, x| b[0] * (b[1] / (x + b[2])).exp()),
        "MGH17" => (5, |b, x| b[0] + decay(&[b[1], b[3]], x) + decay(&[b[2], b[4]], x)),
        "Misra1b" => (2, |b, x| b[0] * (1.0 - (1.0 + b[1] * x / 2.0).powi(-2))),
        "Misra1c" => (2, |b, x| b[0] * (1.0 - (1.0 + 2.0 * b[1] * x).powf(-0.5))),
        "Misra1d" => (2, |b, x| b[0] * b[1] * x / (1.0 + b[1] * x)),
        "Rat42" => (3, |b, x| b[0] / (1.0 + (b[1] - b[2] * x).exp())),
        "Rat43" => (4, |b, x| b[0] / (1.0 + (b[1] - b[2] * x).exp()).powf(1.0 / b[3])),
        "Roszman1" => (4, |b, x| b[0] - b[1] * x - (b[2] / (x - b[3])).atan() / PI),
        _ => return None,
    })
}

fn decay(b: &[f64], x: f64) -> f64 {
    b[0] * (-b[1] * x).exp()
}

fn peak(b: &[f64], x: f64) -> f64 {
    b[0] * (-((x - b[1]) / b[2]).powi(2)).exp()
}

fn wave(b: &[f64], x: f64) -> f64 {
    let (sine, cosine) = (TAU * x / b[0]).sin_cos();
    b[1] * cosine + b[2] * sine
}

/// The ratio of two polynomials of equal degree, the lower one starting with 1.
fn rational(b: &[f64], x: f64) -> f64 {
    let polynomial = |terms: &[f64]| terms.iter().rfold(0.0, |sum, term| sum * x + term);
    let (above, below) = b.split_at(b.len().div_ceil(2));
    polynomial(above) / (1.0 + x * polynomial(below))
}
