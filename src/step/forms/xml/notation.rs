//! Finds the extent of a value or an element again, from where it starts.

use quick_xml::escape::escape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::parser::{ElementParser, Parser};
use quick_xml::{Reader, XmlVersion};

use super::characters::starts_name;
use super::node::is_space;
use crate::base::text::Span;
use crate::step::dataset::{Notation, Scalar, TextEdit};

/// Each form adds its own writer, and Part 28 names its instances in another attribute.
pub const XML: Notation = Notation {
    value_end,
    record_head,
    entity_name,
    instance_name: |text, start| attribute(text, start, "uid"),
    rewrite,
    keyword: str::to_owned,
    literal,
    ignores_redeclarations: false,
    writer: None,
};

/// Of the instances that a repair adds.
pub const NAME_PREFIX: &str = "added-";

const CDATA: &str = "<![CDATA[";

/// A value is an attribute's text, an element's text, or an element, which its start tag stands for.
fn value_end(text: &str, start: usize) -> usize {
    let Some((before, rest)) = text.split_at_checked(start) else { return start };
    let length = match before.trim_end_matches(is_space).chars().next_back() {
        _ if rest.starts_with('<') && !rest.starts_with(CDATA) && !rest.starts_with("</") => {
            return record_head(text, start).end as usize;
        }
        Some(quote @ ('"' | '\'')) => rest.find(quote).unwrap_or(0),
        Some('>') => content_length(rest),
        // A later member of a list that is written with spaces.
        _ => rest.find(|c| is_space(c) || matches!(c, '<' | '"' | '\'')).unwrap_or(0),
    };
    start + rest[..length].trim_end_matches(is_space).len()
}

fn content_length(content: &str) -> usize {
    let mut length = 0;
    while let Some(markup) = content[length..].find('<') {
        length += markup;
        let closing = match &content[length..] {
            rest if rest.starts_with(CDATA) => "]]>",
            rest if rest.starts_with("<!--") => "-->",
            _ => break,
        };
        let Some(inside) = content[length..].find(closing) else { break };
        length += inside + closing.len();
    }
    length
}

fn record_head(text: &str, start: usize) -> Span {
    let tag = text.as_bytes().get(start..).unwrap_or_default();
    Span::new(start, start + ElementParser::default().feed(tag).map_or(0, |closing| closing + 1))
}

fn entity_name(text: &str, start: usize) -> Span {
    let tag = text.get(start + 1..).unwrap_or_default();
    let name = tag.split(|c| is_space(c) || c == '/' || c == '>').next().unwrap_or_default();
    Span::new(start + 1 + name.find(':').map_or(0, |colon| colon + 1), start + 1 + name.len())
}

pub fn attribute(text: &str, start: usize, name: &str) -> Option<String> {
    let rest = Span::new(entity_name(text, start).end as usize, record_head(text, start).end as usize).of(text);
    let mut attributes = Attributes::new(rest, 0);
    let found = attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.into_inner() == name)?;
    let value = found.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| found.value.clone());
    Some(value.trim_matches(is_space).to_owned())
}

pub fn literal(scalar: Scalar, text: &str) -> String {
    match (scalar, text) {
        (Scalar::Enumeration, "T") => "true".to_owned(),
        (Scalar::Enumeration, "F") => "false".to_owned(),
        (Scalar::Enumeration, "U") => "unknown".to_owned(),
        (Scalar::Enumeration, _) => text.to_ascii_lowercase(),
        _ => escape(text).into_owned(),
    }
}

/// The prefixes, with their colons, that new elements take over from an old one.
pub struct Prefixes<'t> {
    pub own: &'t str,
    pub of_children: &'t str,
}

impl<'t> Prefixes<'t> {
    /// `None` where the element binds a namespace itself, which then does not hold beside it.
    pub fn of(text: &'t str, start: usize) -> Option<Self> {
        let prefix = |start: usize| Span::new(start + 1, entity_name(text, start).start as usize).of(text);
        let head = Some(record_head(text, start)).filter(|head| !head.of(text).contains("xmlns"))?;
        let content = text.get(head.end as usize..)?.trim_start_matches(is_space);
        let has_child =
            !head.of(text).ends_with("/>") && content.strip_prefix('<').is_some_and(|it| it.starts_with(starts_name));
        let of_children = prefix(if has_child { text.len() - content.len() } else { start });
        Some(Self { own: prefix(start), of_children })
    }
}

/// The element that starts at an offset, with its end tag.
pub fn extent(text: &str, start: usize) -> Option<Span> {
    let mut reader = Reader::from_str(text.get(start..)?);
    if let Event::Start(tag) = reader.read_event().ok()? {
        reader.read_to_end(tag.name()).ok()?;
    }
    Some(Span::new(start, start + reader.buffer_position() as usize))
}

/// Whether the element that starts at an offset has a child of this name.
pub fn has_child(text: &str, start: usize, name: &str) -> bool {
    let mut reader = Reader::from_str(text.get(start..).unwrap_or_default());
    let mut depth = 0;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) if depth == 1 && tag.local_name().into_inner() == name => {
                return true;
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth -= 1,
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
        if depth == 0 {
            return false;
        }
    }
}

fn rewrite(text: &str, span: Span, new: &str) -> TextEdit {
    renamed(text, span, new).unwrap_or_else(|| (span, escape(new).into_owned()))
}

/// The edit that renames an element in both its tags, if the span is the name of one that has two.
fn renamed(text: &str, name: Span, new: &str) -> Option<TextEdit> {
    let is_in_prefix = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ':');
    let start = text.get(..name.start as usize)?.trim_end_matches(is_in_prefix).strip_suffix('<')?.len();
    let mut reader = Reader::from_str(&text[start..]);
    let Event::Start(tag) = reader.read_event().ok()? else { return None };
    let end_tag = start + reader.read_to_end(tag.name()).ok()?.end as usize;
    let second = end_tag + "</".len() + (name.start as usize - start - "<".len());
    let between = text.get(name.end as usize..second)?;
    Some((Span::new(name.start as usize, second + name.range().len()), [new, between, new].concat()))
}
