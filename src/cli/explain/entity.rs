//! Explains the entities of a schema.

use std::io::{self, Write};

use anstyle::Style;

use super::template::prose;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::check::engine::Engine;
use crate::report::format::Terminal;
use crate::step::schema::{EntityId, Schema};
use crate::template::definition::Model;
use crate::template::explain::EntityDoc;
use crate::template::plan::TemplateSet;

/// The given schemas, AP239, and then the domain models.
pub fn schemas(engine: &Engine) -> impl Iterator<Item = (Model, &Schema)> {
    let nested = [Model::Plcslib, Model::Ap239e3].into_iter().filter_map(|it| Some((it, it.domain()?.schema())));
    engine.schemas.all().map(|schema| (Model::Ap239, schema)).chain(nested)
}

/// In the first schema that has it, whatever its letter case.
pub fn find<'a>(engine: &'a Engine, name: &str) -> Result<Option<(EntityId, TemplateSet<'a>)>, Error> {
    let found = schemas(engine).find_map(|(model, schema)| Some((schema.entity(name)?, model, schema)));
    found
        .map(|(entity, model, schema)| {
            Ok((
                entity,
                if model.is_nested() {
                    engine.template_set(model)
                } else {
                    engine.templates.set_for(model, schema, &engine.rdl)
                }?,
            ))
        })
        .transpose()
}

pub fn write(doc: &EntityDoc<'_>, schema: &str, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    writeln!(out, "{bold}{}{bold:#} (an entity of {})", doc.name, visible(schema))?;
    if !doc.supertypes.is_empty() {
        writeln!(out, "{}", prose(&format!("A subtype of {}.", doc.supertypes.join(", ")), "  ", terminal))?;
    }
    if doc.is_abstract {
        writeln!(out, "  It is abstract: only its subtypes have instances.")?;
    }
    for (heading, rows) in [("Attributes", &doc.attributes), ("Rules", &doc.rules)] {
        if !rows.is_empty() {
            writeln!(out, "\n{bold}{heading}{bold:#}")?;
        }
        let column = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
        for (name, text) in rows {
            writeln!(out, "  {name:column$}  {}", prose(text, &" ".repeat(column + 4), terminal).trim_start())?;
        }
    }
    for (heading, names) in &doc.lists {
        writeln!(out, "\n{bold}{heading}{bold:#}\n{}", prose(&names.join(", "), "  ", terminal))?;
    }
    Ok(())
}
