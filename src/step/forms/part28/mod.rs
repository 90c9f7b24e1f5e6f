//! Reads ISO 10303-28 XML in its default binding, into the data set that Part 21 would give.

mod instances;
mod new_instances;
#[cfg(test)]
mod tests;
mod values;
mod write;

pub use write::write;

use super::Reading;
use super::xml::{Element, Namespace, Node, Parser, Stop, notation};
use crate::base::text::Span;
use crate::step::dataset::Notation;
use crate::step::schema::{Schema, Schemas};
use instances::Reader;

const NOTATION: Notation = Notation {
    instance_name: |text, start| notation::attribute(text, start, "id"),
    writer: Some(&new_instances::WRITER),
    ..notation::XML
};

const DOCUMENT: &str = "iso_10303_28";
const UNIT: &str = "uos";
/// A file that names no schema is judged by this many of its first elements.
const SAMPLE: usize = 200;

pub fn is_root(name: &str) -> bool {
    name == DOCUMENT || name == UNIT
}

pub fn read<'t>(mut parser: Parser<'t>, root: &Element<'t>, schemas: &Schemas) -> Result<Reading<'t>, Stop> {
    let text = parser.source;
    let inner = if root.name.local == UNIT { None } else { Some(first_unit(&mut parser, root)?) };
    let unit = inner.as_ref().unwrap_or(root);
    let schema_name = schema_name(&parser, unit, schemas);
    let mut reader = Reader::new(parser, schemas.find(&schema_name.0).unwrap_or_else(|| schemas.ap239()));
    reader.unit()?;
    while inner.is_some() && next_unit(&mut reader.parser)?.is_some() {
        reader.unit()?;
    }
    for fault in reader.parser.finish()? {
        reader.records.report(None, fault);
    }
    let (dataset, findings) = reader.records.finish(text, NOTATION);
    Ok(Reading { dataset, findings: findings.into(), schema_names: vec![schema_name] })
}

fn first_unit<'t>(parser: &mut Parser<'t>, root: &Element<'t>) -> Result<Element<'t>, Stop> {
    let help = "the instances belong in a uos element, inside iso_10303_28";
    next_unit(parser)?
        .ok_or_else(|| Stop::invalid(root.name.span, "the file holds no uos element, and so no data", help))
}

/// Passes over the header, and whatever else describes the data.
fn next_unit<'t>(parser: &mut Parser<'t>) -> Result<Option<Element<'t>>, Stop> {
    while let Some(node) = parser.next_significant()? {
        let Node::Element(element) = node else { continue };
        if element.name.local == UNIT {
            return Ok(Some(element));
        }
        if element.attribute(Namespace::NONE, "id").is_some() && element.name.local.starts_with(char::is_uppercase) {
            return Err(Stop::invalid(
                element.name.span,
                "this instance stands outside the uos element",
                "move it inside",
            ));
        }
        parser.skip()?;
    }
    Ok(None)
}

/// The `schema` attribute, else a known name in the namespace, else the known schema that has the file's entities.
fn schema_name(parser: &Parser<'_>, unit: &Element<'_>, schemas: &Schemas) -> (String, Span) {
    if let Some(named) = unit.attribute(Namespace::NONE, "schema").filter(|named| !named.is_blank()) {
        return (named.text.trim().to_owned(), named.span);
    }
    let namespace = parser.namespaces.uri(unit.name.namespace);
    let named = namespace.rsplit(['/', ':', '#']).find_map(|part| schemas.find(part));
    let found = named.or_else(|| likeliest_schema(parser.source.get(unit.span.end as usize..)?, schemas));
    let name = found.map_or(if namespace.is_empty() { UNIT } else { namespace }, Schema::name);
    (name.to_owned(), unit.name.span)
}

fn likeliest_schema<'s>(content: &str, schemas: &'s Schemas) -> Option<&'s Schema> {
    let is_instance = |tag: &&str| tag.split('>').next().is_some_and(|tag| tag.contains("id="));
    let name_in = |tag| str::split(tag, char::is_whitespace).next()?.rsplit(':').next();
    let names: Vec<&str> = content.split('<').filter(is_instance).filter_map(name_in).take(SAMPLE).collect();
    let known_to = |schema: &Schema| names.iter().filter(|name| schema.entity(name).is_some()).count();
    // One slip in a file of one instance is still a slip.
    schemas.all().max_by_key(|schema| known_to(schema)).filter(|best| known_to(best) * 2 + 1 >= names.len())
}
