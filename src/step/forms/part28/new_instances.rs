//! Writes the instances and values that a repair adds.

use quick_xml::escape::escape;

use crate::base::text::{Span, line_end};
use crate::step::dataset::{InstanceWriter, NewInstance, NewValue, TextEdit};
use crate::step::forms::xml::notation::{self, NAME_PREFIX, Prefixes, literal};

pub const WRITER: InstanceWriter =
    InstanceWriter { name_prefix: NAME_PREFIX, lines, insert, extent: notation::extent, set };

/// An attribute's or an entity's name as the binding spells its element.
pub fn capitalized(name: &str) -> String {
    let (first, rest) = name.split_at(name.ceil_char_boundary(1));
    first.to_ascii_uppercase() + &rest.to_ascii_lowercase()
}

fn lines(text: &str, model: usize, instances: &[NewInstance]) -> Option<Vec<String>> {
    let style = Style::of(text, model)?;
    Some(instances.iter().map(|instance| style.instance(instance)).collect())
}

/// An instance may be nested in another, so the new ones go at the end of the last `uos`.
fn insert(text: &str, model: usize, instances: &[NewInstance]) -> Option<TextEdit> {
    let end_tag_before = |(name, _): (usize, &str)| {
        let before = &text[..name];
        let before = before.strip_suffix(':').map_or(before, |it| it.trim_end_matches(char::is_alphanumeric));
        let after = &text[name..];
        let closes_first = |open, close| after.find(close).is_some_and(|end| !after[..end].contains(open));
        // A comment or a processing instruction at the end of the file may hold what looks like the end tag.
        before.strip_suffix("</").filter(|_| !closes_first("<!--", "-->") && !closes_first("<?", "?>"))
    };
    let content = text.rmatch_indices("uos>").find_map(end_tag_before)?.trim_end();
    let last_line = content.rsplit(['\n', '\r']).next()?;
    let indentation = &last_line[..last_line.len() - last_line.trim_start().len()];
    let lines = lines(text, model, instances)?;
    let new = lines.iter().map(|line| format!("{}{indentation}{line}", line_end(text))).collect();
    Some((Span::at(content.len()), new))
}

/// Only an attribute that has no element is given one.
fn set(text: &str, holder: usize, value: Span, attribute: &str, new: &NewValue) -> Option<TextEdit> {
    if value.start as usize != holder {
        return None;
    }
    let element = Style::of(text, holder)?.attribute(attribute, new)?;
    let end = value.end as usize;
    if !value.of(text).ends_with("/>") {
        return Some((Span::at(end), element));
    }
    let name = Span::new(holder + 1, (notation::XML.entity_name)(text, holder).end as usize).of(text);
    Some((Span::new(end - "/>".len(), end), format!(">{element}</{name}>")))
}

struct Style<'t> {
    prefixes: Prefixes<'t>,
    nil: &'static str,
}

impl<'t> Style<'t> {
    fn of(text: &'t str, model: usize) -> Option<Self> {
        const LONGEST_OPENING: usize = 4096;
        let knows_nil = text[..text.floor_char_boundary(LONGEST_OPENING.min(model))].contains("xmlns:xsi=");
        Some(Self { prefixes: Prefixes::of(text, model)?, nil: if knows_nil { " xsi:nil=\"true\"" } else { "" } })
    }

    fn instance(&self, instance: &NewInstance) -> String {
        let element = format!("{}{}", self.prefixes.own, capitalized(&instance.entity));
        let content: String = instance.values.iter().filter_map(|(name, value)| self.attribute(name, value)).collect();
        format!("<{element} id=\"{}\">{content}</{element}>", instance.name)
    }

    fn attribute(&self, name: &str, value: &NewValue) -> Option<String> {
        let element = format!("{}{}", self.prefixes.of_children, capitalized(name));
        Some(format!("<{element}>{}</{element}>", self.content(value)?))
    }

    fn content(&self, value: &NewValue) -> Option<String> {
        let own = self.prefixes.own;
        Some(match value {
            NewValue::Unset | NewValue::Derived => return None,
            NewValue::Simple(scalar, text) => literal(*scalar, text),
            NewValue::Typed(name, digits) => {
                format!("<{own}{0}-wrapper>{digits}</{own}{0}-wrapper>", capitalized(name))
            }
            NewValue::Reference(to) => {
                format!("<{own}{} ref=\"{}\"{}/>", capitalized(&to.entity), escape(&to.name), self.nil)
            }
            NewValue::List(members) => members.iter().filter_map(|member| self.content(member)).collect(),
        })
    }
}
