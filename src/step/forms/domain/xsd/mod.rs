//! Reads the XML schema of a domain model, and gives its facts in the form that the bundled models have.

mod constraints;
mod facts;
mod simple_types;
mod tree;

use std::sync::{Mutex, PoisonError};

#[cfg(test)]
pub use facts::{declaration, facts};
pub use tree::{Node, XSD};

use self::tree::Refusal;
use super::Model;
use crate::base::error::Error;
use crate::source::Source;

/// The namespace of an XSD, and those that it imports. Nothing if it cannot be read.
pub fn namespaces(text: &str) -> Option<(String, Vec<String>)> {
    let schema = Node::parse(text, 0).ok()?;
    let imported = imports(&schema).filter_map(|import| import.get("namespace")).map(str::to_owned).collect();
    Some((schema.get("targetNamespace")?.to_owned(), imported))
}

fn imports(schema: &Node) -> impl Iterator<Item = &Node> {
    schema.children.iter().filter(|node| node.tag == "import")
}

/// A model for each of the schemas that no earlier one imports.
pub fn load(sources: &[&Source]) -> Result<Vec<&'static Model>, Error> {
    let place = |refusal: Refusal| Error::of_text(refusal.1, &sources[refusal.0].path, &sources[refusal.0].text);
    let parsed = sources.iter().enumerate().map(|(file, source)| Node::parse(&source.text, file));
    let schemas: Vec<Node> = parsed.collect::<Result<_, _>>().map_err(place)?;
    let (mut models, mut used) = (Vec::new(), Vec::new());
    for (schema, source) in schemas.iter().zip(sources) {
        if !used.contains(&schema.file) {
            let files = with_imports(schema, &schemas).map_err(place)?;
            used.extend(files.iter().map(|file| file.file));
            models.push(model(source.path.rsplit('/').next().unwrap_or_default(), &files).map_err(place)?);
        }
    }
    Ok(models)
}

fn with_imports<'a>(schema: &'a Node, all: &'a [Node]) -> Result<Vec<&'a Node>, Refusal> {
    let (mut files, mut next) = (vec![schema], 0);
    while let Some(file) = files.get(next).copied() {
        for import in imports(file) {
            let namespace = import.require("namespace")?;
            let is_it = |file: &&Node| file.get("targetNamespace") == Some(namespace);
            if !files.iter().any(is_it) {
                let missing = || import.refusal(format!("no XSD beside this one has the namespace `{namespace}`"));
                files.push(all.iter().find(is_it).ok_or_else(missing)?);
            }
        }
        next += 1;
    }
    Ok(files)
}

/// Data sets borrow a model's names for good, so each is kept once, however often an editor loads its set-up.
fn model(title: &str, files: &[&Node]) -> Result<&'static Model, Refusal> {
    static KEPT: Mutex<Vec<(&str, &Model)>> = Mutex::new(Vec::new());
    let facts = facts::facts(title, files)?;
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, model)) = kept.iter().find(|(text, _)| *text == facts) {
        return Ok(model);
    }
    let facts: &'static str = facts.leak();
    let model = Model::parse(facts).ok_or_else(|| files[0].unread("types of a size or a form"))?;
    if model.roots.is_empty() {
        return Err(files[0].refusal("this XSD declares no root element, such as `Uos`"));
    }
    model.try_schema().map_err(|cause| files[0].refusal(format!("the names of this XSD clash: {}", cause.message)))?;
    let model = Box::leak(Box::new(model));
    kept.push((facts, model));
    Ok(model)
}
