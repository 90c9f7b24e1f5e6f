//! Reads PLCSlib XML. The structure is checked as it streams by, and the data set comes bound to [`schema`].

mod entities;
mod faults;
mod model;
#[cfg(test)]
mod model_writer;
mod new_instances;
mod references;
mod root;
mod simple;
mod walk;

pub use entities::schema;
pub use root::{is_namespace, is_root, namespace_of};

use super::Reading;
use super::xml::{Element, Parser, Stop, notation};
use crate::step::dataset::{Notation, Spelling};

const NOTATION: Notation = Notation { writer: Some(&new_instances::WRITER), ..notation::XML };

pub fn read<'t>(parser: Parser<'t>, root: &Element<'t>) -> Result<Reading<'t>, Stop> {
    let text = parser.source;
    let (mut dataset, mut findings) = walk::document(parser, root)?.finish(text, NOTATION);
    for kind in &mut dataset.kinds {
        if let Spelling::Simple(name) = &kind.spelling {
            kind.layout = schema().entity(name).map(|entity| schema().layout(entity));
        }
    }
    findings.extend(references::check(&mut dataset));
    Ok(Reading { dataset, findings: findings.into(), schema_names: Vec::new() })
}
