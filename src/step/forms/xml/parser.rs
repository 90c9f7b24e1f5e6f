//! A pull parser over quick-xml that holds a text to well-formedness, resolves its names and keeps its spans.
//!
//! After an element is returned, [`Parser::next`] gives its content, and then `None` once.

use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::errors::{Error as XmlError, IllFormedError, SyntaxError};
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};
use smallvec::SmallVec;

use super::characters::{continues_name, first_forbidden, is_allowed, is_qualified_name, starts_name};
use super::doctype;
use super::entities::{Entities, TextSite, lone_ampersand, with_plain_line_ends};
use super::faults::{Faults, invalid};
use super::markup::{check_comment, check_instruction, opening_declaration};
use super::namespaces::{Namespace, Namespaces, objection};
use super::node::{Attribute, Element, Name, Node, Stop, Text, is_space};
use super::usual;
use crate::base::limits;
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Patch, quoted};

#[derive(Clone)]
pub struct Parser<'t> {
    pub source: &'t str,
    pub namespaces: Namespaces<'t>,
    reader: Reader<&'t [u8]>,
    /// Where the reader starts: after the XML declaration.
    reader_start: usize,
    /// How far the text has been read. The reader lags behind where the usual forms were read without it.
    at: usize,
    /// The reader has last read a tag, and so has not begun on what follows.
    is_after_tag: bool,
    entities: Entities<'t>,
    faults: Faults,
    /// The names of the open elements.
    open: Vec<Span>,
    /// The last start tag closed itself.
    is_empty: bool,
    /// The offset of the first character that no XML text may hold, or else of the end.
    first_forbidden: usize,
}

impl<'t> Parser<'t> {
    /// Reads as far as the root element.
    pub fn open(source: &'t str) -> Result<(Self, Element<'t>), Stop> {
        let mut faults = Faults::default();
        let reader_start = opening_declaration(source, &mut faults);
        let document = without_padding(source, &mut faults);
        let body = document.get(reader_start..).unwrap_or_default();
        // quick-xml would drop it in silence, and count all offsets from its end.
        if body.starts_with(BYTE_ORDER_MARK) {
            let span = Span::new(reader_start, reader_start + BYTE_ORDER_MARK.len_utf8());
            return Err(Stop::invalid(span, "a byte-order mark stands after the start of the file", "remove it"));
        }
        let mut reader = Reader::from_str(body);
        // End tags are matched here, where the start tag's place is known.
        (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) = (false, true);
        let mut parser = Self {
            source,
            namespaces: Namespaces::new(),
            reader,
            reader_start,
            at: reader_start,
            is_after_tag: false,
            faults,
            entities: Entities::new(source.len()),
            open: Vec::new(),
            is_empty: false,
            first_forbidden: first_forbidden(document).unwrap_or(document.len()),
        };
        let mut has_doctype = false;
        loop {
            match parser.event()? {
                (Event::Start(_), span) => return parser.element(span, false).map(|root| (parser, root)),
                (Event::Empty(_), span) => return parser.element(span, true).map(|root| (parser, root)),
                (Event::DocType(_), span) if has_doctype => {
                    return Err(Stop::invalid(
                        span,
                        "this is a second DOCTYPE",
                        "move its declarations into the first",
                    ));
                }
                (Event::DocType(_), span) => {
                    doctype::read(source, span, &mut parser.entities, &mut parser.faults)?;
                    has_doctype = true;
                }
                (Event::Eof, span) => return Err(cut_short(span, "before its first element")),
                (other, span) => parser.outside_root(&other, span)?,
            }
        }
    }

    /// Checks what follows the root element's end. Returns the faults of the whole text that reading went past.
    pub fn finish(&mut self) -> Result<Vec<Finding>, Stop> {
        loop {
            match self.event()? {
                (Event::Eof, _) => return Ok(std::mem::take(&mut self.faults).into_findings()),
                (other, span) => self.outside_root(&other, span)?,
            }
        }
    }

    fn outside_root(&mut self, event: &Event<'_>, span: Span) -> Result<(), Stop> {
        let text = Text { text: span.of(self.source).into(), span };
        if matches!(event, Event::Comment(_) | Event::PI(_) | Event::Decl(_)) {
            self.check_remark(event, span);
            return Ok(());
        }
        if text.is_blank() {
            return Ok(());
        }
        let help = "an XML file holds one root element; remove this, or give it a file of its own";
        Err(Stop::invalid(text.trimmed(self.source).span, "this stands outside the root element", help))
    }

    /// Checks a comment, a processing instruction, or a declaration that is out of place.
    fn check_remark(&mut self, event: &Event<'_>, span: Span) {
        match event {
            Event::Comment(_) => check_comment(self.source, span, &mut self.faults),
            _ => check_instruction(self.source, span, &mut self.faults),
        }
    }

    fn reader_position(&self) -> usize {
        self.reader_start + self.reader.buffer_position() as usize
    }

    #[inline]
    fn event(&mut self) -> Result<(Event<'t>, Span), Stop> {
        let (start, lag) = (self.at, self.at - self.reader_position());
        self.reader.stream().consume(lag);
        let event = self.reader.read_event().map_err(|cause| self.ill_formed(&cause, start))?;
        self.at = self.reader_position();
        self.is_after_tag = matches!(event, Event::Start(_) | Event::Empty(_) | Event::End(_));
        if self.at > self.first_forbidden {
            let span = self.character_at(self.first_forbidden);
            return Err(forbidden_character(self.source, span).into());
        }
        Ok((event, Span::new(start, self.at)))
    }

    fn ill_formed(&self, cause: &XmlError, start: usize) -> Stop {
        let span = self.character_at(start);
        match cause {
            XmlError::IllFormed(IllFormedError::UnclosedReference) => lone_ampersand(span),
            XmlError::Syntax(SyntaxError::UnclosedTag) => cut_short(span, "in this tag"),
            XmlError::Syntax(cause) => Stop::invalid(span, format!("the XML is ill-formed: {cause}"), REPAIR_MARKUP),
            cause => Stop::invalid(span, format!("the XML cannot be read: {cause}"), REPAIR_MARKUP),
        }
    }

    fn character_at(&self, offset: usize) -> Span {
        let start = self.source.floor_char_boundary(offset);
        Span::new(start, self.source.ceil_char_boundary(start + 1))
    }

    /// The next child of the open element. Text comes in one piece, whatever comments or references divide it.
    pub fn next(&mut self) -> Result<Option<Node<'t>>, Stop> {
        if std::mem::take(&mut self.is_empty) {
            self.close();
            return Ok(None);
        }
        let mut gathered: Option<Text<'t>> = None;
        loop {
            let ahead = self.source.as_bytes().get(self.at..);
            if gathered.is_some() && matches!(ahead, Some([b'<', second, ..]) if !b"!?".contains(second)) {
                return Ok(gathered.map(Node::Text));
            }
            let (event, span) = self.event()?;
            let written = span.of(self.source);
            let piece = match event {
                Event::Start(_) => return self.element(span, false).map(|element| Some(Node::Element(element))),
                Event::Empty(_) => return self.element(span, true).map(|element| Some(Node::Element(element))),
                Event::End(_) => return self.end_tag(span).map(|()| None),
                // The line ends between elements are not worth a copy.
                Event::Text(_) if written.bytes().all(|byte| is_space(byte.into())) => written.into(),
                Event::Text(_) => {
                    self.check_text(span);
                    with_plain_line_ends(written)
                }
                Event::CData(data) => with_plain_line_ends(&data).into_owned().into(),
                Event::GeneralRef(_) => {
                    let mut text = String::new();
                    self.entities.expand(written, span, TextSite::Content, &mut text)?;
                    text.into()
                }
                Event::Comment(_) | Event::PI(_) | Event::Decl(_) => {
                    self.check_remark(&event, span);
                    continue;
                }
                Event::DocType(_) => {
                    return Err(Stop::invalid(span, "a declaration stands inside an element", "move it to the start"));
                }
                Event::Eof => return Err(self.ends_too_soon()),
            };
            match &mut gathered {
                Some(text) => {
                    text.text.to_mut().push_str(&piece);
                    text.span.end = span.end;
                }
                None => gathered = Some(Text { text: piece, span }),
            }
        }
    }

    fn check_text(&mut self, span: Span) {
        let text = span.of(self.source).as_bytes();
        for last in memchr::memchr_iter(b'>', text).filter(|at| text[..*at].ends_with(b"]]")) {
            let end = span.start as usize + last + 1;
            let span = Span::new(end - "]]>".len(), end);
            let message = "text holds ']]>', which may only end a CDATA section";
            self.faults.add("CDATA end", || invalid(span, message, "write ]]&gt; for it").safe_patch(span, "]]&gt;"));
        }
    }

    /// As [`Self::next`], but blank text is passed over and other text is trimmed.
    #[inline(always)]
    pub fn next_significant(&mut self) -> Result<Option<Node<'t>>, Stop> {
        if std::mem::take(&mut self.is_empty) {
            self.close();
            return Ok(None);
        }
        match self.next_usual() {
            Some(node) => Ok(node),
            None => self.next_unusual(),
        }
    }

    /// Nothing, and nothing read, unless a tag or a text in one of the [`usual`] forms comes next.
    #[inline(always)]
    fn next_usual(&mut self) -> Option<Option<Node<'t>>> {
        let text = self.source.as_bytes().get(..self.first_forbidden).filter(|_| self.is_after_tag)?;
        let start = usual::space(text, self.at);
        match text.get(start..)? {
            [b'<', b'/', ..] => {
                self.at = usual::end_tag(text, start, self.innermost().0.as_bytes())?;
                self.close();
                Some(None)
            }
            [b'<', ..] => self.usual_element(text, start).map(|element| Some(Node::Element(element))),
            _ => {
                let end = usual::plain_text(text, start);
                let value = self.source.get(start..end).filter(|value| !value.ends_with(' '))?;
                text.get(end..)?.starts_with(b"</").then(|| self.at = end)?;
                Some(Some(Node::Text(Text { text: value.into(), span: Span::new(start, end) })))
            }
        }
    }

    #[inline(always)]
    fn usual_element(&mut self, text: &[u8], start: usize) -> Option<Element<'t>> {
        let name_at = |start: usize, namespace: Namespace| {
            let (end, has_prefix) = usual::name(text, start)?;
            let written = self.source.get(start..end).filter(|written| !written.starts_with("xmlns"))?;
            let (namespace, local) =
                if has_prefix { self.namespaces.resolve(written) } else { (Some(namespace), written) };
            Some(Name { local, namespace: namespace?, span: Span::new(start, end) })
        };
        let name = name_at(start + 1, self.namespaces.of_unprefixed())?;
        let (mut attributes, mut at) = (Vec::new(), name.span.end as usize);
        let (end, is_empty) = loop {
            let next = usual::space(text, at);
            match text.get(next..)? {
                [b'>', ..] => break (next + 1, false),
                [b'/', b'>', ..] => break (next + 2, true),
                _ if next == at => return None,
                _ => {}
            }
            let name = name_at(next, Namespace::NONE)?;
            let inside;
            (at, inside) = usual::value(text, name.span.end as usize)?;
            let span = Span::new(inside.start, inside.end);
            attributes.push(Attribute { name, value: Text { text: self.source.get(inside)?.into(), span } });
        };
        if self.open.len() >= limits::NESTING || repeated(&attributes).is_some() {
            return None;
        }
        self.open.push(name.span);
        (self.at, self.is_empty) = (end, is_empty);
        Some(Element { name, span: Span::new(start, end), attributes })
    }

    #[inline(never)]
    fn next_unusual(&mut self) -> Result<Option<Node<'t>>, Stop> {
        loop {
            match self.next()? {
                Some(Node::Text(text)) if text.is_blank() => {}
                Some(Node::Text(text)) => return Ok(Some(Node::Text(text.trimmed(self.source)))),
                other => return Ok(other),
            }
        }
    }

    /// Passes over the rest of the open element.
    pub fn skip(&mut self) -> Result<(), Stop> {
        let depth = self.open.len();
        while self.open.len() >= depth.max(1) {
            self.next()?;
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self) {
        self.namespaces.leave(self.open.len());
        self.open.pop();
    }

    fn innermost(&self) -> (&'t str, Span) {
        let span = self.open.last().copied().unwrap_or_default();
        (span.of(self.source), span)
    }

    fn end_tag(&mut self, tag: Span) -> Result<(), Stop> {
        let span = Span::new(tag.start as usize + 2, tag.end as usize - 1);
        let (found, (expected, opened)) = (span.of(self.source).trim_end_matches(is_space), self.innermost());
        if found != expected {
            let message = format!("the end tag {} does not match the open element {}", quoted(found), quoted(expected));
            let finding = Finding::new(Code::InvalidSyntax, span, message).related(opened, "the element opens here");
            let patch = suggest::is_slip(found, expected).then(|| Patch::guessed([(span, expected.to_owned())]));
            return Err(finding.help(format!("close it with </{expected}>")).patch(patch).into());
        }
        self.close();
        Ok(())
    }

    fn ends_too_soon(&self) -> Stop {
        let last = self.character_at(self.source.trim_end().len().saturating_sub(1));
        cut_short(last, &format!("inside the element {}", quoted(self.innermost().0)))
    }

    /// The span of a part of the source.
    fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr().saturating_sub(self.source.as_ptr().addr());
        Span::new(start, start + part.len())
    }

    fn element(&mut self, span: Span, is_empty: bool) -> Result<Element<'t>, Stop> {
        let tag = Span::new(span.start as usize + 1, span.end as usize - 1 - usize::from(is_empty)).of(self.source);
        let written = &tag[..tag.bytes().position(|byte| is_space(byte.into())).unwrap_or(tag.len())];
        if !is_qualified_name(written) {
            if written.starts_with(starts_name) {
                return Err(bad_name(written, self.span_of(written)));
            }
            let help = "write &lt; for the character itself, or mend the tag";
            return Err(Stop::invalid(
                self.character_at(span.start as usize),
                "this '<' starts no well-formed tag",
                help,
            ));
        }
        if self.open.len() >= limits::NESTING {
            return Err(limits::nested_too_deeply().into());
        }
        self.open.push(self.span_of(written));
        self.is_empty = is_empty;
        let mut attributes = Vec::new();
        if written.len() < tag.len() {
            self.read_attributes(tag, written.len(), &mut attributes)?;
        }
        let name = self.resolve(written)?;
        if name.namespace == Namespace::XMLNS {
            return Err(Stop::invalid(name.span, "an element cannot have the prefix 'xmlns'", "use another prefix"));
        }
        Ok(Element { name, span, attributes })
    }

    fn resolve(&self, written: &'t str) -> Result<Name<'t>, Stop> {
        let ((namespace, local), span) = (self.namespaces.resolve(written), self.span_of(written));
        let undeclared = || {
            let prefix = written.split(':').next().unwrap_or_default();
            let help = format!("declare it on the root element: xmlns:{prefix}=\"…\"");
            Stop::invalid(span, format!("the prefix {} is not declared", quoted(prefix)), help)
        };
        Ok(Name { local, namespace: namespace.ok_or_else(undeclared)?, span })
    }

    fn read_attributes(&mut self, tag: &'t str, from: usize, out: &mut Vec<Attribute<'t>>) -> Result<(), Stop> {
        let mut has_prefix = false;
        for attribute in Attributes::new(tag, from).with_checks(false) {
            let attribute = attribute.map_err(|cause| self.bad_attribute(tag, &cause))?;
            let (local, span) = (attribute.key.into_inner(), self.span_of(&attribute.value));
            let mut name = Name { local, namespace: Namespace::NONE, span: self.span_of(local) };
            let before = self.source.as_bytes().get((name.span.start as usize).wrapping_sub(1));
            if !is_qualified_name(local) {
                return Err(bad_name(local, name.span));
            }
            if !before.is_some_and(|byte| is_space((*byte).into())) {
                let message = format!("there is no space before the attribute {}", quoted(local));
                return Err(Stop::invalid(name.span, message, ATTRIBUTE_FORM));
            }
            let text: Cow<'t, str> = self.entities.attribute_value(span.of(self.source), span)?;
            if let Some(prefix) = local.strip_prefix("xmlns:").or((local == "xmlns").then_some("")) {
                match objection(prefix, &text) {
                    Some(message) => self.faults.add(message, || invalid(name.span, message, "remove this attribute")),
                    None => self.namespaces.bind(self.open.len(), prefix, &text),
                }
                name.namespace = Namespace::XMLNS;
            }
            has_prefix |= local.as_bytes().contains(&b':');
            out.push(Attribute { name, value: Text { text, span } });
        }
        // A prefix may be used before its declaration in the same tag.
        for attribute in out.iter_mut().filter(|attribute| has_prefix && attribute.name.local.contains(':')) {
            attribute.name = self.resolve(attribute.name.local)?;
        }
        match repeated(out) {
            Some(name) => Err(Stop::invalid(
                name.span,
                format!("the attribute {} is given twice", quoted(name.local)),
                "remove one",
            )),
            None => Ok(()),
        }
    }

    fn bad_attribute(&self, tag: &str, cause: &AttrError) -> Stop {
        let (AttrError::ExpectedEq(at)
        | AttrError::ExpectedValue(at)
        | AttrError::UnquotedValue(at)
        | AttrError::ExpectedQuote(at, _)
        | AttrError::Duplicated(at, _)) = *cause;
        let span = self.character_at(self.span_of(tag).start as usize + at);
        Stop::invalid(span, "the attributes of this tag cannot be read", ATTRIBUTE_FORM)
    }
}

const BYTE_ORDER_MARK: char = '\u{feff}';
const ATTRIBUTE_FORM: &str = "write each attribute as name=\"value\", in straight quotes, and end the tag with '>'";
const REPAIR_MARKUP: &str = "close what opens here; if the file is cut short, ask for it again";

fn cut_short(span: Span, place: &str) -> Stop {
    Stop::invalid(
        span,
        format!("the file is cut short: it ends {place}"),
        "if the transfer broke off, ask for the file again",
    )
}

fn bad_name(name: &str, span: Span) -> Stop {
    let fault = match name.chars().find(|c| !continues_name(*c) && *c != ':') {
        Some(c) => format!("it holds {} (U+{:04X})", quoted(&c.to_string()), u32::from(c)),
        None => "a name starts with a letter or '_', and has at most one prefix".to_owned(),
    };
    let help = "write name or prefix:name, in letters, digits, '_', '-' and '.', with a space before each attribute";
    Stop::invalid(span, format!("{} is no XML name: {fault}", quoted(name)), help)
}

fn forbidden_character(source: &str, span: Span) -> Finding {
    let c = span.of(source).chars().next().unwrap_or_default();
    let kind = if c.is_control() { "control character" } else { "character" };
    invalid(span, format!("XML does not allow the {kind} U+{:04X}", u32::from(c)), "remove it")
}

/// Cuts off, and reports, the NULs or the Ctrl-Z that some tools leave at the end of a file.
fn without_padding<'t>(source: &'t str, faults: &mut Faults) -> &'t str {
    let content = source.trim_end_matches(|c| is_space(c) || !is_allowed(c));
    let Some(found) = first_forbidden(&source[content.len()..]) else { return source };
    let padding = Span::new(content.len() + found, source.len());
    let first = Span::new(padding.start as usize, source.ceil_char_boundary(padding.start as usize + 1));
    let help = "remove it, and all that follows: only space and comments may stand after the root element";
    faults.add("padding", || forbidden_character(source, first).help(help).safe_patch(padding, ""));
    &source[..padding.start as usize]
}

#[inline]
fn repeated<'t>(attributes: &[Attribute<'t>]) -> Option<Name<'t>> {
    let key = |name: &Name<'t>| (name.local.len(), name.namespace, name.local);
    match attributes {
        [] | [_] => return None,
        [one, other] => return Some(other.name).filter(|other| key(other) == key(&one.name)),
        _ => {}
    }
    let mut names: SmallVec<[Name<'t>; 8]> = attributes.iter().map(|attribute| attribute.name).collect();
    names.sort_by_key(key);
    names.array_windows().find(|[one, next]| key(one) == key(next)).map(|[_, later]| *later)
}
