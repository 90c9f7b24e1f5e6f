//! The text of an `xsd:dateTime`.

use crate::base::calendar;

/// A `0` in the pattern stands for any digit.
#[inline(always)]
fn fitting<'t, const N: usize>(text: &'t str, pattern: &[u8; N]) -> Option<&'t [u8; N]> {
    let is_like = |(byte, wanted): (&u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    text.as_bytes().as_array().filter(|bytes| bytes.iter().zip(pattern).fold(true, |fits, pair| fits & is_like(pair)))
}

/// Year, month, day, hour, minute and second, and the offset's hours and minutes.
pub fn parts(text: &str) -> Option<[i16; 8]> {
    let (stamp, rest) = text.split_at_checked("0000-00-00T00:00:00".len())?;
    let zone = match rest.strip_prefix('.') {
        Some(fraction) => {
            fraction.strip_prefix(|c: char| c.is_ascii_digit())?.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        None => rest,
    };
    let offset = if matches!(zone, "" | "Z") { "00:00" } else { zone.strip_prefix(['+', '-'])? };
    let (stamp, offset) = (fitting(stamp, b"0000-00-00T00:00:00")?, fitting(offset, b"00:00")?);
    let pair = |digits: &[u8], at: usize| i16::from(digits[at] - b'0') * 10 + i16::from(digits[at + 1] - b'0');
    let at = |at: usize| pair(stamp, at);
    Some([at(0) * 100 + at(2), at(5), at(8), at(11), at(14), at(17), pair(offset, 0), pair(offset, 3)])
}

/// Why there is no such day or time, if there is none.
pub fn impossibility([year, month, day, hour, minute, second, zone_hours, zone_minutes]: [i16; 8]) -> Option<String> {
    let known = |part: i16| Some(i64::from(part));
    let of_time = || calendar::impossible_time(known(hour), known(minute), Some(second.into()), false);
    let is_far = zone_minutes > 59 || zone_hours * 60 + zone_minutes > 14 * 60;
    let of_zone = || is_far.then(|| "no time zone is over 14:00 from UTC".to_owned());
    calendar::impossible_day([year, month, day].map(known)).or_else(of_time).map(|it| it.help).or_else(of_zone)
}
