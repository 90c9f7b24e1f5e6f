//! Numbers as people write them: with a point or a comma, and with or without marks between the thousands.

use super::settings::DecimalMark;

/// The number with a point and no other mark, if the text is one under this decimal mark.
pub fn read(text: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).map_or((text, None), |(it, exponent)| (it, Some(exponent)));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> =
        whole.split(|it: char| it == other || it.is_whitespace() || matches!(it, '\'' | '’')).collect();
    let (first, further) = groups.split_first()?;
    let is_well_grouped = further.is_empty()
        || (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && exponent.is_none()
            && further.iter().all(|group| group.len() == 3);
    let has_digits = !first.is_empty() || !fraction.is_empty();
    if !(is_well_grouped && has_digits && groups.iter().all(|group| is_digits(group)) && is_digits(fraction)) {
        return None;
    }
    let exponent = exponent.map(|it| format!("E{it}")).unwrap_or_default();
    let number = format!("{sign}0{}.{fraction}{exponent}", groups.concat());
    number.parse::<f64>().is_ok_and(f64::is_finite).then_some(number)
}

/// The only decimal mark under which the text is a number.
pub fn mark_shown(text: &str) -> Option<DecimalMark> {
    match (read(text, DecimalMark::Point), read(text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// Whether the text is a number under either decimal mark.
pub fn is_number(text: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| read(text, mark).is_some())
}
