//! Entities and character references. Internal entities are expanded within a limit; external ones are never read.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::escape::resolve_xml_entity;

use super::characters::{is_allowed, is_name};
use super::node::{Stop, is_space};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::Span;
use crate::finding::quoted;

#[derive(Clone)]
pub struct Entities<'t> {
    /// The replacement texts. An external entity has none.
    declared: HashMap<&'t str, Option<String>>,
    /// The bytes that expansion may still produce.
    allowance: usize,
    limit: usize,
}

/// Where a text stands, which decides what becomes of its line breaks.
#[derive(Clone, Copy, PartialEq)]
pub enum TextSite {
    Content,
    Attribute,
}

impl<'t> Entities<'t> {
    pub fn new(file_size: usize) -> Self {
        let limit = file_size.saturating_mul(limits::ENTITY_RATIO).clamp(limits::ENTITY_FLOOR, limits::ENTITY_CEILING);
        Self { declared: HashMap::default(), allowance: limit, limit }
    }

    /// The first declaration of a name stands.
    pub fn declare(&mut self, name: &'t str, replacement: Option<String>) {
        self.declared.entry(name).or_insert(replacement);
    }

    /// The text of an attribute's value, as XML 1.0 section 3.3.3 normalizes it.
    pub fn attribute_value(&mut self, written: &'t str, span: Span) -> Result<Cow<'t, str>, Stop> {
        if !written.bytes().any(|byte| byte < b' ' || byte == b'&' || byte == b'<') {
            return Ok(Cow::Borrowed(written));
        }
        if written.contains('<') {
            return Err(Stop::invalid(
                span,
                "an attribute's value holds a '<'",
                "write &lt; for it, or close the quotes",
            ));
        }
        let mut text = String::new();
        self.expand(&with_plain_line_ends(written), span, TextSite::Attribute, &mut text)?;
        Ok(Cow::Owned(text))
    }

    /// Appends a text, with its references replaced.
    pub fn expand(&mut self, written: &str, span: Span, place: TextSite, out: &mut String) -> Result<(), Stop> {
        // What is left of the text, and of each entity that is being expanded within it.
        let mut open: Vec<(&str, &str)> = vec![("", written)];
        while let Some((_, rest)) = open.last_mut() {
            let (plain, reference) = rest.split_once('&').map_or((*rest, None), |(plain, after)| (plain, Some(after)));
            out.extend(plain.chars().map(|c| if place == TextSite::Attribute && is_space(c) { ' ' } else { c }));
            let Some(reference) = reference else {
                open.pop();
                continue;
            };
            let (name, after) = reference.split_once(';').ok_or_else(|| lone_ampersand(span))?;
            *rest = after;
            if let Some(number) = name.strip_prefix('#') {
                let message = || format!("{} is no character that XML allows", quoted(&format!("&{name};")));
                out.push(character(number).ok_or_else(|| Stop::invalid(span, message(), "remove it"))?);
            } else if let Some(predefined) = resolve_xml_entity(name) {
                out.push_str(predefined);
            } else {
                let replacement = replacement(&self.declared, name, span, place)?;
                if open.iter().any(|(outer, _)| *outer == name) {
                    return Err(Stop::invalid(
                        span,
                        format!("the entity {} holds itself", quoted(name)),
                        "break the circle",
                    ));
                }
                // An empty entity costs too, or a bomb could be built of those.
                let left = self.allowance.checked_sub(replacement.len() + open.len());
                self.allowance = left.ok_or_else(|| limits::entities_too_large(self.limit))?;
                if open.len() > limits::NESTING {
                    return Err(limits::entities_nested_too_deeply().into());
                }
                open.push((name, replacement));
            }
        }
        Ok(())
    }
}

fn replacement<'a>(
    declared: &'a HashMap<&str, Option<String>>,
    name: &str,
    span: Span,
    place: TextSite,
) -> Result<&'a str, Stop> {
    let shown = || quoted(name);
    match declared.get(name) {
        Some(Some(text)) if place == TextSite::Attribute && text.contains('<') => {
            let message = format!("the entity {} puts a '<' into an attribute's value", shown());
            Err(Stop::invalid(span, message, "write &lt; for it in the entity's text"))
        }
        Some(Some(text)) if text.contains('<') => {
            let message = format!("the entity {} holds markup, and only entities of plain text are expanded", shown());
            Err(Error::new(message).with_help("write its elements in its place").into())
        }
        Some(Some(text)) if place == TextSite::Content && text.contains("]]>") => {
            let message = format!("the entity {} puts ']]>' into an element's text", shown());
            Err(Stop::invalid(span, message, "write ]]&gt; for it in the entity's text"))
        }
        Some(Some(text)) => Ok(text),
        Some(None) => {
            let message = format!("the external entity {} is never read: a file must hold all its own text", shown());
            Err(Stop::invalid(span, message, "write the text that it stands for in its place"))
        }
        None if !is_name(name) => Err(lone_ampersand(span)),
        None => {
            let help = "write the character itself, or its number as in &#160;; an external DTD is never read";
            Err(Stop::invalid(span, format!("the entity {} is not declared", shown()), help))
        }
    }
}

pub fn lone_ampersand(span: Span) -> Stop {
    Stop::invalid(span, "a '&' starts no entity or character reference", "write &amp; for the character itself")
}

/// `number` is what follows `&#`.
fn character(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|c| is_allowed(*c))
}

/// A declaration's character references are replaced at once, and its entity references when it is used.
pub fn replacement_text(value: &str) -> Option<String> {
    let value = with_plain_line_ends(value);
    let mut pieces = value.split("&#");
    let first = pieces.next()?.to_owned();
    pieces.try_fold(first, |mut text, piece| {
        let (number, rest) = piece.split_once(';')?;
        text.push(character(number)?);
        Some(text + rest)
    })
}

pub fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.as_bytes().contains(&b'\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
