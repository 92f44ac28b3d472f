//! The `10.4f` of `{x:10.4f}`, which is read as Python and C read it.

use std::sync::LazyLock;

use de_core::Variable;
use de_text::quoted;
use regex::Regex;

use crate::values;

static SYNTAX: LazyLock<Regex> = LazyLock::new(|| {
    let syntax = r"^([<>]?)(\+?)(0?)([0-9]{0,3})(?:\.([0-9]{1,2}))?([fFeEgGds])$";
    Regex::new(syntax).expect("the pattern is valid")
});

#[derive(Clone, Copy)]
pub(super) struct Format {
    is_left: bool,
    has_plus: bool,
    has_zeros: bool,
    /// 0 for any width.
    width: usize,
    precision: usize,
    letter: char,
}

impl Format {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let parts = SYNTAX.captures(text)?;
        let letter = parts[6].chars().next()?;
        Some(Self {
            is_left: &parts[1] == "<" || (parts[1].is_empty() && letter == 's'),
            has_plus: !parts[2].is_empty(),
            has_zeros: !parts[3].is_empty(),
            width: parts[4].parse().unwrap_or(0),
            precision: parts.get(5).map_or(Some(6), |digits| digits.as_str().parse().ok())?,
            letter,
        })
    }

    /// Refuses a format that could not carry the values of `variable`.
    pub(super) fn check(self, variable: &Variable) -> Result<(), String> {
        let (low, high) = (variable.low, variable.high);
        let extremes = match (values::names(variable), self.letter) {
            (Some(names), 's') => {
                return names.iter().try_for_each(|name| self.apply(0.0, name).map(drop));
            }
            (Some(_), _) => return Err("is for a number: end the format of a name in `s`".into()),
            (None, 's') => {
                return Err("is for a name: end the format of a number in `f` or `e`".into());
            }
            (None, 'd') if !variable.is_integer => {
                return Err("is for whole numbers: end the format in `f` or `e`".into());
            }
            (None, _) if variable.is_integer => [low.ceil(), high.floor()],
            (None, _) => [low, high],
        };
        let [least, greatest] = extremes.map(|value| self.apply(value, ""));
        let [least, greatest] = [least?, greatest?].map(|text| text.trim().parse::<f64>());
        if least == greatest && extremes[0] < extremes[1] {
            return Err(format!("rounds both {low:?} and {high:?} to the same number"));
        }
        if matches!(self.letter, 'g' | 'G') {
            // The extremes may be short, and the values between them have every digit.
            let nearest_zero = if low * high > 0.0 { low.abs().min(high.abs()) } else { 1e-9 };
            for size in [nearest_zero, low.abs().max(high.abs())] {
                self.apply((size * 0.987_654_321_987_654_3).copysign(low), "")?;
            }
        }
        Ok(())
    }

    /// A value that is wider than its field is an error, since it would shift the later columns.
    pub(super) fn apply(self, value: f64, name: &str) -> Result<String, String> {
        let (sign, digits) = match self.letter {
            's' => ("", name.to_owned()),
            _ if value < 0.0 => ("-", self.digits(-value)),
            _ => (if self.has_plus { "+" } else { "" }, self.digits(value.abs())),
        };
        let (text, width) = (format!("{sign}{digits}"), self.width);
        if width > 0 && text.chars().count() > width {
            return Err(format!("has {width} columns, too few for {}", quoted(&text)));
        }
        Ok(match (self.is_left, self.has_zeros) {
            (true, _) => format!("{text:<width$}"),
            (false, true) => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
            (false, false) => format!("{text:>width$}"),
        })
    }

    fn digits(self, size: f64) -> String {
        let precision = self.precision;
        let (mantissa, exponent) = match self.letter {
            'd' => (format!("{size:.0}"), None),
            'f' | 'F' => (format!("{size:.precision$}"), None),
            'e' | 'E' => scientific(size, precision),
            _ => general(size, precision.max(1)),
        };
        let letter = if self.letter.is_uppercase() { 'E' } else { 'e' };
        exponent
            .into_iter()
            .fold(mantissa, |text, exponent| format!("{text}{letter}{exponent:+03}"))
    }
}

fn scientific(size: f64, decimals: usize) -> (String, Option<i32>) {
    let text = format!("{size:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, ""));
    (mantissa.to_owned(), exponent.parse().ok())
}

/// With so many significant digits and no trailing zeros, and an exponent only where it is needed.
fn general(size: f64, digits: usize) -> (String, Option<i32>) {
    let (mut text, exponent) = match scientific(size, digits - 1) {
        (_, Some(exponent)) if (-4..digits as i32).contains(&exponent) => {
            (format!("{size:.*}", (digits as i32 - 1 - exponent) as usize), None)
        }
        other => other,
    };
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    (text, exponent)
}

#[cfg(test)]
mod tests {
    use de_core::Rng;

    use super::*;

    #[test]
    fn numbers_are_written_as_by_printf() {
        let cases = [
            ("10.4f", -1.23456, "   -1.2346"),
            ("<6.1f", 2.0, "2.0   "),
            ("+08.2f", 1.5, "+0001.50"),
            ("12.4e", 0.000123456, "  1.2346e-04"),
            (".2E", -1e100, "-1.00E+100"),
            ("f", 0.5, "0.500000"),
            ("5d", 42.0, "   42"),
            (".3g", 1234.5, "1.23e+03"),
            ("g", 100.0, "100"),
            (".3g", 0.000_120_01, "0.00012"),
        ];
        for (format, value, text) in cases {
            assert_eq!(Format::parse(format).unwrap().apply(value, "").unwrap(), text);
        }
        assert_eq!(Format::parse("6s").unwrap().apply(0.0, "cg").unwrap(), "cg    ");
    }

    #[test]
    fn a_format_that_passes_its_check_fits_every_value() {
        let (mut rng, mut passed) = (Rng::new(1), 0);
        for _ in 0..3000 {
            let mut bound = || (rng.normal() * 10_f64.powi(rng.below(7) as i32)).round() / 1e3;
            let (a, b) = (bound(), bound());
            let variable = Variable::real("x", a.min(b), a.max(b));
            let (width, precision) = (4 + rng.below(12), 1 + rng.below(7));
            let text = format!("{width}.{precision}{}", ["f", "e", "g"][rng.below(3)]);
            let format = Format::parse(&text).unwrap();
            if format.check(&variable).is_err() {
                continue;
            }
            passed += 1;
            for _ in 0..20 {
                let value = a + (b - a) * rng.below(1_000_003) as f64 / 1_000_003.0;
                let field = format.apply(value, "").expect(&text);
                let error = (field.trim().parse::<f64>().unwrap() - value).abs();
                assert_eq!(field.len(), width);
                assert!(
                    error <= value.abs().max(1.0) * 10_f64.powi(1 - precision as i32),
                    "{field}"
                );
            }
        }
        assert!((1000..2900).contains(&passed), "{passed}");
    }

    #[test]
    fn a_format_that_would_spoil_the_values_is_refused() {
        let cases = [
            ("6.3f", Variable::real("x", -10.0, 1.0), "too few for `-10.000`"),
            ("8.3f", Variable::real("x", 1e-12, 1e-6), "to the same number"),
            ("5d", Variable::real("x", 0.0, 9.0), "whole numbers"),
            ("5s", Variable::real("x", 0.0, 9.0), "for a name"),
            ("5d", Variable::named("x", ["a", "b"]), "for a number"),
            ("3s", Variable::named("x", ["cg", "gmres"]), "too few for `gmres`"),
        ];
        for (format, variable, words) in cases {
            let error = Format::parse(format).unwrap().check(&variable).unwrap_err();
            assert!(error.contains(words), "{error}");
        }
    }
}
