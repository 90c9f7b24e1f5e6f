//! `plcs rdl info`.

use std::io::{self, Write};

use anstyle::Style;
use serde::Serialize;

use super::Console;
use super::field::write_field;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::rdl::{LibraryId, ReferenceData};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// How to print it
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Serialize)]
struct Listing<'a> {
    version: u32,
    libraries: &'a [LibraryInfo<'a>],
}

#[derive(Serialize)]
struct LibraryInfo<'a> {
    urn: &'a str,
    classes: usize,
    individuals: usize,
    deprecated: usize,
    origins: &'a [String],
    imports: Vec<&'a str>,
    missing_imports: &'a [String],
    fingerprint: &'a str,
}

pub fn run(args: &Args, rdl: &ReferenceData, console: &Console) -> Result<(), Error> {
    let libraries: Vec<_> = rdl.libraries().map(|library| LibraryInfo::of(rdl, library)).collect();
    let bold = console.stdout.style(Style::new().bold());
    console.print(|out| match args.format {
        Format::Json => {
            serde_json::to_writer_pretty(&mut *out, &Listing { version: 1, libraries: &libraries })?;
            writeln!(out)
        }
        Format::Text => libraries.iter().enumerate().try_for_each(|(place, entry)| {
            writeln!(out, "{}{bold}{}{bold:#}", if place == 0 { "" } else { "\n" }, visible(entry.urn))?;
            entry.write(out)
        }),
    })
}

impl<'a> LibraryInfo<'a> {
    fn of(rdl: &'a ReferenceData, library: LibraryId) -> Self {
        let individuals = rdl.members(library).filter(|member| rdl.is_individual(*member)).count();
        Self {
            urn: rdl.urn(library),
            classes: rdl.members(library).count() - individuals,
            individuals,
            deprecated: rdl.members(library).filter(|member| rdl.is_deprecated(*member)).count(),
            origins: rdl.origins(library),
            imports: rdl.imports(library).iter().map(|import| rdl.urn(*import)).collect(),
            missing_imports: rdl.missing_imports(library),
            fingerprint: rdl.fingerprint(library),
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let if_any = |count: usize| (count > 0).then(|| count.to_string());
        let missing = self.missing_imports.iter().map(|import| format!("{import} (not loaded)"));
        write_field(out, "classes", [self.classes.to_string()])?;
        write_field(out, "individuals", if_any(self.individuals))?;
        write_field(out, "deprecated", if_any(self.deprecated))?;
        write_field(out, "origin", self.origins)?;
        write_field(out, "imports", self.imports.iter().map(|import| import.to_string()).chain(missing))?;
        write_field(out, "fingerprint", [self.fingerprint])
    }
}
