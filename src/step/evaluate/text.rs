//! Strings: `LIKE`, `FORMAT`, and ranges of characters.

use std::ops::Range;

use super::halt::MISMATCH;
use super::value::{Datum, Text, Val};
use super::{EvalResult, Halt, Machine};
use crate::step::schema::program::Logical;

/// Passing over this many bytes counts as one step.
const BYTES_PER_STEP: usize = 8;
/// No format needs more digits, and a rule must not fill the memory with one.
const WIDEST_FORMAT: usize = 255;

/// Characters count from 1, and the last is included.
pub fn byte_range(text: &str, first: Option<i64>, last: Option<i64>) -> Option<Range<usize>> {
    let (first, last) = (usize::try_from(first?).ok()?.checked_sub(1)?, usize::try_from(last?).ok()?);
    let offset = |count: usize| text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(count);
    Some(offset(first)?..offset(last)?).filter(|range| !range.is_empty())
}

/// A binary if `model` is one, and else a string.
pub fn like_value<'a>(model: &Val<'_>, text: String) -> Val<'a> {
    if let Datum::Binary(_) = model.datum { Datum::Binary(text.into()) } else { Datum::String(text.into()) }.into()
}

/// Follows every way of matching at once, so that no pattern takes more than the product of the two lengths.
fn is_like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars();
    while let Some(mut mark) = pattern.next() {
        let is_negated = mark == '!';
        if is_negated {
            mark = pattern.next().unwrap_or(mark);
        }
        let literal = (mark == '\\').then(|| pattern.next().unwrap_or(mark));
        let fits = |character: char| match (literal, mark) {
            (Some(literal), _) => character == literal,
            (_, '@') => character.is_alphabetic(),
            (_, '^') => character.is_uppercase(),
            (_, '#') => character.is_ascii_digit(),
            (_, '?') => true,
            _ => character == mark,
        };
        let (mut was_reached, mut is_under_way) = (false, false);
        for (position, is_reached) in reached.iter_mut().enumerate() {
            let (before, next) = (position.checked_sub(1).map(|before| text[before]), text.get(position));
            is_under_way = *is_reached || (is_under_way && !(mark == '$' && before == Some(' ')));
            let now = match mark {
                '*' if !is_negated => is_under_way,
                '&' if !is_negated => is_under_way && next.is_none(),
                '$' if !is_negated => is_under_way && next.is_none_or(|next| *next == ' '),
                _ => was_reached && before.is_some_and(|before| fits(before) != is_negated),
            };
            was_reached = std::mem::replace(is_reached, now);
        }
    }
    reached[text.len()]
}

/// `+07.2F`: a sign, a width, the decimals, and `I`, `F` or `E`.
fn symbolic(number: f64, format: &str) -> Option<String> {
    let (body, style) = format.split_at_checked(format.len().checked_sub(1)?)?;
    let digits = body.trim_start_matches(['+', '-']);
    let (width, decimals) = digits.split_once('.').unwrap_or((digits, "2"));
    let size = |digits: &str| digits.parse().ok().filter(|size: &usize| *size <= WIDEST_FORMAT);
    let (pads_with_zeros, width, decimals) = (width.starts_with('0'), size(width)?, size(decimals)?);
    let magnitude = match style {
        "I" => format!("{:.0}", number.abs().round()),
        "F" => format!("{:.decimals$}", number.abs()),
        "E" => {
            let written = format!("{:.decimals$e}", number.abs());
            let (mantissa, exponent) = written.split_once('e')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = if number < 0.0 { "-" } else { ["", "+"][usize::from(body.starts_with('+'))] };
    let room = width.saturating_sub(sign.len());
    Some(if pads_with_zeros {
        format!("{sign}{magnitude:0>room$}")
    } else {
        format!("{:>width$}", [sign, &magnitude].concat())
    })
}

/// `(#,###.##)`: each `#` takes a digit, and a sign or parentheses show a negative number.
fn picture(number: f64, format: &str) -> Option<String> {
    let is_comma_decimal = format.rfind(',').zip(format.rfind('.')).is_some_and(|(comma, dot)| comma > dot);
    let (point, group) = if is_comma_decimal { (',', '.') } else { ('.', ',') };
    let decimals = format.rsplit_once(point).map_or(0, |(_, fraction)| fraction.matches('#').count());
    let first_place = format.find('#').filter(|_| decimals <= WIDEST_FORMAT)?;
    let mut digits = format!("{:.decimals$}", number.abs()).replace('.', "");
    let mut reversed = String::new();
    for (offset, mark) in format.char_indices().rev() {
        reversed.push(match mark {
            '#' => digits.pop().unwrap_or(' '),
            '(' | ')' | '-' if number >= 0.0 => ' ',
            '+' if number < 0.0 => '-',
            _ if mark == group && digits.is_empty() => ' ',
            _ => mark,
        });
        if offset == first_place {
            reversed.extend(digits.drain(..).rev());
        }
    }
    Some(reversed.chars().rev().collect())
}

impl<'a> Machine<'a> {
    /// A string, paid for by its length.
    pub(super) fn text(&mut self, value: &Val<'a>) -> EvalResult<Text<'a>> {
        let text = match &value.datum {
            Datum::Name(name) if name.contains('.') || self.schema.named(name).is_some() => {
                [self.schema.name(), ".", name].concat().to_ascii_uppercase().into()
            }
            Datum::String(text) | Datum::Name(text) => text.clone(),
            _ => return Err(MISMATCH),
        };
        self.spend(text.len() / BYTES_PER_STEP).map(|()| text)
    }

    /// A string, or the bits of a binary.
    pub(super) fn characters(&mut self, value: &Val<'a>) -> EvalResult<Text<'a>> {
        match &value.datum {
            Datum::Binary(bits) => self.spend(bits.len() / BYTES_PER_STEP).map(|()| bits.clone()),
            _ => self.text(value),
        }
    }

    pub(super) fn like(&mut self, text: &Val<'a>, pattern: &Val<'a>) -> EvalResult<Logical> {
        if !text.exists() || !pattern.exists() {
            return Ok(Logical::Unknown);
        }
        let (text, pattern) = (self.text(text)?, self.text(pattern)?);
        self.spend(text.len().saturating_mul(pattern.len()) / BYTES_PER_STEP)?;
        Ok(is_like(&text, &pattern).into())
    }

    pub(super) fn format(&mut self, value: &Val<'a>, format: &Val<'a>) -> EvalResult<Val<'a>> {
        let (number, format) = (value.number().ok_or(MISMATCH)?, self.text(format)?);
        let format = match (&*format, &value.datum) {
            ("", Datum::Integer(_)) => "7I",
            ("", _) => "10E",
            (given, _) => given,
        };
        let text = symbolic(number, format).or_else(|| picture(number, format));
        Ok(Datum::String(text.ok_or(Halt::Failed(&"FORMAT gets a format that means nothing"))?.into()).into())
    }
}
