//! `plcs rdl show`.

use std::io::{self, Write};

use anstyle::Style;
use oxigraph::model::Literal;

use super::Console;
use super::classes::{find, mention};
use super::field::write_field;
use crate::api::Disk;
use crate::api::config::Config;
use crate::base::error::Error;
use crate::rdl::{ClassId, ReferenceData};
use crate::step::forms::domain;
use crate::step::schema::Schemas;
use crate::template::definition::{Catalog, Definition, Model};
use crate::template::ids::TemplateId;
use crate::template::plan::{Restrictions, TemplateSet, Templates};

pub fn run(text: &str, rdl: &ReferenceData, config: &Config, console: &Console) -> Result<(), Error> {
    let classes = find(rdl, text)?;
    let schemas = Schemas::load(config.setup.schema_texts(&config.files(&Disk)))?;
    let templates =
        Templates::new(Catalog::load(&config.setup.profiles()?, config.setup.rule_texts(&config.files(&Disk)))?);
    let models = [
        templates.set_for(Model::Ap239, schemas.ap239(), rdl)?,
        templates.set_for(Model::Plcslib, domain::plcslib().schema(), rdl)?,
    ];
    let bold = console.stdout.style(Style::new().bold());
    console.print(|out| {
        classes.iter().enumerate().try_for_each(|(place, &class)| {
            writeln!(out, "{}{bold}{}{bold:#}", if place == 0 { "" } else { "\n" }, mention(rdl, class, None))?;
            write_class(rdl, class, out)?;
            write_field(out, "accepted by", models.iter().flat_map(|templates| accepting(templates, class)))
        })
    })
}

fn write_class(rdl: &ReferenceData, class: ClassId, out: &mut dyn Write) -> io::Result<()> {
    let is_equivalent = |other: &ClassId| rdl.canonical(*other) == rdl.canonical(class);
    let mentioned = |other: ClassId| mention(rdl, other, Some(rdl.home(class)));
    let (equivalents, ancestors): (Vec<_>, Vec<_>) = rdl.ancestors(class).into_iter().partition(is_equivalent);
    let parents = rdl.parents(class).iter().copied().filter(|parent| !is_equivalent(parent)).map(mentioned);
    let missing = rdl.missing_parents(class).map(|parent| format!("{parent} (not loaded)"));
    let children = rdl.children(class).iter().copied().filter(|child| !is_equivalent(child)).map(mentioned);
    let incomplete = "this branch is incomplete, so a name that it lacks is only a warning";
    write_field(out, "name", Some(rdl.name(class)).filter(|name| *name != rdl.title(class)))?;
    write_field(out, "IRI", rdl.iris(class))?;
    write_field(out, "labels", rdl.labels(class).iter().map(with_language))?;
    write_field(out, "comments", rdl.comments(class).iter().map(with_language))?;
    write_field(out, "note", rdl.is_incomplete(class).then_some(incomplete))?;
    write_field(out, "same as", equivalents.into_iter().map(mentioned))?;
    write_field(out, "parents", parents.chain(missing))?;
    write_field(out, "ancestors", ancestors.into_iter().map(mentioned))?;
    write_field(out, "children", children)
}

/// Each template that has parameters which accept the class. Those that accept any class at all are left out.
fn accepting(templates: &TemplateSet<'_>, class: ClassId) -> Vec<String> {
    let admits = |restrictions: &Restrictions| !restrictions.is_empty() && restrictions.admit(class, templates.rdl);
    let line = |(template, definition): (TemplateId, &Definition)| {
        let parameters = definition.parameters.iter().zip(&templates.plan(template).ok()?.parameters);
        let names: Vec<&str> = parameters
            .filter(|(_, info)| admits(&info.restrictions))
            .map(|(parameter, _)| parameter.property())
            .collect();
        (!names.is_empty()).then(|| format!("{}: {}", definition.name.text, names.join(", ")))
    };
    let mut lines: Vec<String> = templates.definitions().filter_map(line).collect();
    lines.sort();
    lines
}

fn with_language(text: &Literal) -> String {
    let on_one_line = text.value().split_whitespace().collect::<Vec<_>>().join(" ");
    text.language().into_iter().fold(on_one_line, |text, language| format!("{text} [{language}]"))
}
