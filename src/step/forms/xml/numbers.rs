//! The spellings of numbers and truth values in XML Schema.

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A whole number, unless it is too large even for a double.
pub fn is_integer(text: &str) -> bool {
    is_digits(text.strip_prefix(['+', '-']).unwrap_or(text))
        && (text.len() <= f64::MAX_10_EXP as usize || is_real(text))
}

/// A number that a double can hold, with or without a point and an exponent.
pub fn is_real(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)) && text.parse().is_ok_and(f64::is_finite)
}

/// The value as Part 21 spells it.
pub fn boolean(text: &str) -> Option<&'static str> {
    match text {
        "true" | "1" => Some("T"),
        "false" | "0" => Some("F"),
        _ => None,
    }
}
