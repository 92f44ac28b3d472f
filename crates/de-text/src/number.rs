//! Numbers as programs and people write them.

use super::quoted;

/// What is known of the decimal mark of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A comma is taken for it only where it cannot separate thousands.
    Unknown,
    /// A comma is always taken for it.
    Comma,
}

/// The value of `text`, or a sentence on why it has none.
pub fn parse(text: &str, mark: Mark) -> Result<f64, String> {
    if let Ok(value) = text.parse() {
        return Ok(value);
    }
    if mark == Mark::Unknown && could_be_thousands(text, ',') {
        let (whole, fraction) = (text.replace(',', ""), text.replace(',', "."));
        return Err(format!("{} could mean {whole} or {fraction}", quoted(text)));
    }
    let mut plain = text.replace('−', "-").replace(',', ".").replace(['d', 'D'], "e");
    // Fortran drops the letter of an exponent that has three digits: 0.1+100.
    if let Some(sign) = plain.rfind(['+', '-'])
        && plain.len() - sign == 4
        && plain[..sign].contains('.')
        && !plain.contains(['e', 'E'])
    {
        plain.insert(sign, 'e');
    }
    plain.parse().map_err(|_| format!("{} is not a number", quoted(text)))
}

/// Whether `text` reads as well with `separator` between thousands as before the decimals.
pub fn could_be_thousands(text: &str, separator: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-', '−']).split_once(separator).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && digits(high)
            && digits(low)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_languages_and_locales_are_read() {
        let cases = [
            ("1.0D+03", 1000.0),
            ("-2.5d-1", -0.25),
            ("0.1+101", 1e100),
            ("-0.25-100", -0.25e-100),
            ("+.5", 0.5),
            ("5.", 5.0),
            ("−1,5E−2", -0.015),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("-Infinity", f64::NEG_INFINITY),
        ];
        for (text, value) in cases {
            assert_eq!(parse(text, Mark::Unknown), Ok(value), "{text}");
        }
        assert_eq!(parse("1,234", Mark::Comma), Ok(1.234));
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        assert_eq!(
            parse("-1,234", Mark::Unknown).unwrap_err(),
            "`-1,234` could mean -1234 or -1.234"
        );
        for text in
            ["", "1,234.5", "1.234,5", "1,2,3", "1-100", "1.5-2", "0x10", "5%", "1 000", "***"]
        {
            assert!(parse(text, Mark::Comma).is_err(), "{text}");
        }
    }
}
