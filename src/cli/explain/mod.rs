//! `plcs explain`.

mod code;
mod record;
mod template;

use std::path::PathBuf;

use super::Console;
use super::setup::SetupArgs;
use crate::error::Error;
use crate::finding::Code;
use crate::policy::Selector;
use crate::report::Verdict;
use crate::template::explain::TemplateDoc;
use crate::util::suggest;

const EXAMPLES: &str = "\
Examples:
  plcs explain
  plcs explain rdl/not-a-subclass
  plcs explain representing_product_usage
  plcs explain representing_product_usage march.stp '#92'";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A finding's code, a family of codes, or a template [default: list them all]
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
        let engine = args.setup.resolve()?.checker()?.engine;
        record::run(&engine, engine.templates.catalog.named(name)?, file, instance, console)?;
        return Ok(Verdict::Passed);
    }
    let (terminal, codes) = (console.stdout, Code::ALL.iter().copied());
    args.setup.note_unused_by_explain(args.name.as_deref().is_some_and(|name| Selector::parse(name).is_ok()), console);
    match args.name.as_deref().map(Selector::parse) {
        Some(Ok(Selector::Code(code))) => console.print(|out| code::write(code, terminal, out))?,
        Some(Ok(family)) => {
            console.print(|out| code::write_list(codes.filter(|code| family.selects(*code)), terminal, out))?
        }
        Some(Err(no_code)) => {
            let (name, engine) = (args.name.as_deref().unwrap_or_default(), args.setup.resolve()?.checker()?.engine);
            let catalog = &engine.templates.catalog;
            let is_code_meant = name.contains('/')
                || suggest::nearest(name, codes.filter_map(|code| code.name().split('/').nth(1))).is_some();
            let index = catalog.named(name).map_err(|no_template| if is_code_meant { no_code } else { no_template })?;
            let definition = &catalog.definitions[index];
            let templates = engine.template_set(definition.model)?;
            let plan = templates.plan(index).map_err(|error| catalog.error(error.clone()))?;
            console.print(|out| {
                template::write(&TemplateDoc::of(plan, &templates), catalog.origin(&definition.name), terminal, out)
            })?;
        }
        None => {
            let engine = args.setup.resolve()?.checker()?.engine;
            console.print(|out| {
                code::write_list(codes, terminal, out)
                    .and_then(|()| template::write_list(&engine.templates.catalog, terminal, out))
            })?;
        }
    }
    Ok(Verdict::Passed)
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
