//! Reads PLCSlib XML. The structure is checked as it streams by, and the data set comes bound to [`schema`].

mod entities;
mod faults;
mod model;
#[cfg(test)]
mod model_writer;
mod references;
mod simple;
mod walk;

pub use entities::schema;

use super::Reading;
use super::xml::{Element, Parser, Stop, notation};
use crate::dataset::Spelling;

const COMMON: &str = "http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common";
const PSM: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm";
const CONTAINER: &str = "PlcsDataContainer";

pub fn is_root(name: &str) -> bool {
    name == "Uos" || name == CONTAINER
}

pub fn namespace_of(root: &str) -> &'static str {
    if root == CONTAINER { PSM } else { COMMON }
}

/// The model does not say which elements are qualified, so each may be in either namespace, or in none.
pub fn is_namespace(uri: &str) -> bool {
    ["", COMMON, PSM].contains(&uri)
}

pub fn read<'t>(parser: Parser<'t>, root: &Element<'t>) -> Result<Reading<'t>, Stop> {
    let text = parser.source;
    let (mut dataset, mut findings) = walk::document(parser, root)?.finish(text, notation::PLCSLIB);
    for kind in &mut dataset.kinds {
        if let Spelling::Simple(name) = &kind.spelling {
            kind.layout = schema().entity(name).map(|entity| schema().layout(entity));
        }
    }
    findings.extend(references::check(&mut dataset));
    Ok(Reading { dataset, findings, schema_names: Vec::new() })
}
