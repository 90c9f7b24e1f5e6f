//! Reads the XML of STEP's domain models: PLCSlib, AP239 edition 3, and any other whose XSD is given. The structure is
//! checked as it streams by, and the data set comes bound to the model's schema.

mod entities;
mod faults;
#[cfg(test)]
mod iso_writer;
mod keys;
pub mod model;
#[cfg(test)]
mod model_writer;
mod new_instances;
mod references;
mod simple;
mod walk;
pub mod xsd;

use std::sync::LazyLock;

pub use model::Model;

use super::Reading;
use super::xml::{Element, Parser, Stop, notation};
use crate::step::dataset::{InstanceWriter, Notation, Spelling};

/// A file is told by this, so that the model is parsed only for a file of it.
pub const AP239E3_NAMESPACE: &str = "https://standards.iso.org/iso/ts/10303/-4439/ed-2/tech/xml-schema/domain_model";

pub fn plcslib() -> &'static Model {
    static MODEL: LazyLock<Model> =
        LazyLock::new(|| bundled(include_str!("../../../../rules/plcslib/model.txt"), &new_instances::PLCSLIB));
    &MODEL
}

pub fn ap239e3() -> &'static Model {
    static MODEL: LazyLock<Model> = LazyLock::new(|| {
        let mut model = bundled(include_str!("../../../../rules/ap239e3/model.txt"), &new_instances::AP239E3);
        model.usual_roles = include_str!("../../../../rules/ap239e3/usual_roles.txt");
        model
    });
    &MODEL
}

fn bundled(facts: &'static str, writer: &'static InstanceWriter) -> Model {
    let mut model = Model::parse(facts).expect("a bundled model is sound");
    model.writer = Some(writer);
    model
}

/// `index` is that of the root among the model's.
pub fn read<'t>(
    model: &'static Model,
    parser: Parser<'t>,
    root: &Element<'t>,
    index: usize,
) -> Result<Reading<'t>, Stop> {
    let (text, schema) = (parser.source, model.schema());
    let again = (!model.constraints.is_empty()).then(|| parser.clone());
    let notation = Notation { writer: model.writer, ..notation::XML };
    let (mut dataset, mut findings) =
        walk::document(model, parser, root, &model.types[model.roots[index].ty])?.finish(text, notation);
    for kind in &mut dataset.kinds {
        if let Spelling::Simple(name) = &kind.spelling {
            kind.layout = schema.entity(name).map(|entity| schema.layout(entity));
        }
    }
    findings.extend(references::check(model, &mut dataset));
    // An element with a fault may be missing from a key, and each reference to it would then be a further finding.
    if let Some(parser) = again.filter(|_| !findings.iter().any(|finding| finding.is_error())) {
        findings.extend(keys::check(&model.constraints, index, parser)?);
    }
    Ok(Reading { dataset, findings: findings.into(), schema_names: Vec::new() })
}
