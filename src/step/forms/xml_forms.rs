//! Tells the forms of XML apart by their root, and gives each to its reader.

use super::xml::{Parser, Records, Stop, encoding, notation, unread, web_page};
use super::{Form, Reading, domain, part28};
use crate::base::error::Error;
use crate::finding::quoted;
use crate::source::Source;
use crate::step::schema::Schemas;

const EXPECTED: &str = "an XML data set is PLCSlib, whose root is Uos or PlcsDataContainer, or ISO 10303-28, whose \
                        root is iso_10303_28 or uos";

/// XML that cannot be read to its end, or is of another kind, gives one finding and an empty data set.
pub fn read<'t>(
    source: &'t Source,
    schemas: &Schemas,
    models: &[&'static domain::Model],
) -> Result<(Form, Reading<'t>), Error> {
    let mut form = Form::PlcslibXml;
    match read_root(&source.text, schemas, models, &mut form) {
        Ok(mut reading) => {
            reading.findings.extend(encoding::finding(source));
            Ok((form, reading))
        }
        Err(Stop::Invalid(finding)) => {
            let (dataset, _) = Records::default().finish(&source.text, notation::XML);
            Ok((form, Reading { dataset, findings: vec![*finding].into(), schema_names: Vec::new() }))
        }
        Err(Stop::Limit(error)) => Err(error),
    }
}

fn read_root<'t>(
    text: &'t str,
    schemas: &Schemas,
    models: &[&'static domain::Model],
    form: &mut Form,
) -> Result<Reading<'t>, Stop> {
    if let Some(span) = web_page(text) {
        let help = format!("if this is a download, the server sent a login or error page in its place; {EXPECTED}");
        return Err(Stop::invalid(span, "this is a web page (HTML), not an exchange file", help));
    }
    let (parser, root) = Parser::open(text)?;
    let namespace = parser.namespaces.uri(root.name.namespace);
    // Models share the namespace of their root, so the file must name that of the model's own types too.
    for model in models.iter().rev().filter(|model| text.contains(model.namespace())) {
        if let Some(index) = model.root(namespace, root.name.local) {
            *form = Form::DomainXml;
            return domain::read(model, parser, &root, index);
        }
    }
    if namespace == domain::AP239E3_NAMESPACE
        && let Some(index) = domain::ap239e3().root(namespace, root.name.local)
    {
        *form = Form::Ap239e3Xml;
        return domain::read(domain::ap239e3(), parser, &root, index);
    }
    unread::refuse(&parser, &root)?;
    if part28::is_root(root.name.local) {
        *form = Form::Part28;
        part28::read(parser, &root, schemas)
    } else if let Some(index) = domain::plcslib().root(namespace, root.name.local) {
        domain::read(domain::plcslib(), parser, &root, index)
    } else {
        let within = if namespace.is_empty() { String::new() } else { format!(" in the namespace '{namespace}'") };
        let message =
            format!("this XML is not PLCSlib or Part 28 data: its root is {}{within}", quoted(root.name.local));
        let help = match root.name.local {
            "RDF" => "to load a reference data library, name it with --rdl".to_owned(),
            name => match domain::plcslib().roots.iter().find(|root| root.name == name) {
                Some(root) => format!("PLCSlib's {name} is in the namespace {}", root.namespace),
                None => EXPECTED.to_owned(),
            },
        };
        Err(Stop::invalid(root.name.span, message, help))
    }
}
