use std::collections::HashMap;
use std::ffi::OsString;

use de_core::Variable;
use de_text::quoted;

use crate::ProgramError;

/// A command line with places for the values of a point.
pub(crate) struct Arguments {
    program: OsString,
    arguments: Vec<Vec<Piece>>,
}

enum Piece {
    Text(OsString),
    /// The value of the variable at this index.
    Value(usize),
}

impl Arguments {
    pub(crate) fn new(
        mut command: impl Iterator<Item = OsString>,
        variables: &[Variable],
    ) -> Result<Self, ProgramError> {
        let program = command.next().ok_or_else(|| ProgramError("the command is empty".into()))?;
        let indices: HashMap<_, _> = variables.iter().map(|it| &*it.name).zip(0..).collect();
        let mut arguments = Vec::new();
        for argument in command {
            let Some(text) = argument.to_str() else {
                arguments.push(vec![Piece::Text(argument)]);
                continue;
            };
            let group = group(text, variables);
            if group.is_empty() {
                arguments.push(pieces(text, &indices));
            }
            arguments.extend(group.into_iter().map(|index| vec![Piece::Value(index)]));
        }
        Ok(Self { program, arguments })
    }

    /// `in_templates` are the variables that the program gets through templates, if it has any.
    pub(crate) fn passing_every_variable(
        mut self,
        variables: &[Variable],
        in_templates: Option<Vec<usize>>,
    ) -> Result<Self, ProgramError> {
        let mut is_passed = vec![false; variables.len()];
        let passed = self.passed().chain(in_templates.iter().flatten().copied());
        passed.for_each(|index| is_passed[index] = true);
        let Some(missing) = is_passed.iter().position(|&is_passed| !is_passed) else {
            return Ok(self);
        };
        let (name, unseen) =
            (&variables[missing].name, "so the program would never see that variable");
        if in_templates.is_some() {
            return Err(ProgramError(format!(
                "no template or argument has {{{name}}}, {unseen}; with a format, write it as \
                 {{{name}:10.4f}}"
            )));
        }
        if is_passed.contains(&true) {
            return Err(ProgramError(format!("the command has no {{{name}}}, {unseen}")));
        }
        self.arguments.extend((0..is_passed.len()).map(|index| vec![Piece::Value(index)]));
        Ok(self)
    }

    pub(crate) fn passing_no_variable(self, variables: &[Variable]) -> Result<Self, ProgramError> {
        let Some(index) = self.passed().next() else { return Ok(self) };
        Err(ProgramError(format!(
            "the command has a placeholder for {}, but a persistent program reads its points from its input",
            quoted(&variables[index].name)
        )))
    }

    /// The program and its arguments, for values with these `texts`.
    pub(crate) fn words(&self, texts: &[String]) -> Vec<OsString> {
        let word = |pieces: &Vec<Piece>| {
            let parts = pieces.iter().map(|piece| match piece {
                Piece::Text(text) => text.as_os_str(),
                Piece::Value(index) => texts[*index].as_ref(),
            });
            parts.collect::<OsString>()
        };
        [self.program.clone()].into_iter().chain(self.arguments.iter().map(word)).collect()
    }

    /// Names a value that the program seems, by its `errors`, to have taken for an option.
    pub(crate) fn hint(&self, texts: &[String], errors: &[String]) -> Option<String> {
        let complains = |line: &String| {
            ["usage", "argument", "option"].iter().any(|word| line.to_lowercase().contains(word))
        };
        let words = self.words(texts);
        let mut values = self.passed().map(|index| &texts[index]);
        let value = values.find(|text| {
            let is_quoted = || errors.iter().any(|line| line.contains(*text));
            text.starts_with('-')
                && (text.contains('e') || is_quoted())
                && words.iter().any(|word| word == text.as_str())
        })?;
        errors.iter().any(complains).then(|| {
            format!("if it took {} for an option, write --x={{x}} or -- {{x}}", quoted(value))
        })
    }

    fn passed(&self) -> impl Iterator<Item = usize> {
        self.arguments.iter().flatten().filter_map(|piece| match piece {
            Piece::Value(index) => Some(*index),
            Piece::Text(_) => None,
        })
    }
}

/// The variables that a whole argument stands for, if it is `{*}` or the stem of numbered names.
fn group(argument: &str, variables: &[Variable]) -> Vec<usize> {
    let stem = argument.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let is_stem = |stem: &&str| !stem.is_empty() && variables.iter().all(|it| it.name != *stem);
    let Some(stem) = stem.filter(is_stem) else { return Vec::new() };
    let is_numbered = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()) == stem;
    (0..variables.len())
        .filter(|&index| stem == "*" || is_numbered(&variables[index].name))
        .collect()
}

fn pieces(argument: &str, indices: &HashMap<&str, usize>) -> Vec<Piece> {
    let mut parts = argument.split('{');
    let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().into())];
    for part in parts {
        match part.split_once('}').and_then(|(name, rest)| Some((*indices.get(name)?, rest))) {
            Some((index, rest)) => pieces.extend([Piece::Value(index), Piece::Text(rest.into())]),
            None => pieces.push(Piece::Text(format!("{{{part}").into())),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(arguments: &[&str]) -> Result<Vec<String>, ProgramError> {
        let real = |name| Variable::real(name, -9.0, 9.0);
        let variables = [real("x1"), Variable::integer("n", 0.0, 9.0), real("x2")];
        let command = ["sim"].iter().chain(arguments).map(OsString::from);
        let arguments =
            Arguments::new(command, &variables)?.passing_every_variable(&variables, None)?;
        let words = arguments.words(&["-1.0", "3", "1e-7"].map(String::from));
        Ok(words[1..].iter().map(|argument| argument.to_str().unwrap().to_owned()).collect())
    }

    #[test]
    fn placeholders_are_filled_and_other_braces_are_kept() {
        assert_eq!(expand(&["{x}", "--n={n}"]).unwrap(), ["-1.0", "1e-7", "--n=3"]);
        assert_eq!(expand(&["{*}", "", "{}"]).unwrap(), ["-1.0", "3", "1e-7", "", "{}"]);
        assert_eq!(expand(&["{print $1}"]).unwrap(), ["{print $1}", "-1.0", "3", "1e-7"]);
        assert_eq!(
            expand(&["{\"a\":[{x1},{x2}],\"n\":{n}}"]).unwrap(),
            ["{\"a\":[-1.0,1e-7],\"n\":3}"]
        );
    }

    #[test]
    fn a_variable_that_is_left_out_is_an_error() {
        assert!(expand(&["{x}", "{m}"]).unwrap_err().to_string().contains("has no {n}"));
    }
}
