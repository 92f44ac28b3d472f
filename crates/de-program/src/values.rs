//! The values of a point, as text.

use de_core::{Kind, Variable};
use de_text::quoted;

use crate::ProgramError;

/// The most characters of a number that is written out in place of one with an exponent.
const LONGEST_DECIMAL: usize = 32;

/// The text of each value, which gives it back exactly.
pub(crate) fn texts(point: &[f64], variables: &[Variable]) -> Result<Vec<String>, ProgramError> {
    let (given, needed) = (point.len(), variables.len());
    if given != needed {
        return Err(ProgramError(format!("a point has {given} values for {needed} variables")));
    }
    Ok(point.iter().zip(variables).map(|(&value, variable)| text(value, variable)).collect())
}

/// A plain decimal where that is short: `argparse` takes `-5e-5` for an option, and YAML for a word.
pub(crate) fn text(value: f64, variable: &Variable) -> String {
    let shortest = variable.text(value);
    if names(variable).is_some() || !shortest.contains('e') {
        return shortest;
    }
    let plain = if value.fract() == 0.0 { format!("{value}.0") } else { value.to_string() };
    if plain.len() <= LONGEST_DECIMAL { plain } else { shortest }
}

/// The choices of a named variable.
pub(crate) fn names(variable: &Variable) -> Option<&[String]> {
    match variable.kind() {
        Kind::Named(names) => Some(names),
        _ => None,
    }
}

/// Refuses a choice that would not be one word on a worker's line.
pub(crate) fn check_words(variables: &[Variable]) -> Result<(), ProgramError> {
    let mut choices = variables.iter().filter_map(names).flatten();
    let Some(name) = choices.find(|name| name.contains(char::is_whitespace)) else { return Ok(()) };
    let why = "but a persistent program reads values that are separated by spaces";
    Err(ProgramError(format!("the choice {} holds a space, {why}", quoted(name))))
}

#[cfg(test)]
mod tests {
    use de_core::Rng;

    use super::*;

    #[test]
    fn short_decimals_are_plain_and_every_value_is_exact() {
        let (x, mut rng) = (Variable::real("x", -1e300, 1e300), Rng::new(1));
        let texts = [-5e-5, 1e17, 2.0, -1e-50].map(|value| text(value, &x));
        assert_eq!(texts, ["-0.00005", "100000000000000000.0", "2.0", "-1e-50"]);
        for _ in 0..20_000 {
            let value = rng.normal() * 10_f64.powi(rng.below(81) as i32 - 40);
            let text = text(value, &x);
            assert_eq!(text.parse(), Ok(value));
            assert!(!text.contains('e') || !(1e-12..1e28).contains(&value.abs()), "{text}");
        }
    }

    #[test]
    fn a_name_that_looks_like_a_number_is_passed_as_it_is() {
        assert_eq!(text(1.0, &Variable::named("mesh", ["coarse", "1e-5"])), "1e-5");
    }
}
