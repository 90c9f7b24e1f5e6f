//! A W3C SHACL validation report, in Turtle.

use std::convert::Infallible;
use std::io::{self, Write};

use sophia::api::prefix::Prefix;
use sophia::api::serializer::TripleSerializer;
use sophia::api::source::StreamError;
use sophia::api::term::{BnodeId, IriRef, SimpleTerm};
use sophia::iri::Iri;
use sophia::turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};

use super::context::Context;
use super::entry::{Entry, Item, RelativePaths};
use super::summary;
use crate::base::paths::percent_encoded;
use crate::base::visible::visible;
use crate::finding::Severity;
use crate::report::Report;

const SH: &str = "http://www.w3.org/ns/shacl#";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
/// Our own terms, and the stem of the names of codes, files and templates.
const PLCS: &str = "urn:plcs-validator:";

type Term = SimpleTerm<'static>;

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let count = Item::gaps(report).count() + report.finding_count();
    let head = [
        (iri(RDF, "type"), iri(SH, "ValidationReport")),
        // SHACL has data conform only where there is no result, whatever its severity.
        (iri(SH, "conforms"), typed(count == 0, "boolean")),
        (iri(PLCS, "verdict"), text(report.verdict().name())),
        (iri(PLCS, "summary"), text(&summary::sentence(report))),
    ];
    let passed_over = report.passed_over_paths.iter().map(|path| (iri(PLCS, "passedOver"), text(path)));
    let links = (0..count).map(|number| (iri(SH, "result"), node(number)));
    let paths = RelativePaths::new(report);
    let results = Item::all(report).enumerate().flat_map(|(number, item)| {
        item.with_entry(|entry| {
            about(node(number), properties(entry, paths.of(entry.path))).chain(related(entry, number, &paths))
        })
    });
    let triples = about(blank("report".to_owned()), head.into_iter().chain(passed_over).chain(links)).chain(results);

    let prefixes = [("sh", SH), ("xsd", XSD), ("plcs", PLCS)]
        .map(|(prefix, namespace)| (Prefix::new_unchecked(prefix.into()), Iri::new_unchecked(namespace.into())));
    // The pretty serializer would hold the whole graph; this one streams.
    let mut serializer =
        TurtleSerializer::new_with_config(out, TurtleConfig::new().with_own_prefix_map(prefixes.into()));
    match serializer.serialize_triples(triples.map(Ok::<_, Infallible>)) {
        Ok(_) => Ok(()),
        Err(StreamError::SinkError(cause)) => Err(cause),
    }
}

fn node(number: usize) -> Term {
    blank(format!("result{}", number + 1))
}

/// The other places of a result, each as a node of its own.
fn related(entry: &Entry<'_>, number: usize, paths: &RelativePaths<'_>) -> Vec<[Term; 3]> {
    let mut links = Vec::new();
    let mut places = Vec::new();
    for (index, note) in entry.diagnostic.into_iter().flat_map(|diagnostic| &diagnostic.related).enumerate() {
        let place = blank(format!("result{}place{}", number + 1, index + 1));
        links.push([node(number), iri(PLCS, "related"), place.clone()]);
        let properties = [
            (iri(PLCS, "message"), text(&note.message)),
            (iri(PLCS, "path"), text(paths.of(&note.location.path))),
            (iri(PLCS, "line"), typed(note.location.line, "integer")),
            (iri(PLCS, "column"), typed(note.location.column, "integer")),
        ];
        places.extend(about(place, properties));
    }
    links.extend(places);
    links
}

fn about(subject: Term, properties: impl IntoIterator<Item = (Term, Term)>) -> impl Iterator<Item = [Term; 3]> {
    properties.into_iter().map(move |(predicate, object)| [subject.clone(), predicate, object])
}

fn properties(entry: &Entry<'_>, path: &str) -> Vec<(Term, Term)> {
    let named = |kind: &str, name: &str| iri(PLCS, &format!("{kind}:{}", percent_encoded(name)));
    let instance = entry.diagnostic.and_then(|diagnostic| diagnostic.instance.as_deref());
    let fragment =
        instance.map(|name| format!("#{}", percent_encoded(name.trim_start_matches('#')))).unwrap_or_default();
    let severity = match entry.severity {
        Severity::Error => "Violation",
        Severity::Warning => "Warning",
    };
    let mut properties = vec![
        (iri(RDF, "type"), iri(SH, "ValidationResult")),
        (iri(SH, "focusNode"), iri(PLCS, &format!("file:{}{fragment}", percent_encoded(path)))),
        (iri(SH, "resultSeverity"), iri(SH, severity)),
        (iri(SH, "sourceConstraintComponent"), named("code", entry.code)),
        (iri(SH, "resultMessage"), text(&entry.message)),
        (iri(PLCS, "path"), text(path)),
    ];
    if let Some(at) = entry.location {
        properties.push((iri(PLCS, "line"), typed(at.line, "integer")));
        properties.push((iri(PLCS, "column"), typed(at.column, "integer")));
    }
    properties.extend(entry.help.iter().map(|help| (iri(PLCS, "help"), typed(help, "string"))));
    if let Some(diagnostic) = entry.diagnostic {
        properties.extend(diagnostic.template.iter().map(|name| (iri(SH, "sourceShape"), named("template", name))));
        properties.extend(diagnostic.parameter.iter().map(|name| (iri(SH, "resultPath"), named("parameter", name))));
        properties.extend(diagnostic.record.iter().map(|record| (iri(PLCS, "record"), text(record))));
    }
    properties
}

fn iri(namespace: &str, name: &str) -> Term {
    SimpleTerm::Iri(IriRef::new_unchecked(format!("{namespace}{name}").into()))
}

fn blank(label: String) -> Term {
    SimpleTerm::BlankNode(BnodeId::new_unchecked(label.into()))
}

fn text(value: &str) -> Term {
    typed(visible(value), "string")
}

fn typed(value: impl ToString, datatype: &str) -> Term {
    SimpleTerm::LiteralDatatype(value.to_string().into(), IriRef::new_unchecked(format!("{XSD}{datatype}").into()))
}
