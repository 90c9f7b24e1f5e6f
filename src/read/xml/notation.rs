//! Finds the extent of a value or an element again, from where it starts.

use quick_xml::escape::escape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::parser::{ElementParser, Parser};
use quick_xml::{Reader, XmlVersion};

use super::node::is_space;
use crate::dataset::Notation;
use crate::text::Span;

pub const PLCSLIB: Notation = Notation {
    value_end,
    record_head,
    entity_name,
    rewrite,
    instance_name: |text, start| attribute(text, start, "uid"),
};

pub const PART28: Notation = Notation { instance_name: |text, start| attribute(text, start, "id"), ..PLCSLIB };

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

fn attribute(text: &str, start: usize, name: &str) -> Option<String> {
    let rest = Span::new(entity_name(text, start).end as usize, record_head(text, start).end as usize).of(text);
    let mut attributes = Attributes::new(rest, 0);
    let found = attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.into_inner() == name)?;
    let value = found.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| found.value.clone());
    Some(value.trim_matches(is_space).to_owned())
}

fn rewrite(text: &str, span: Span, new: &str) -> (Span, String) {
    renamed(text, span, new).unwrap_or_else(|| (span, escape(new).into_owned()))
}

/// The edit that renames an element in both its tags, if the span is the name of one that has two.
fn renamed(text: &str, name: Span, new: &str) -> Option<(Span, String)> {
    let is_in_prefix = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ':');
    let start = text.get(..name.start as usize)?.trim_end_matches(is_in_prefix).strip_suffix('<')?.len();
    let mut reader = Reader::from_str(&text[start..]);
    let Event::Start(tag) = reader.read_event().ok()? else { return None };
    let end_tag = start + reader.read_to_end(tag.name()).ok()?.end as usize;
    let second = end_tag + "</".len() + (name.start as usize - start - "<".len());
    let between = text.get(name.end as usize..second)?;
    Some((Span::new(name.start as usize, second + name.range().len()), [new, between, new].concat()))
}
