//! The simple types of the PLCSlib model, and what makes a text one of them.

use crate::dataset::Scalar;
use crate::finding::{Code, Finding, quoted};
use crate::read::xml::{Piece, Text, numbers};

#[derive(Clone, Copy, PartialEq)]
pub enum Simple {
    String,
    DateTime,
    Double,
    Integer,
    Boolean,
}

impl Simple {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "string" => Self::String,
            "dateTime" => Self::DateTime,
            "double" => Self::Double,
            "integer" => Self::Integer,
            "boolean" => Self::Boolean,
            _ => return None,
        })
    }

    /// The value, where one can be kept, and its fault. `name` is the element's.
    pub fn read(self, name: &str, value: Text<'_>) -> (Option<Piece>, Option<Finding>) {
        let text = &*value.text;
        let wrong = |wanted: &str, example: &str| {
            Finding::new(Code::WrongType, value.span, format!("{name} holds {}, which is not {wanted}", quoted(text)))
                .help(format!("write it as in {example}"))
        };
        let scalar = match self {
            Self::String => Scalar::String,
            Self::Integer if numbers::is_integer(text) => Scalar::Integer,
            Self::Integer => return (None, Some(wrong("an integer", "42"))),
            Self::Double if numbers::is_real(text) || matches!(text, "INF" | "-INF" | "NaN") => Scalar::Real,
            Self::Double => return (None, Some(wrong("a number", "1250.5 or 1.2505E3"))),
            Self::Boolean => {
                let piece =
                    numbers::boolean(text).map(|it| Piece::Decoded(value.start(), Scalar::Enumeration, it.into()));
                let fault = piece.is_none().then(|| wrong("true or false", "true"));
                return (piece, fault);
            }
            Self::DateTime => match date_time_parts(text).map(impossibility) {
                Some(None) => Scalar::String,
                Some(Some(reason)) => {
                    let message = format!("{name} holds {}, and there is no such day or time", quoted(text));
                    return (None, Some(Finding::new(Code::ImpossibleDate, value.span, message).help(reason)));
                }
                // The text is kept, since a template may know what was meant by it.
                None => {
                    let fault = wrong("a date and time", "2024-02-12T09:30:00Z");
                    return (Some(Piece::scalar(value, Scalar::String)), Some(fault));
                }
            },
        };
        (Some(Piece::scalar(value, scalar)), None)
    }
}

/// Year, month, day, hour, minute and second, and the offset's hours and minutes.
fn date_time_parts(text: &str) -> Option<[i16; 8]> {
    let (stamp, rest) = text.split_at_checked("0000-00-00T00:00:00".len())?;
    let zone = match rest.strip_prefix('.') {
        Some(fraction) => {
            fraction.strip_prefix(|c: char| c.is_ascii_digit())?.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        None => rest,
    };
    let offset = if matches!(zone, "" | "Z") { "00:00" } else { zone.strip_prefix(['+', '-'])? };
    let fits = |text: &str, pattern: &str| {
        let is_like = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
        text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(is_like)
    };
    let number = |digits: &str| digits.bytes().fold(0, |sum, digit| sum * 10 + i16::from(digit - b'0'));
    (fits(stamp, "0000-00-00T00:00:00") && fits(offset, "00:00")).then(|| {
        [
            &stamp[..4],
            &stamp[5..7],
            &stamp[8..10],
            &stamp[11..13],
            &stamp[14..16],
            &stamp[17..],
            &offset[..2],
            &offset[3..],
        ]
        .map(number)
    })
}

fn impossibility([year, month, day, hour, minute, second, zone_hours, zone_minutes]: [i16; 8]) -> Option<String> {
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
