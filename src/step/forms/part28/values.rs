//! Reads the value of an attribute. XML does not mark a value's type, so the schema tells it.
//!
//! Values are not judged here: what does not fit is kept as it looks, for the structure check to report.

use std::borrow::Cow;

use super::instances::{Reader, Target};
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, quoted};
use crate::step::dataset::{Cell, Scalar};
use crate::step::forms::xml::{Element, Namespace, Node, Piece, Stop, Text, is_space, notation, numbers};
use crate::step::schema::model::{Domain, Named, Type};

impl<'t, 's> Reader<'t, 's> {
    fn add(&mut self, target: Target<'_, 's>, cell: Cell) -> usize {
        self.records.add(target.key, Piece::Cell(cell))
    }

    /// The target of the members, if this one is an aggregate.
    fn members_of<'a>(&self, target: Target<'a, 's>) -> Option<Target<'a, 's>> {
        let Some(Domain::Plain(Type::Aggregate(aggregate))) = target.domain else { return None };
        Some(Target { domain: Some(self.schema.domain(&aggregate.member)), ..target })
    }

    /// Reads the rest of an element that holds one value: an attribute, a wrapper, or an inner list.
    pub fn value(&mut self, element: &Element<'t>, target: Target<'_, 's>) -> Result<(), Stop> {
        if self.reference(element, target)? {
            return Ok(());
        }
        let mut next = self.parser.next_significant()?;
        if next.is_none() {
            if element.is_nil() {
                self.add(target, Cell::unset(element.start()));
            } else {
                self.text_value(element.empty_text(self.parser.source), target);
            }
            return Ok(());
        }
        let members = self.members_of(target);
        let (head, mut count, mut is_list) = (self.add(target, Cell::list(element.start(), 0)), 0, false);
        while let Some(node) = next {
            match node {
                Node::Text(text) => self.text_value(text, target),
                Node::Element(child) => {
                    self.member(&child, members.unwrap_or(target))?;
                    is_list = members.is_some();
                }
            }
            count += 1;
            next = self.parser.next_significant()?;
        }
        if is_list || count > 1 {
            self.records.complete(head, |cells| Cell::list(element.start(), cells));
        } else {
            self.records.remove(head);
        }
        Ok(())
    }

    /// Reads the element if it is a reference.
    fn reference(&mut self, element: &Element<'t>, target: Target<'_, 's>) -> Result<bool, Stop> {
        let named = element.attribute(Namespace::NONE, "ref").or_else(|| element.attribute(Namespace::NONE, "href"));
        let Some(name) = named else { return Ok(false) };
        let reference = self.records.reference(name.trimmed(self.parser.source))?;
        self.records.add(target.key, reference);
        self.parser.skip()?;
        Ok(true)
    }

    /// Reads an element that is itself a value: a reference, a wrapped value, an inner list, or an instance.
    fn member(&mut self, element: &Element<'t>, target: Target<'_, 's>) -> Result<(), Stop> {
        let name = element.name.local;
        if self.reference(element, target)? {
            // Any other name may be a writer's placeholder, for a complex instance or one that it could not find.
            let schema = self.schema;
            let meant = || {
                let is_unknown = schema.named(name).is_none();
                is_unknown.then(|| schema.entity_names().find(|entity| suggest::is_slip(name, entity)))?
            };
            if let Some(meant) = target.domain.and_then(|_| *self.meant_entities.entry(name).or_insert_with(meant)) {
                let message = format!("{} is no entity of the schema", quoted(name));
                let finding = Finding::new(Code::UnknownEntity, element.name.span, message);
                let (span, renamed) = (notation::XML.rewrite)(self.parser.source, element.name.local_span(), meant);
                let finding = finding.help(format!("did you mean {meant}?")).unsafe_patch(span, renamed);
                self.records.report(Some(target.holder), finding.aspect(name));
            }
            return Ok(());
        }
        let unwrapped = name.strip_suffix("-wrapper");
        match (self.schema.named(unwrapped.unwrap_or(name)), target.domain) {
            (Some(Named::Type(ty)), Some(Domain::Select(_))) => {
                self.typed(element, &self.schema[ty].name, Target { domain: Some(self.schema.domain_of(ty)), ..target })
            }
            (_, Some(Domain::Select(_))) if unwrapped.is_some() => {
                self.typed(element, unwrapped.unwrap_or(name), Target { domain: None, ..target })
            }
            (Some(Named::Type(_)), _) => self.value(element, target),
            _ if unwrapped.is_some() || name.starts_with("Seq-") => self.value(element, target),
            _ => {
                let nested = self.instance(element, Some(target.holder))?;
                self.records.add(target.key, nested.reference(element.start()));
                Ok(())
            }
        }
    }

    fn typed(&mut self, element: &Element<'t>, name: &str, target: Target<'_, 's>) -> Result<(), Stop> {
        let head = self.add(target, Cell::typed(element.start(), 0));
        let written = Text { text: name.to_owned().into(), span: element.span };
        self.records.add(target.key, Piece::scalar(written, Scalar::Enumeration));
        self.value(element, target)?;
        self.records.complete(head, |cells| Cell::typed(element.start(), cells));
        Ok(())
    }

    /// A simple value, or a list of them with spaces between.
    pub fn text_value(&mut self, text: Text<'t>, target: Target<'_, 's>) {
        let Some(members) = self.members_of(target) else {
            self.records.add(target.key, scalar(text, target.domain));
            return;
        };
        let head = self.add(target, Cell::list(text.start(), 0));
        let mut offset = 0;
        for word in text.text.split(is_space) {
            let member = match text.text {
                Cow::Borrowed(all) => {
                    let start = text.start() + offset;
                    Text { text: all[offset..offset + word.len()].into(), span: Span::new(start, start + word.len()) }
                }
                Cow::Owned(_) => Text { text: word.to_owned().into(), span: text.span },
            };
            offset += word.len() + 1;
            if !word.is_empty() {
                self.records.add(target.key, scalar(member, members.domain));
            }
        }
        self.records.complete(head, |cells| Cell::list(text.start(), cells));
    }
}

fn scalar(value: Text<'_>, domain: Option<Domain<'_>>) -> Piece {
    let text = &*value.text;
    let respelt = |scalar, text: &str| Piece::Decoded(value.start(), scalar, text.into());
    let is_word = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let scalar = match domain {
        Some(Domain::Plain(Type::String(_))) => Scalar::String,
        Some(Domain::Plain(Type::Real)) if numbers::is_real(text) => Scalar::Real,
        Some(Domain::Plain(Type::Boolean | Type::Logical)) => {
            match numbers::boolean(text).or((text == "unknown").then_some("U")) {
                Some(logical) => return respelt(Scalar::Enumeration, logical),
                None => Scalar::String,
            }
        }
        Some(Domain::Plain(Type::Binary(_))) if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            return respelt(Scalar::Binary, &format!("0{text}"));
        }
        Some(Domain::Enumeration(_)) if is_word => Scalar::Enumeration,
        _ if numbers::is_integer(text) => Scalar::Integer,
        _ if numbers::is_real(text) => Scalar::Real,
        _ => Scalar::String,
    };
    Piece::scalar(value, scalar)
}
