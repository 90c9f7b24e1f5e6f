//! Walks through the XML of one part of a workbook, without building a tree.

use std::borrow::Cow;
use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::base::error::Error;
use crate::base::limits;

pub struct Markup<'t> {
    reader: Reader<&'t [u8]>,
    /// The number of elements that are open.
    depth: usize,
}

/// Names are compared without their prefixes, since writers differ in both prefixes and namespaces.
pub struct Element<'t> {
    tag: BytesStart<'t>,
    depth: usize,
}

pub enum Node<'t> {
    Element(Element<'t>),
    Text(Cow<'t, str>),
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// The name and the value of each attribute.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.tag.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok).filter(|it| !it.key.0.starts_with("xmlns")).map(|attribute| {
            let unescaped = attribute.value.contains('&').then(|| unescape(&attribute.value).ok()).flatten();
            let unescaped = unescaped.map(|value| Cow::Owned(value.into_owned()));
            (attribute.key.local_name().into_inner(), unescaped.unwrap_or(attribute.value))
        })
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn number<N: FromStr>(&self, name: &str) -> Option<N> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is_set(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

impl<'t> Markup<'t> {
    /// Starts at the root element, and returns it too.
    pub fn open(text: &'t str) -> Result<(Self, Element<'t>), Error> {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        (config.expand_empty_elements, config.check_end_names, config.allow_dangling_amp) = (true, false, true);
        let mut markup = Self { reader, depth: 0 };
        loop {
            if let Some(Node::Element(root)) = markup.step()? {
                return Ok((markup, root));
            }
        }
    }

    fn step(&mut self) -> Result<Option<Node<'t>>, Error> {
        Ok(match self.reader.read_event().map_err(damaged)? {
            Event::Start(_) if self.depth >= limits::NESTING => return Err(limits::nested_too_deeply()),
            Event::Start(tag) => {
                self.depth += 1;
                Some(Node::Element(Element { tag, depth: self.depth }))
            }
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                None
            }
            Event::Text(text) => Some(Node::Text(text.xml10_content())),
            Event::CData(text) => Some(Node::Text(text.xml10_content())),
            Event::GeneralRef(name) => Some(Node::Text(match name.resolve_char_ref() {
                Ok(Some(character)) => character.to_string().into(),
                _ => resolve_predefined_entity(&name).map_or_else(|| format!("&{};", &*name).into(), Cow::Borrowed),
            })),
            Event::Eof => return Err(damaged("one of its parts is cut short")),
            _ => None,
        })
    }

    /// The next element or text at any depth in `parent`. After `None`, this must not be asked of that parent again.
    pub fn node_in(&mut self, parent: &Element<'_>) -> Result<Option<Node<'t>>, Error> {
        while self.depth >= parent.depth {
            if let Some(node) = self.step()? {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// The next element at any depth in `parent`.
    pub fn element_in(&mut self, parent: &Element<'_>) -> Result<Option<Element<'t>>, Error> {
        while let Some(node) = self.node_in(parent)? {
            if let Node::Element(element) = node {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// Appends all the text in an element that has just started.
    pub fn read_text(&mut self, element: &Element<'_>, text: &mut String) -> Result<(), Error> {
        while let Some(node) = self.node_in(element)? {
            if let Node::Text(part) = node {
                text.push_str(&part);
            }
        }
        Ok(())
    }

    /// Passes over the content of an element that has just started.
    pub fn skip(&mut self, element: &Element<'_>) -> Result<(), Error> {
        while self.node_in(element)?.is_some() {}
        Ok(())
    }
}
