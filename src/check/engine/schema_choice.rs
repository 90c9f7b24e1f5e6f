//! Chooses the schema that a data set is checked against.

use rayon::prelude::*;

use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Findings, Severity, all_of, quoted};
use crate::step::dataset::{Dataset, Id, Kind, Spelling, Value};
use crate::step::schema::{Schema, Schemas};

/// The start of the URN of every PLCS library.
const PLCS_LIBRARY: &str = "urn:plcs:rdl";
/// With fewer unknown instances than this, each can have a finding of its own.
const FEW_UNKNOWN: usize = 10;

/// `names` are those in the file's header. Returns nothing, with a finding, where only the syntax can be checked.
pub fn choose<'s>(
    schemas: &'s Schemas,
    dataset: &Dataset<'_>,
    names: &[(String, Span)],
    findings: &mut Findings,
) -> Option<&'s Schema> {
    let known = names.iter().find_map(|(name, _)| schemas.find(name));
    let unknown = names.first().filter(|_| known.is_none());
    let schema = known.unwrap_or_else(|| schemas.ap239());
    let Some((name, span)) = unknown else {
        if !schema.is_ap239() || !is_foreign(dataset, schema) {
            return Some(schema);
        }
        let span = names.first().map_or_else(|| dataset.head(Id(0)), |(_, span)| *span);
        let message = "almost none of the file's entities is AP239's, so only the syntax was checked";
        let help = "name the file's own schema in its header, and give that with --schema FILE";
        findings.push(Finding::new(Code::UnknownSchema, span, message).help(help));
        return None;
    };
    let is_library = |value: Value<'_>| value.scalar_text().is_some_and(|text| text.starts_with(PLCS_LIBRARY));
    let names_library = dataset.runs().any(|mut run| run.any(|id| dataset.values(id).any(is_library)));
    let is_plcs = names_library && !is_foreign(dataset, schema);
    let (outcome, severity) = if is_plcs {
        ("the file was checked as AP239", Severity::Warning)
    } else {
        ("only the syntax was checked", Severity::Error)
    };
    let message = format!("the schema {} is not known, so {outcome}", quoted(name));
    findings.push(Finding::new(Code::UnknownSchema, *span, message).severity(severity).help(help(schemas, name)));
    is_plcs.then_some(schema)
}

fn help(schemas: &Schemas, name: &str) -> String {
    let given: Vec<&str> = schemas.given_names().collect();
    if given.is_empty() {
        return "give its EXPRESS long form with --schema FILE".to_owned();
    }
    let named = if quoted(name).len() == name.len() + 2 && !name.contains(' ') { name } else { "NAME" };
    format!(
        "--schema gave {}; if this is a variant of one, write --schema {named}=FILE, or else give its own long form",
        all_of(given)
    )
}

/// Whether a data set is written in another schema than this. Other schemas of STEP share some names with AP239, such
/// as that of a point, which may be most of a file. So the names count as well as the instances.
fn is_foreign(dataset: &Dataset<'_>, schema: &Schema) -> bool {
    let names = |kind: &'_ Kind| match &kind.spelling {
        Spelling::Simple(name) => vec![name.clone()],
        Spelling::Complex(parts) => parts.iter().map(|(name, _)| name.clone()).collect(),
    };
    let is_known =
        |name: &str| schema.entity(name).is_some() || schema.entity_names().any(|it| suggest::is_slip(name, it));
    let unknown = dataset.kinds_where(|kind| !kind.is_broken && !names(kind).iter().all(|name| is_known(name)));
    if unknown.is_empty() {
        return false;
    }
    let instances = dataset.ids().filter(|id| unknown.contains(dataset.kind_id(*id).index())).count();
    let kinds = unknown.iter().count();
    instances >= FEW_UNKNOWN && instances * 4 > dataset.len() * 3
        || kinds >= FEW_UNKNOWN && kinds * 3 > dataset.kinds.len() * 2
}
