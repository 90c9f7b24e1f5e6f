//! `plcs explain`.

mod code;
mod entity;
mod kind;
mod record;
mod rule;
mod template;

use std::path::PathBuf;

use super::Console;
use super::setup::SetupArgs;
use crate::api::Disk;
use crate::base::error::Error;
use crate::base::suggest;
use crate::check::engine::Engine;
use crate::finding::Code;
use crate::finding::policy::Selector;
use crate::report::Verdict;
use crate::template::definition::Profile;
use crate::template::definition::RecordKind;
use crate::template::explain::{EntityDoc, TemplateDoc};
use crate::template::ids::TemplateId;

const EXAMPLES: &str = "\
Examples:
  plcs explain
  plcs explain rdl/not-a-subclass
  plcs explain overlap
  plcs explain Activity_actual
  plcs explain representing_product_usage
  plcs explain representing_product_usage march.stp '#92'";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A finding's code, a family of codes, a kind of record, a template, a rule, a profile or an entity [default: list them all]
    name: Option<String>,

    /// With a template: a data set, or - for standard input
    #[arg(requires = "instance")]
    file: Option<PathBuf>,

    /// The instance to hold against the template: '#92' in quotes, or in XML its uid or id
    instance: Option<String>,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    if let (Some(name), Some(file), Some(instance)) = (&args.name, &args.file, &args.instance) {
        let engine = args.setup.resolve()?.announced_checker(console)?.engine;
        record::run(&engine, engine.templates.catalog.named(name)?, file, instance, console)?;
        return Ok(Verdict::Passed);
    }
    let (terminal, codes) = (console.stdout, Code::ALL.iter().copied());
    let selector = args.name.as_deref().and_then(|name| Selector::parse(name).ok());
    args.setup.note_unused_by_explain(matches!(selector, Some(Selector::Code(_) | Selector::Family(_))), console);
    let engine = || {
        let config = args.setup.resolve()?;
        config.setup.engine(&config.files(&Disk)).inspect(|engine| console.warnings(engine.warnings()))
    };
    match (selector, &args.name) {
        (Some(Selector::Code(code)), _) => console.print(|out| code::write(code, terminal, out))?,
        (Some(family @ Selector::Family(_)), _) => {
            console.print(|out| code::write_list(codes.filter(|code| family.selects(*code)), terminal, out))?
        }
        (Some(Selector::Rule(code, name)), _) => {
            let engine = engine()?;
            let catalogs = rule::Catalogs::new(&engine.templates.catalog);
            if !explain_rule(&engine, &catalogs, &name, console)? {
                return Err(unknown(&engine, &catalogs, &name, &format!("rule of {code} named")));
            }
        }
        (None, Some(name)) => explain_name(&engine()?, name, console)?,
        (None, None) => {
            let engine = engine()?;
            let catalogs = rule::Catalogs::new(&engine.templates.catalog);
            console.print(|out| {
                code::write_list(codes, terminal, out)?;
                template::write_list(&engine.templates.catalog, terminal, out)?;
                writeln!(out)?;
                kind::write_list(terminal, out)?;
                writeln!(out)?;
                rule::write_list(&catalogs.rules(), terminal, out)
            })?;
        }
    }
    Ok(Verdict::Passed)
}

/// Of whatever has the name: a template, or else a kind, a rule, a profile or an entity.
fn explain_name(engine: &Engine, name: &str, console: &Console) -> Result<(), Error> {
    let terminal = console.stdout;
    if let Some(template) = engine.templates.catalog.find(name) {
        return explain_template(engine, template, console);
    }
    if let Some(kind) = RecordKind::named(name) {
        return console.print(|out| kind::write(kind, &engine.templates.catalog, terminal, out));
    }
    let catalogs = rule::Catalogs::new(&engine.templates.catalog);
    if explain_rule(engine, &catalogs, name, console)? {
        return Ok(());
    }
    if let Ok(profile) = Profile::named(name) {
        let rules: Vec<_> = catalogs.rules().into_iter().filter(|rule| rule.profile() == Some(profile)).collect();
        return console.print(|out| {
            writeln!(out, "--profile {name}\n{}", template::prose(&profile.about(), "  ", terminal))?;
            if !rules.is_empty() {
                writeln!(out)?;
            }
            rule::write_list(&rules, terminal, out)
        });
    }
    if let Some((entity, templates)) = entity::find(engine, name)? {
        let doc = EntityDoc::of(entity, &templates);
        return console.print(|out| entity::write(&doc, templates.schema.name(), terminal, out));
    }
    if let Some(help) = engine.templates.catalog.suggest(name, None).filter(|_| !name.contains('/')) {
        return Err(Error::new(format!("there is no template, rule or entity `{name}`")).with_help(help));
    }
    let is_code_meant = name.contains('/')
        || suggest::nearest(name, Code::ALL.iter().filter_map(|code| code.name().split('/').nth(1))).is_some();
    let no_code = Selector::parse(name).err().filter(|_| is_code_meant);
    Err(no_code.unwrap_or_else(|| unknown(engine, &catalogs, name, "template, rule or entity")))
}

fn explain_template(engine: &Engine, template: TemplateId, console: &Console) -> Result<(), Error> {
    let catalog = &engine.templates.catalog;
    let definition = &catalog.definitions[template];
    let templates = engine.template_set(definition.model)?;
    let doc = TemplateDoc::of(templates.plan(template).map_err(|error| catalog.error(error.clone()))?, &templates);
    console.print(|out| template::write(&doc, catalog.origin(&definition.name), console.stdout, out))
}

/// Returns whether a pack, a profile or a schema has a rule of the name.
fn explain_rule(engine: &Engine, catalogs: &rule::Catalogs<'_>, name: &str, console: &Console) -> Result<bool, Error> {
    let rules: Vec<_> = catalogs.rules().into_iter().filter(|rule| rule.name().eq_ignore_ascii_case(name)).collect();
    if !rules.is_empty() {
        return console.print(|out| rule::write(&rules, console.stdout, out)).map(|()| true);
    }
    let Some((code, name, meaning)) = rule::of_schemas(&engine.schemas).find(|it| it.1.eq_ignore_ascii_case(name))
    else {
        return Ok(false);
    };
    console.print(|out| writeln!(out, "{code}:{name}\n{}", template::prose(&meaning, "  ", console.stdout)))?;
    Ok(true)
}

fn unknown(engine: &Engine, catalogs: &rule::Catalogs<'_>, name: &str, what: &str) -> Error {
    let rules = catalogs.rules();
    let entities = entity::schemas(engine).flat_map(|(_, schema)| schema.entity_names());
    let known = (engine.templates.catalog.names().chain(rules.iter().map(rule::Written::name)))
        .chain(Profile::all().map(|profile| profile.name()))
        .chain(entities)
        .chain(rule::of_schemas(&engine.schemas).map(|(_, name, _)| name));
    let nearest = suggest::nearest(name, known).map(|meant| format!("did you mean `{meant}`?"));
    Error::new(format!("there is no {what} `{name}`"))
        .with_help(nearest.unwrap_or_else(|| "`plcs explain` lists the codes, the templates and the rules".to_owned()))
}

/// Holds a generated page of `docs/` against its text, or renews it where `UPDATE_DOCS` is set.
#[cfg(test)]
fn assert_page_is_current(name: &str, text: &str) {
    let path = format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let is_current = std::fs::read_to_string(&path).unwrap().lines().eq(text.lines());
    assert!(is_current, "docs/{name}.md is stale: renew it with `UPDATE_DOCS=1 cargo test --lib {name}`");
}
