//! The text of an `xsd:dateTime`.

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
    let Ok(first) = jiff::civil::Date::new(year, month as i8, 1) else {
        return Some("months run from 01 to 12".into());
    };
    Some(match i16::from(first.days_in_month()) {
        days if day < 1 || day > days => format!("the days of {year:04}-{month:02} run from 01 to {days}"),
        _ if hour > 23 => "hours run from 00 to 23; write midnight as 00:00:00 of the next day".into(),
        _ if minute > 59 || second > 59 => "minutes and seconds run from 00 to 59".into(),
        _ if zone_minutes > 59 || zone_hours * 60 + zone_minutes > 14 * 60 => {
            "no time zone is over 14:00 from UTC".into()
        }
        _ => return None,
    })
}
