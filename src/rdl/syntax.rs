//! Tells a library's syntax from its content, and reads its statements.

use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSyntaxError};
use oxigraph::model::Triple;

use super::refusal::not_read;
use super::slips::Statements;
use super::{iso12006, rdf_xml};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Span, TextError};
use crate::finding::quoted;
use crate::source::Source;
use crate::step::forms::xml::{self, with_plain_line_ends};

/// For the bundled Turtle, whose IRIs a test has checked.
pub fn read_trusted(text: &str) -> Result<Vec<Triple>, Error> {
    let quads = RdfParser::from_format(RdfFormat::Turtle).lenient().for_slice(text);
    quads.map(|quad| quad.map(Triple::from).map_err(|cause| Error::new(cause.to_string()))).collect()
}

pub fn read(source: &Source, base: &str) -> Result<Statements, Error> {
    let text = source.text.trim_start();
    let is_remark = |line: &&str| line.is_empty() || line.starts_with('#');
    let first_line = text.split(['\n', '\r']).map(str::trim).find(|line| !is_remark(line)).unwrap_or_default();
    let opens_with = |words: &[&str]| words.iter().any(|word| first_line.starts_with(word));
    match () {
        () if xml::web_page(text).is_some() => Err(not_read("a web page (HTML)")),
        () if is_xml(text) => rdf_xml::read(source, base),
        () if opens_with(&["ISO-10303-21", "/*"]) => iso12006::read(source).map(Statements::from),
        () if opens_with(&["Prefix(", "Ontology("]) => Err(not_read("in the OWL functional syntax")),
        () if opens_with(&["Prefix:", "Ontology:"]) => Err(not_read("in the OWL Manchester syntax")),
        () if opens_with(&["format-version:"]) => Err(not_read("in the OBO format")),
        () if is_json(text) => read_json_ld(source, base),
        // N-Triples is a part of Turtle.
        () => read_turtle(source, base),
    }
}

/// Turtle may open with `<` too, but an IRI holds no space, and a root element needs one to declare its namespace.
fn is_xml(text: &str) -> bool {
    let tag = text.strip_prefix('<').and_then(|rest| rest.split('>').next());
    tag.is_some_and(|tag| tag.starts_with(['?', '!']) || tag.contains("xmlns") && tag.contains(xml::is_space))
}

/// Turtle may open with `[` too.
fn is_json(text: &str) -> bool {
    text.strip_prefix('[').map_or(text, str::trim_start).starts_with('{')
}

fn check_json_nesting(text: &str) -> Result<(), Error> {
    let (mut depth, mut is_in_string, mut bytes) = (0usize, false, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => is_in_string = !is_in_string,
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(limits::nested_too_deeply());
        }
    }
    Ok(())
}

/// A strict parser of JSON-LD would drop a statement with a slip in silence.
fn read_json_ld(source: &Source, base: &str) -> Result<Statements, Error> {
    check_json_nesting(&source.text)?;
    let parser = parser(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() }, base)?;
    read_leniently(parser, "JSON-LD", &source.path, &with_plain_line_ends(&source.text))
}

/// A lenient parser also lets an unclosed string or IRI swallow what follows it. So it is used only where the strict
/// one has met a faulty IRI or language tag, and nothing that runs over the end of a line.
fn read_turtle(source: &Source, base: &str) -> Result<Statements, Error> {
    const NAME: &str = "Turtle or N-Triples";
    let parser = parser(RdfFormat::Turtle, base)?;
    let strictly = |text: &str| parser.clone().for_slice(text).map(|quad| quad.map(Triple::from)).collect::<Vec<_>>();
    // A text that spans lines must not make the fingerprint depend on the line ends that the file was saved with.
    let mut text = with_plain_line_ends(&source.text).into_owned();
    let (mut read, mut slips) = (strictly(&text), Vec::new());
    if read.iter().any(Result::is_err) {
        slips = mend_underscores(&mut text);
        read = strictly(&text);
    }
    let faults = || read.iter().filter_map(|triple| triple.as_ref().err());
    let Some(first) = faults().next() else {
        return Ok(Statements { triples: read.into_iter().flatten().collect(), slips });
    };
    let refuse = |fault| unreadable(fault, NAME, &source.path, &text);
    let runs_on = |fault: &&RdfSyntaxError| {
        let Some(at) = fault.location() else { return true };
        let written = text.get(at.start.offset as usize..at.end.offset as usize).unwrap_or_default();
        written.contains('\n') || written.matches('<').count() > 1
    };
    if let Some(fault) = faults().find(runs_on) {
        return Err(refuse(fault));
    }
    let mut statements = read_leniently(parser.clone(), NAME, &source.path, &text)?;
    if statements.slips.is_empty() {
        return Err(refuse(first));
    }
    statements.slips.append(&mut slips);
    Ok(statements)
}

/// `@en_GB` is no token of Turtle at all, so it is mended in the text, which keeps its length.
fn mend_underscores(text: &mut String) -> Vec<TextError> {
    let is_in_tag = |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '-');
    let starts = text.match_indices('@').filter(|(at, _)| text[..*at].ends_with(['"', '\''])).map(|(at, _)| at + 1);
    let tags = starts.map(|start| Span::new(start, text.len() - text[start..].trim_start_matches(is_in_tag).len()));
    let faulty: Vec<Span> = tags.filter(|tag| tag.of(text).contains('_')).collect();
    let mend = |tag: Span| {
        let proper = tag.of(text).replace('_', "-");
        let slip = format!("{} is no language tag, and is read as {}", quoted(tag.of(text)), quoted(&proper));
        text.replace_range(tag.range(), &proper);
        TextError::at(tag, slip)
    };
    faulty.into_iter().map(mend).collect()
}

fn parser(format: RdfFormat, base: &str) -> Result<RdfParser, Error> {
    RdfParser::from_format(format).with_base_iri(base).map_err(|cause| Error::new(cause.to_string()))
}

fn read_leniently(parser: RdfParser, name: &str, path: &str, text: &str) -> Result<Statements, Error> {
    /// The parser does not say where a term is, and a search for each of very many would take quadratic time.
    const MOST_PLACED: usize = 100;
    let mut statements = Statements::default();
    for quad in parser.lenient().for_slice(text) {
        let quad = quad.map_err(|cause| unreadable(&cause, name, path, text))?;
        let is_placed = statements.slips.len() < MOST_PLACED;
        let place = |term: &str| if is_placed { find(term, text) } else { Span::at(text.len()) };
        statements.add(quad.into(), place).map_err(|cause| Error::of_text(cause, path, text))?;
    }
    Ok(statements)
}

/// The first place of a term, which the text may have relative to a base, or in another letter case.
fn find(term: &str, text: &str) -> Span {
    let tail = term.rsplit(['#', '/']).next().unwrap_or(term);
    let at = |part: &str, text: &str| text.find(part).map(|start| Span::new(start, start + part.len()));
    at(term, text).or_else(|| at(term, &text.to_ascii_lowercase())).or_else(|| at(tail, text)).unwrap_or_default()
}

fn unreadable(cause: &RdfSyntaxError, name: &str, path: &str, text: &str) -> Error {
    let reason = cause.to_string();
    let reason = reason.strip_prefix("Parser error").and_then(|rest| rest.split_once(": ")).map_or(&*reason, |it| it.1);
    let mut error = Error::new(format!("the library cannot be read as {name}: {reason}"));
    if reason.contains("remote context") || reason.contains("LoadDocumentCallback") {
        error = Error::new("the library's @context is another document, and those are never fetched")
            .with_help("write the context into the file");
    }
    match cause.location() {
        Some(at) => error.at(path, text, Span::new(at.start.offset as usize, at.end.offset as usize)),
        None => error,
    }
}
