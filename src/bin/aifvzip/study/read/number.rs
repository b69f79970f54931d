//! Integers, decimals, fractions and percentages as exact rationals. Floats serve only to compare columns.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{CheckedDiv, Zero};

/// Limits that keep a number such as `1e999999999` from filling the memory.
const MAX_LEN: usize = 400;
const MAX_EXPONENT: u32 = 400;
/// Room in bytes for a fraction of two numbers of [`MAX_LEN`] digits, with their marks.
const MAX_WRITTEN_LEN: usize = 4 * MAX_LEN;

/// What separates whole from fractional digits. The other mark may then group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// Completes a sentence that starts with the offending text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("is not a number")]
    Malformed,
    #[error("is negative")]
    Negative,
    #[error("divides by zero")]
    ZeroDenominator,
    #[error("has too many digits")]
    TooLong,
}

/// Whether `text` is written as a number, even one that [`parse_number`] refuses.
pub fn looks_numeric(text: &str) -> bool {
    is_digits(text) || fits_mark(text, DecimalMark::Point) || fits_mark(text, DecimalMark::Comma)
}

/// Whether `text` is written as a number with this mark. It does not work out the value.
pub fn fits_mark(text: &str, mark: DecimalMark) -> bool {
    !matches!(Written::scan(text, mark), Err(NumberError::Malformed))
}

/// Roughly the size of a number with either decimal mark, without its sign; NaN for other text.
pub fn estimate(text: &str) -> f64 {
    let scan = |mark| Written::scan(text, mark).ok();
    let number = scan(DecimalMark::Point).or_else(|| scan(DecimalMark::Comma));
    number.map_or(f64::NAN, |number| {
        number.value.estimate() / number.divisor.map_or(1.0, |d| d.estimate())
    })
}

/// Reads a number that is not negative: `45`, `1,234.5`, `2.5e-3`, `1/3` or `12.5%`.
pub fn parse_number(text: &str, mark: DecimalMark) -> Result<BigRational, NumberError> {
    let Written { is_negative, value, divisor } = Written::scan(text, mark)?;
    let mut value = value.exact()?;
    if let Some(divisor) = divisor {
        value = value.checked_div(&divisor.exact()?).ok_or(NumberError::ZeroDenominator)?;
    }
    if is_negative && !value.is_zero() { Err(NumberError::Negative) } else { Ok(value) }
}

/// The parts of a number. Finding them is cheap, unlike working out their exact value.
struct Written {
    is_negative: bool,
    value: Decimal,
    divisor: Option<Decimal>,
}

impl Written {
    fn scan(text: &str, mark: DecimalMark) -> Result<Self, NumberError> {
        let text = text.trim();
        if text.len() > MAX_WRITTEN_LEN {
            return Err(if is_digits(text) {
                NumberError::TooLong
            } else {
                NumberError::Malformed
            });
        }
        if text.starts_with(|c: char| c.is_ascii_alphabetic()) || !text.contains(char::is_numeric) {
            return Err(NumberError::Malformed);
        }
        let text: String = text.chars().map(to_ascii).collect();
        let (is_negative, text) = split_sign(&text);
        let (text, shift) = text.strip_suffix('%').map_or((text, 0), |percent| (percent, 2));
        let (above, below) = text.split_once('/').unzip();
        let divisor = below.map(|below| Decimal::scan(below.trim(), mark)).transpose()?;
        let mut value = Decimal::scan(above.unwrap_or(text).trim(), mark)?;
        value.exponent -= shift;
        Ok(Self { is_negative, value, divisor })
    }
}

/// Digits times a power of ten.
struct Decimal {
    digits: String,
    exponent: i32,
}

impl Decimal {
    fn scan(text: &str, mark: DecimalMark) -> Result<Self, NumberError> {
        let (decimal_mark, group_mark) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, ""));
        let digits = ungroup(whole, group_mark).ok_or(NumberError::Malformed)? + fraction;
        let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if !is_digits(&digits) || !is_digits(exponent_digits) {
            return Err(NumberError::Malformed);
        }
        let exponent = exponent.parse().ok().filter(|e: &i32| e.unsigned_abs() <= MAX_EXPONENT);
        let exponent = exponent.filter(|_| digits.len() <= MAX_LEN).ok_or(NumberError::TooLong)?;
        Ok(Self { digits, exponent: exponent - fraction.len() as i32 })
    }

    fn exact(&self) -> Result<BigRational, NumberError> {
        let digits: BigInt = self.digits.parse().map_err(|_| NumberError::Malformed)?;
        if self.exponent == 0 || digits.is_zero() {
            return Ok(digits.into());
        }
        Ok(BigRational::from_integer(10.into()).pow(self.exponent) * digits)
    }

    fn estimate(&self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }
}

/// Undoes what word processors and East Asian keyboards do to numbers.
fn to_ascii(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((character as u32 - 0xfee0) as u8),
        '\u{2212}' | '\u{2013}' => '-',
        '\u{2019}' => '\'',
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}

/// Takes off a sign, which accountants write as `(5)` or `5-`.
fn split_sign(text: &str) -> (bool, &str) {
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    match text.strip_prefix('-').or_else(|| text.strip_suffix('-')).or_else(bracketed) {
        Some(magnitude) => (true, magnitude),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Removes thousands separators, if they stand where such separators do: `1,234,567`, or the
/// Indian `12,34,567`.
fn ungroup(whole: &str, group_mark: char) -> Option<String> {
    let Some(separator) = [group_mark, ' ', '\'', '_'].into_iter().find(|&c| whole.contains(c))
    else {
        return Some(whole.to_owned());
    };
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let all_of_len = |len| middle.iter().all(|group| group.len() == len);
    let is_regular = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (all_of_len(3) || (all_of_len(2) && first.len() <= 2))
        && last.len() == 3;
    is_regular.then(|| groups.concat())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn every_spelling_is_read_exactly() {
        for (text, mark, exact) in [
            ("0.1", Point, "1/10"),
            (".5", Point, "1/2"),
            ("+5.", Point, "5"),
            ("-0", Point, "0"),
            ("1 / 3", Point, "1/3"),
            ("12.5 %", Point, "1/8"),
            ("2.5E-03", Point, "1/400"),
            ("1,234,567.5", Point, "2469135/2"),
            ("12,34,567", Point, "1234567"),
            ("1.234,5", Comma, "2469/2"),
            ("1\u{202f}234", Comma, "1234"),
            ("1’234", Point, "1234"),
            ("４５", Point, "45"),
            ("9007199254740993", Point, "9007199254740993"),
        ] {
            assert_eq!(parse_number(text, mark).unwrap().to_string(), exact, "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_cause() {
        for text in ["", ".", "e5", "1e", "nan", "0x10", "1,23", "0,123", "4 5", "1.2.3", "1/2/3"] {
            assert_eq!(parse_number(text, Point), Err(NumberError::Malformed), "{text}");
        }
        for text in ["-1", "\u{2212}1", "(1)", "1-"] {
            assert_eq!(parse_number(text, Point), Err(NumberError::Negative), "{text}");
        }
        assert_eq!(parse_number("1/0", Point), Err(NumberError::ZeroDenominator));
        assert_eq!(parse_number("1e99999999999", Point), Err(NumberError::TooLong));
    }
}
