//! The simple types of a domain model, and what makes a text one of them.

use regex_lite::Regex;

use crate::finding::fact::ValueFact;
use crate::finding::{Code, Finding, one_of, quoted};
use crate::step::dataset::Scalar;
use crate::step::forms::xml::{Piece, Text, date_time, is_name, numbers};

/// Boxed, since a finding is large, and the room for one would be copied for each sound value too.
pub type Fault = Option<Box<Finding>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Simple {
    String,
    Id,
    DateTime,
    Double,
    Integer,
    Boolean,
}

/// A simple type that allows only some values.
pub struct Restriction {
    pub name: &'static str,
    pub base: Simple,
    pub values: Vec<String>,
    /// A value must match one of them.
    pub patterns: Vec<Regex>,
}

impl Restriction {
    /// `name` is the element's.
    pub fn fault(&self, name: &str, value: &Text<'_>) -> Fault {
        let help = if !self.values.is_empty() && !self.values.iter().any(|it| *it == value.text) {
            format!("write {}", one_of(self.values.iter().map(String::as_str)))
        } else if !self.patterns.is_empty() && !self.patterns.iter().any(|it| it.is_match(&value.text)) {
            format!("it must match {}", one_of(self.patterns.iter().map(Regex::as_str)))
        } else {
            return None;
        };
        let message = format!("{name} holds {}, which its type does not allow", quoted(&value.text));
        Some(Finding::new(Code::WrongType, value.span, message).help(help).into())
    }
}

impl Simple {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "string" => Self::String,
            "ID" => Self::Id,
            "dateTime" => Self::DateTime,
            "double" => Self::Double,
            "integer" => Self::Integer,
            "boolean" => Self::Boolean,
            _ => return None,
        })
    }

    /// The value, where one can be kept, and its fault. `name` is the element's.
    #[inline(always)]
    pub fn read(self, name: &str, value: Text<'_>) -> (Option<Piece>, Fault) {
        let text = &*value.text;
        let wrong = |wanted: &str, example: &str| {
            let message = format!("{name} holds {}, which is not {wanted}", quoted(text));
            Box::new(Finding::new(Code::WrongType, value.span, message).help(format!("write it as in {example}")))
        };
        let scalar = match self {
            Self::String => Scalar::String,
            Self::Id if is_name(text) && !text.contains(':') => Scalar::String,
            Self::Id => return (None, Some(wrong("an XML name", "a1, with a letter first and no space or colon"))),
            Self::Integer if numbers::is_integer(text) => Scalar::Integer,
            Self::Integer => return (None, Some(wrong("an integer", "42"))),
            Self::Double if numbers::is_real(text) || matches!(text, "INF" | "-INF" | "NaN") => Scalar::Real,
            Self::Double
                if text.contains(|it: char| it.is_ascii_digit()) && text.parse().is_ok_and(f64::is_infinite) =>
            {
                return (None, Some(wrong("a number that a double can hold", "1.2505E3, and at most 1.797E308")));
            }
            Self::Double => return (None, Some(wrong("a number", "1250.5 or 1.2505E3"))),
            Self::Boolean => {
                let piece =
                    numbers::boolean(text).map(|it| Piece::Decoded(value.start(), Scalar::Enumeration, it.into()));
                let fault = piece.is_none().then(|| wrong("true or false", "true"));
                return (piece, fault);
            }
            Self::DateTime => match date_time::parts(text).map(date_time::impossibility) {
                Some(None) => Scalar::String,
                Some(Some(reason)) => {
                    let fact = ValueFact::ImpossibleDate {
                        noun: "day or time",
                        written: quoted(text),
                        range: reason.to_string(),
                    };
                    return (None, Some(Finding::of(fact, value.span).into()));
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
