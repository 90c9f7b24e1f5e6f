//! Explains why one instance is, or is not, a record of a template.

use std::io::{self, Write};
use std::path::Path;

use anstyle::Style;

use crate::base::error::Error;
use crate::base::visible::visible;
use crate::check::engine::{Analysis, Engine, Purpose};
use crate::cli::Console;
use crate::cli::setup::input;
use crate::finding::quoted;
use crate::report::format::Terminal;
use crate::step::dataset::Id;
use crate::step::forms::Form;
use crate::template::explain::MatchDoc;
use crate::template::ids::TemplateId;
use crate::template::naming::RecordName;
use crate::template::plan::Plan;
use crate::template::recognize::{MatchContext, Matcher, Mode};

const LEGEND: &str = "← leads to an instance that refers to the one above it, → to one that it refers to, \
    and @ names a parameter. Brackets hold what is amiss, or is passed over.";

pub fn run(engine: &Engine, template: TemplateId, file: &Path, name: &str, console: &Console) -> Result<(), Error> {
    let source = engine.tables.settings.settled(input(file).into_source()?)?;
    let explain = |analysis: Analysis<'_>| {
        let (context, plan) = applicable(&analysis, template, engine)?;
        let root = find_instance(context, plan, name)?;
        let doc = MatchDoc::of(context, plan, root);
        let heading = heading(context, plan, root, &doc);
        console.print(|out| write(&heading, &doc, console.stdout, out))
    };
    engine.analyse(&source, Purpose::Check, explain)?.map_err(|error| error.in_file(&source.path))
}

fn applicable<'a>(
    analysis: &Analysis<'a>,
    template: TemplateId,
    engine: &Engine,
) -> Result<(&'a MatchContext<'a>, &'a Plan), Error> {
    let catalog = &engine.templates.catalog;
    let definition = &catalog.definitions[template];
    if analysis.checked.form == Form::Calls || analysis.checked.form.is_table() {
        let help = "`plcs expand` writes them to an exchange file, whose instances can be explained";
        return Err(Error::new("the instances of calls and tables have no names yet").with_help(help));
    }
    let Some(context) = analysis.context else {
        let help = "give its EXPRESS long form with --schema FILE";
        return Err(Error::new("the file's schema is not known, so it has no records").with_help(help));
    };
    if definition.model != context.templates.model() {
        let model = definition.model.forms();
        let error = Error::new(format!("{} is a template for {model}, and this file is not", definition.name.text));
        return Err(error.with_help("`plcs explain` lists the templates of each"));
    }
    let plan = context.templates.plan(template).map_err(|error| catalog.error(error.clone()))?;
    Ok((context, plan))
}

/// A bare number will do for `#92`, which a shell takes for a comment. In XML, an object with no name of its own goes by
/// that of the one around it, so the template's entity decides among them, and then the order of the text.
fn find_instance(context: &MatchContext<'_>, plan: &Plan, name: &str) -> Result<Id, Error> {
    let dataset = context.dataset;
    let numbered = format!("#{name}");
    let named = dataset.ids().filter(|id| dataset.name(*id).is_some_and(|it| it == name || it == numbered));
    named.min_by_key(|id| (!context.is_of(plan.root(), *id), dataset.start(*id))).ok_or_else(|| {
        let help = "name it as the file does: '#92' in Part 21, or in XML by its uid or id";
        Error::new(format!("there is no instance {}", quoted(name))).with_help(help)
    })
}

fn heading<'a>(context: &'a MatchContext<'a>, plan: &'a Plan, root: Id, doc: &MatchDoc) -> String {
    let instance = context.dataset.describe(root);
    let template = &context.templates.definition(plan).name.text;
    match Matcher::new(context, Mode::Thorough).follow(plan, root) {
        Some(matched) if doc.is_record => {
            format!("{instance} is a record of {template}: {}", RecordName::of(matched).label)
        }
        _ => format!("{instance} is not a record of {template}"),
    }
}

fn write(heading: &str, doc: &MatchDoc, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    let prose = |text: &str| super::template::prose(text, "  ", terminal);
    writeln!(out, "{bold}{}{bold:#}", visible(heading))?;
    writeln!(out, "{}", prose(&format!("{}.", doc.reason)))?;
    if doc.tree.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n{bold}{}{bold:#}", if doc.is_record { "Its parts" } else { "The parts that it would have" })?;
    doc.tree.iter().try_for_each(|line| writeln!(out, "  {}", visible(line)))?;
    writeln!(out, "\n{}", prose(LEGEND))
}
