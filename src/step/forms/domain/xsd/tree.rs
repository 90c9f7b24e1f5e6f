//! An XML schema as a tree of its constructs, without their annotations.

use crate::base::text::{Span, TextError};
use crate::step::forms::xml::{self, Element, Namespace, Parser, Stop};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";

/// The attributes whose values are names with a prefix.
const QUALIFIED: [&str; 4] = ["type", "base", "ref", "refer"];

pub struct Node {
    pub tag: String,
    /// The position of its file among those that were read.
    pub file: usize,
    pub span: Span,
    /// Name and value. A qualified name is there as its local part, after `xsd:` if it is one of XML Schema's own.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Self>,
}

/// Why a schema cannot be used, and the position of the file that has the fault.
pub type Refusal = Box<(usize, TextError)>;

impl Node {
    pub fn parse(text: &str, file: usize) -> Result<Self, Refusal> {
        let read = || {
            let (mut parser, root) = Parser::open(text)?;
            let node = Self::read(&mut parser, &root, file)?;
            parser.finish()?.into_iter().find(|fault| fault.is_error()).map_or(Ok(node), |fault| Err(fault.into()))
        };
        let root = read().map_err(|stop| match stop {
            Stop::Invalid(finding) => (file, TextError::at(finding.span, finding.message.to_string())),
            Stop::Limit(error) => (file, TextError::at(Span::default(), error.message().to_owned())),
        })?;
        if root.tag == "schema" { Ok(root) } else { Err(root.refusal("the root of an XSD is `schema`")) }
    }

    /// The parser's nesting limit bounds the recursion.
    fn read<'t>(parser: &mut Parser<'t>, element: &Element<'t>, file: usize) -> Result<Self, Stop> {
        let (tag, span) = (element.name.local.to_owned(), element.name.span);
        if parser.namespaces.uri(element.name.namespace) != XSD {
            return Err(Stop::invalid(span, format!("`{tag}` is not an element of XML Schema"), ""));
        }
        let mut node = Self { tag, file, span, attributes: Vec::new(), children: Vec::new() };
        for attribute in element.attributes.iter().filter(|it| it.name.namespace == Namespace::NONE) {
            let (name, text) = (attribute.name.local, &*attribute.value.text);
            let value = match parser.namespaces.resolve(text.trim()) {
                _ if name == "value" => text.to_owned(),
                _ if !QUALIFIED.contains(&name) => text.trim().to_owned(),
                (Some(namespace), local) if parser.namespaces.uri(namespace) == XSD => format!("xsd:{local}"),
                (Some(_), local) => local.to_owned(),
                (None, _) => {
                    return Err(Stop::invalid(
                        attribute.value.span,
                        format!("the prefix of `{text}` is not declared"),
                        "",
                    ));
                }
            };
            node.attributes.push((name.to_owned(), value));
        }
        while let Some(child) = parser.next_significant()? {
            match child {
                xml::Node::Element(child) if child.name.local == "annotation" => parser.skip()?,
                xml::Node::Element(child) => node.children.push(Self::read(parser, &child, file)?),
                xml::Node::Text(text) => return Err(Stop::invalid(text.span, "an XSD has no text here", "")),
            }
        }
        Ok(node)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn is(&self, flag: &str) -> bool {
        matches!(self.get(flag), Some("true" | "1"))
    }

    pub fn require(&self, name: &str) -> Result<&str, Refusal> {
        self.get(name).ok_or_else(|| self.refusal(format!("this `{}` has no `{name}`", self.tag)))
    }

    pub fn name(&self) -> Result<&str, Refusal> {
        let name = self.require("name")?;
        if xml::is_name(name) && !name.contains(':') {
            Ok(name)
        } else {
            Err(self.refusal(format!("`{name}` is not a name")))
        }
    }

    /// Refuses any other attribute, unless it only says what holds without it.
    pub fn only(&self, known: &[&str]) -> Result<(), Refusal> {
        let is_idle =
            |name: &str, value: &str| name == "id" || matches!(name, "nillable" | "abstract") && value == "false";
        match self.attributes.iter().find(|(name, value)| !known.contains(&name.as_str()) && !is_idle(name, value)) {
            Some((name, _)) => Err(self.unread(&format!("`{name}` on `{}`", self.tag))),
            None => Ok(()),
        }
    }

    pub fn bounds(&self) -> Result<(u32, u32), Refusal> {
        let bound = |name| match self.get(name) {
            None => Ok(1),
            Some("unbounded") if name == "maxOccurs" => Ok(u32::MAX),
            Some(written) => written.parse().map_err(|_| self.refusal(format!("`{written}` is no value of `{name}`"))),
        };
        let (min, max) = (bound("minOccurs")?, bound("maxOccurs")?);
        if min <= max { Ok((min, max)) } else { Err(self.refusal("`minOccurs` is greater than `maxOccurs`")) }
    }

    pub fn refusal(&self, message: impl Into<String>) -> Refusal {
        Box::new((self.file, TextError::at(self.span, message.into())))
    }

    pub fn unread(&self, construct: &str) -> Refusal {
        self.refusal(format!("this XSD uses {construct}, which is not read"))
    }

    pub fn unexpected(&self) -> Refusal {
        self.unread(&format!("`{}`", self.tag))
    }
}
