//! Explains templates.

use std::io::{self, Write};

use anstyle::Style;

use crate::format::{Terminal, wrap};
use crate::template::definition::{Catalog, Definition, Model, TemplateKind};
use crate::template::explain::TemplateDoc;
use crate::util::visible::visible;

const PROSE_WIDTH: usize = 100;

const GROUPS: [(&str, Model, TemplateKind); 6] = [
    ("Business records", Model::Ap239, TemplateKind::Record),
    ("Supporting templates", Model::Ap239, TemplateKind::Supporting),
    ("Base templates", Model::Ap239, TemplateKind::Base),
    ("Business records of PLCSlib", Model::Plcslib, TemplateKind::Record),
    ("Supporting templates of PLCSlib", Model::Plcslib, TemplateKind::Supporting),
    ("Base templates of PLCSlib", Model::Plcslib, TemplateKind::Base),
];

fn groups(catalog: &Catalog) -> impl Iterator<Item = (&'static str, Vec<&Definition>)> {
    let members =
        |model, kind| catalog.definitions.iter().filter(|it| (it.model, it.kind) == (model, kind)).collect::<Vec<_>>();
    GROUPS
        .map(|(title, model, kind)| (title, members(model, kind)))
        .into_iter()
        .filter(|(_, members)| !members.is_empty())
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
    let (bold, column) = (terminal.style(Style::new().bold()), catalog.names().map(str::len).max().unwrap_or_default());
    for (title, members) in groups(catalog) {
        writeln!(out, "\n{bold}{title}{bold:#}")?;
        for definition in members {
            writeln!(out, "  {:column$}  {}", definition.name.text, visible(first_sentence(definition)))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, SetupTexts};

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

    fn reference() -> String {
        let engine = Engine::load(SetupTexts::default()).unwrap();
        let mut page = "<!-- Generated from rules/ by `UPDATE_DOCS=1 cargo test --lib templates`. -->\n\n# Templates\n\n\
            `plcs explain NAME` prints the same, with the instances of every template. *Inferred* marks what no official \
            page confirmed. [How records are checked](checks.md) gives the rules that all templates share.\n"
            .to_owned();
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
