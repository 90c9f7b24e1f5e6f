//! `plcs rdl`: looks into the reference data.

mod check;
mod classes;
mod field;
mod info;
mod query;
mod show;
mod tree;

use std::path::PathBuf;

use self::classes::mention;
use super::output::{Kind, Overwrite};
use super::setup::{SetupArgs, SetupOption};
use super::{Console, OutputFile};
use crate::api::Disk;
use crate::api::config::Config;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::finding::{one_of, quoted};
use crate::rdl::ReferenceData;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs rdl search serial code
  plcs rdl show Activity_identification_code
  plcs rdl tree Unit
  plcs rdl check --rdl northfield.ttl
  plcs rdl query 'SELECT ?c { ?c rdfs:subClassOf+ std:Date_actual }'";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    setup: SetupArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// List the libraries, with their class counts, origins and fingerprints
    Info(info::Args),

    /// Show a class: its ancestors, children and labels, and the template parameters that accept it
    Show {
        /// A name, a label or an IRI
        class: String,
    },

    /// Draw the classes under a class, or all of them
    Tree(tree::Args),

    /// Find classes by name or label, typos and all
    Search {
        /// The words to look for
        #[arg(required = true)]
        text: Vec<String>,

        /// Show at most this many; 0 for all
        #[arg(long, value_name = "N", default_value_t = 25)]
        limit: usize,
    },

    /// Report missing parents and imports, cycles, and names that differ only in case
    Check,

    /// Write the libraries as Turtle
    Export {
        /// The libraries to write [default: all]
        #[arg(value_name = "URN")]
        libraries: Vec<String>,

        /// Write to this file, not to standard output
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,

        #[command(flatten)]
        overwrite: Overwrite,
    },

    /// Run a SPARQL query over the libraries
    Query(query::Args),
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    args.setup.note_unused(&[SetupOption::Base], "`plcs rdl` reads no template calls", console);
    if !matches!(args.command, Command::Show { .. }) {
        let reason = "only `plcs rdl show` looks at templates";
        args.setup.note_unused(&[SetupOption::Rules, SetupOption::Profile, SetupOption::Schema], reason, console);
    }
    let config = args.setup.resolve()?;
    let rdl = &ReferenceData::load(
        config.setup.library_texts(&config.files(&Disk)),
        !config.setup.without_bundled_libraries,
    )?;
    console.warnings(rdl.warnings());
    if rdl.libraries().next().is_none() {
        return Err(Error::new("no library is loaded").with_help("name one with --rdl, or leave out --no-bundled-rdl"));
    }
    let with_iso = || if config.setup.without_bundled_libraries { Ok(rdl) } else { rdl.with_iso() };
    // ISO's library is large, so it is loaded only for a class that the others lack.
    let or_in_iso = |job: &dyn Fn(&ReferenceData) -> Result<(), Error>| {
        job(rdl).or_else(|error| job(with_iso()?).map_err(|_| error))
    };
    match &args.command {
        Command::Check => return check::run(rdl, console),
        Command::Info(args) => info::run(args, rdl, console),
        Command::Show { class } => or_in_iso(&|rdl| show::run(class, rdl, &config, console)),
        Command::Tree(args) => or_in_iso(&|rdl| tree::run(args, rdl, console)),
        Command::Search { text, limit } => search(&text.join(" "), *limit, with_iso()?, console),
        Command::Export { libraries, output, overwrite } => {
            export(libraries, output.as_ref(), *overwrite, rdl, &config, console)
        }
        Command::Query(args) => query::run(args, rdl, console),
    }?;
    Ok(Verdict::Passed)
}

fn search(text: &str, limit: usize, rdl: &ReferenceData, console: &Console) -> Result<(), Error> {
    let found = rdl.search(text);
    let shown = &found[..if limit == 0 { found.len() } else { limit.min(found.len()) }];
    console.print(|out| {
        shown.iter().try_for_each(|&class| {
            let parents: Vec<String> = rdl.parents(class).iter().map(|parent| rdl.title(*parent)).collect();
            let under = if parents.is_empty() { String::new() } else { format!(", under {}", parents.join(" and ")) };
            writeln!(out, "{}{}", mention(rdl, class, None), visible(&under))
        })
    })?;
    if found.is_empty() {
        console.note(&format!("No name or label is like {}.", quoted(text)));
    } else if shown.len() < found.len() {
        console.note(&format!("The best {} of {}. --limit 0 shows them all.", shown.len(), found.len()));
    }
    Ok(())
}

fn export(
    urns: &[String],
    output: Option<&PathBuf>,
    overwrite: Overwrite,
    rdl: &ReferenceData,
    config: &Config,
    console: &Console,
) -> Result<(), Error> {
    let named = |urn: &String| {
        let help = || format!("name {}", one_of(rdl.libraries().map(|library| rdl.urn(library))));
        rdl.library(urn).ok_or_else(|| Error::new(format!("no library {} is loaded", quoted(urn))).with_help(help()))
    };
    let libraries: Vec<_> =
        if urns.is_empty() { rdl.libraries().collect() } else { urns.iter().map(named).collect::<Result<_, _>>()? };
    match output.filter(|path| !super::setup::is_standard_stream(path)) {
        Some(path) => OutputFile::new(path, &Kind::TurtleLibrary, overwrite, config.inputs())?
            .write(|out| rdl.export(&libraries, out)),
        None => console.print(|out| rdl.export(&libraries, out)),
    }
}
