//! Explains templates.

use std::cmp::Reverse;
use std::io::{self, Write};

use anstyle::Style;

use crate::base::visible::visible;
use crate::report::format::{Terminal, wrap};
use crate::template::definition::{Catalog, Definition, Model, TemplateKind};
use crate::template::explain::TemplateDoc;

const PROSE_WIDTH: usize = 100;

/// The heading of the templates that name no topic.
const NO_TOPIC: &str = "Further templates";

/// By topic. Business records come first, within a topic and among the topics.
fn groups(catalog: &Catalog) -> Vec<(&str, Vec<&Definition>)> {
    let mut definitions: Vec<&Definition> = catalog.definitions.iter().collect();
    definitions.sort_by_key(|it| (it.model != Model::Ap239, Reverse(it.kind), it.is_provisional));
    let mut groups: Vec<(&str, Vec<&Definition>)> = Vec::new();
    for definition in definitions {
        let topic = definition.topic.as_deref().unwrap_or(NO_TOPIC);
        match groups.iter_mut().find(|(known, _)| *known == topic) {
            Some((_, members)) => members.push(definition),
            None => groups.push((topic, vec![definition])),
        }
    }
    groups
}

fn kind_name(definition: &Definition) -> &'static str {
    match definition.kind {
        TemplateKind::Record => "record",
        TemplateKind::Supporting => "supporting",
        TemplateKind::Base => "part",
    }
}

fn first_sentence(definition: &Definition) -> &str {
    definition.about.as_deref().and_then(|about| about.split_inclusive(". ").next()).unwrap_or_default().trim_end()
}

/// A call is broken only between its arguments.
fn wrapped_call(call: &str, width: usize) -> String {
    let mut lines = vec![String::new()];
    for piece in call.split_inclusive("', ") {
        if lines.last().is_some_and(|line| !line.is_empty() && line.len() + piece.len() > width) {
            lines.push("    ".to_owned());
        }
        lines.last_mut().into_iter().for_each(|line| line.push_str(piece));
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn width(terminal: Terminal) -> usize {
    terminal.width.unwrap_or(PROSE_WIDTH).clamp(40, PROSE_WIDTH)
}

/// Wrapped at spaces only, so that names stay whole.
pub fn prose(text: &str, indent: &str, terminal: Terminal) -> String {
    let options = wrap::options(width(terminal)).initial_indent(indent).subsequent_indent(indent);
    textwrap::fill(&visible(text), options)
}

pub fn write(doc: &TemplateDoc<'_>, origin: &str, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let definition = doc.definition;
    let bold = terminal.style(Style::new().bold());
    let prose = |text: &str, indent: &str| prose(text, indent, terminal);
    writeln!(out, "{bold}{}{bold:#} ({})", definition.name.text, visible(origin))?;
    definition.about.iter().try_for_each(|about| writeln!(out, "{}", prose(about, "  ")))?;
    writeln!(out, "\n{bold}Parameters{bold:#}")?;
    let column = doc.parameters.iter().map(|parameter| parameter.name.len()).max().unwrap_or_default();
    for parameter in &doc.parameters {
        writeln!(
            out,
            "  {bold}{:column$}{bold:#}  {}; {}",
            parameter.name,
            visible(&parameter.kind),
            visible(&parameter.presence)
        )?;
        if !parameter.about.is_empty() {
            writeln!(out, "{}", prose(&parameter.about, &" ".repeat(column + 4)))?;
        }
    }
    for (heading, sentences) in &doc.sections {
        writeln!(out, "\n{bold}{heading}{bold:#}")?;
        sentences.iter().try_for_each(|sentence| writeln!(out, "{}", prose(sentence, "  ")))?;
    }
    writeln!(out, "\n{bold}Instances{bold:#}")?;
    doc.shape.iter().try_for_each(|line| writeln!(out, "  {}", visible(line)))?;
    if !doc.example.is_empty() {
        writeln!(out, "\n{bold}Example{bold:#}")?;
    }
    doc.example
        .iter()
        .try_for_each(|call| writeln!(out, "{}", textwrap::indent(&wrapped_call(call, width(terminal) - 2), "  ")))
}

pub fn write_list(catalog: &Catalog, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    for (title, members) in groups(catalog) {
        writeln!(out, "\n{bold}{}{bold:#}", visible(title))?;
        for definition in members {
            writeln!(out, "  {} ({})", definition.name.text, kind_name(definition))?;
            writeln!(out, "{}", prose(first_sentence(definition), "      ", terminal))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::engine::{Engine, SetupTexts};

    fn section(doc: &TemplateDoc<'_>) -> String {
        let definition = doc.definition;
        let mut text = format!("\n### {}\n\n{}\n", definition.name.text, definition.about.as_deref().unwrap());
        if !doc.parameters.is_empty() {
            text += "\n| Parameter | Takes | Given | Meaning |\n| --- | --- | --- | --- |\n";
        }
        for it in &doc.parameters {
            text += &format!("| `{}` | {} | {} | {} |\n", it.name, it.kind, it.presence, it.about);
        }
        text += "\n";
        for (heading, sentences) in &doc.sections {
            text += &format!("- **{heading}:** {}\n", sentences.join(if *heading == "Offers" { "; " } else { " " }));
        }
        if definition.kind == TemplateKind::Record {
            text += &format!("\n```\n{}\n```\n", doc.shape.join("\n"));
        }
        if !doc.example.is_empty() {
            let calls: Vec<String> = doc.example.iter().map(|call| wrapped_call(call, PROSE_WIDTH)).collect();
            text += &format!("\n```\n{}\n```\n", calls.join("\n"));
        }
        text
    }

    const INTRODUCTION: &str = "\
<!-- Generated from rules/ by `UPDATE_DOCS=1 cargo test --lib templates`. -->

# Templates

A template says which instances make one thing, such as a sortie or a date. `plcs explain NAME` prints what this page says of
it, and `plcs explain sortie` finds the name. [How records are checked](checks.md) gives the rules that all templates share.

## Legend

| Word | Meaning |
| --- | --- |
| record | A business record. Reports count it. |
| supporting | What records refer to, such as a product. |
| part | A piece of other templates. Called by itself, it adds to a record. |
| provisional | Only the opening of its official page was seen, so data is [not held to it](checks.md#provisional-templates) unless `--profile dexlib` is given. No conformance to a DEX is claimed. |
| inferred | No official page confirmed it. |
| class within X | The class X, or a subclass |
| mandatory, optional, default | Whether a call must give the parameter, may leave its part out, or gets this value |
| offers | The instances that another call can refer to, as `'@1.view'` |
| `a → B` | The attribute `a` of the instance above refers to B. |
| `← a of B` | The attribute `a` of a B refers to the instance above. |
| `@p`, `as @p` | The parameter `p` gives a value there, or the class. |
";

    fn index(catalog: &Catalog) -> String {
        let mut text = "\n## Index\n".to_owned();
        for (title, members) in groups(catalog) {
            text += &format!("\n| {title} | Kind | For |\n| --- | --- | --- |\n");
            for it in members {
                let (name, provisional) = (&it.name.text, if it.is_provisional { ", provisional" } else { "" });
                let link = format!("[`{name}`](#{})", name.to_lowercase());
                text += &format!("| {link} | {}{provisional} | {} |\n", kind_name(it), first_sentence(it));
            }
        }
        text
    }

    fn reference() -> String {
        let engine = Engine::load(SetupTexts::default()).unwrap();
        let mut page = INTRODUCTION.to_owned() + &index(&engine.templates.catalog);
        for (title, members) in groups(&engine.templates.catalog) {
            page += &format!("\n## {title}\n");
            for definition in members {
                let templates = engine.template_set(definition.model).unwrap();
                let plan = templates.plan_named(&definition.name.text).unwrap();
                assert!(
                    plan.unresolved_name.is_none() && plan.expand_error.is_none(),
                    "{:?} {:?}",
                    plan.unresolved_name,
                    plan.expand_error
                );
                page += &section(&TemplateDoc::of(plan, &templates));
            }
        }
        page
    }

    #[test]
    fn the_page_of_templates_is_current() {
        crate::cli::explain::assert_page_is_current("templates", &reference());
    }
}
