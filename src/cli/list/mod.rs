//! `plcs list`.

mod calls;
mod json;
mod losses;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::output::{Kind, Overwrite, format_by_ending};
use super::progress::Progress;
use super::setup::{SetupArgs, is_standard_stream, read_input};
use super::{Console, OutputFile};
use crate::base::error::Error;
use crate::check::engine::{Analysis, Checked, Engine, Purpose};
use crate::finding::{Code, Head, one_of};
use crate::record::{Extent, Records};
use crate::report::Verdict;
use crate::table::definition::Table;
use crate::table::write;
use crate::template::definition::Model;
use crate::template::ids::TemplateId;
use crate::template::listing::{self, Row};

const EXAMPLES: &str = "\
Examples:
  plcs list march.stp
  plcs list march.stp --template representing_product_usage --format json
  plcs list march.stp -o march.xlsx
  plcs list march.stp --template usage --format csv
  plcs list march.stp | plcs expand - -o tidy.stp";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Template calls, which `plcs expand` reads
    Calls,
    /// An array with one object for each call
    Json,
    /// The one table that --template names
    Csv,
    /// A workbook with a sheet for each table
    Xlsx,
}

const ENDINGS: [(&str, Format); 3] = [("json", Format::Json), ("csv", Format::Csv), ("xlsx", Format::Xlsx)];

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The data set, in any form, or - for standard input
    file: PathBuf,

    /// Only the records of this template, or of this table; as calls, with what they need to expand
    #[arg(long, value_name = "NAME")]
    template: Option<String>,

    /// [default: as the ending of --output says; else calls, or json for PLCSlib, which has no calls]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Write the listing to a file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output_path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output_path?, &ENDINGS));
    if format == Some(Format::Xlsx) && output_path.is_none() && io::stdout().is_terminal() {
        return Err(Error::new("a workbook cannot be shown on a terminal").with_help("add -o FILE.xlsx"));
    }
    let checker = config.announced_checker(console)?;
    let engine = &checker.engine;
    let named_table = engine.tables.all.iter().find(|table| Some(&table.name) == args.template.as_ref());
    let only = match named_table {
        Some(table) => Some(table.template),
        None => args.template.as_deref().map(|name| engine.templates.catalog.named(name)).transpose()?,
    };
    let source = engine.tables.settings.settled(read_input(&args.file)?)?;
    let progress = Progress::start(console, "Listing", 1, source.text.len() as u64);
    checker.engine.analyse(&source, Purpose::Check, |Analysis { checked, context, records, .. }| {
        let is_xml_only =
            context.is_some_and(|context| context.templates.model() == Model::Plcslib) && checked.instances > 0;
        let format = format.unwrap_or(if is_xml_only { Format::Json } else { Format::Calls });
        if is_xml_only && format == Format::Calls {
            return Err(Error::new("PLCSlib data has no calls")
                .with_help("use --format json or xlsx")
                .in_file(&source.path));
        }
        // A table is for the template of another model too, so there all is listed, and the table picks its records.
        let listed_template = only.filter(|_| !is_xml_only || named_table.is_none());
        let listing = context.map(|context| listing::list(context, &records, listed_template));
        let rows = listing.as_ref().filter(|_| format != Format::Calls).map_or_else(Vec::new, |it| it.rows.all());
        let tables = match format {
            Format::Calls | Format::Json => Vec::new(),
            _ => named_table.map_or_else(|| tables_for(engine, only, format, &rows), |table| Ok(vec![table]))?,
        };
        let (filled, uncarried): (Vec<write::FilledTable<'_>>, _) = match context.filter(|_| !tables.is_empty()) {
            Some(context) => {
                write::fill(&tables, &Records::read(context, &records, Extent::Kinds).all, &rows, &engine.rdl)
            }
            None => write::fill(&tables, &[], &[], &engine.rdl),
        };
        let kind = match format {
            Format::Calls => Kind::Calls,
            Format::Json => Kind::Other,
            Format::Csv => Kind::csv(filled.iter().flat_map(|table| table.columns()).map(|(_, column)| &column.name)),
            Format::Xlsx => Kind::OwnWorkbook,
        };
        let inputs = config.inputs().chain([&args.file]);
        let output = output_path.map(|path| OutputFile::new(path, &kind, args.overwrite, inputs)).transpose()?;
        let workbook = || write::write_workbook(&filled, &engine.template_set(Model::Ap239)?);
        let workbook = if format == Format::Xlsx { workbook()? } else { Vec::new() };
        let write = |out: &mut dyn Write| match format {
            Format::Xlsx => out.write_all(&workbook),
            Format::Csv => filled.iter().try_for_each(|table| write::write_csv(table, out)),
            Format::Calls => listing.iter().try_for_each(|listing| calls::write(&listing.rows, out)),
            Format::Json => json::write(&rows, context, out),
        };
        // It would be drawn among the lines of the listing.
        let progress = Some(progress).filter(|_| output.is_some() || !io::stdout().is_terminal());
        output.as_ref().map_or_else(|| console.print(write), |file| file.write(write))?;
        drop(progress);

        args.setup.note_unused_on(&[checked.form.name()], console);

        // These leave the listing incomplete. Other faults are for `check` to show.
        let loses_records = |finding: &Head| {
            finding.is_error()
                && matches!(
                    finding.code,
                    Code::InvalidSyntax
                        | Code::DuplicateId
                        | Code::UnknownSchema
                        | Code::UnknownEntity
                        | Code::AttributeCount
                        | Code::UnknownTemplate
                        | Code::StrayRow
                )
        };
        let error_count = checked.findings.heads().filter(|finding| finding.is_error()).count();
        let (instances, mut findings) = (checked.instances, checked.findings);
        findings.retain(loses_records);
        let verdict = if findings.is_empty() { Verdict::Passed } else { Verdict::Failed };
        console.findings(&checker.report_on(&source, Checked { findings, ..checked }));
        console.passed_over_sheets(std::slice::from_ref(&source));
        let unlisted = listing.as_ref().map_or(instances, |listing| listing.unlisted);
        if tables.is_empty() || unlisted > 0 {
            console.note(&format!("{unlisted} of {instances} instances belong to no template."));
        }
        losses::note_of_rows(&uncarried, console);
        if let Some((listing, context)) = listing.as_ref().zip(context) {
            losses::note_of_calls(&listing.losses, context, console);
            if format == Format::Calls {
                calls::note_bare_references(&listing.rows, console);
            }
        }
        if error_count > 0 {
            console.note(&format!(
                "The data set has {error_count} error{}; `plcs check` shows them.",
                if error_count == 1 { "" } else { "s" }
            ));
        }
        Ok(verdict)
    })?
}

/// CSV holds one table: that of the template, or else the only one that has records.
fn tables_for<'e>(
    engine: &'e Engine,
    only: Option<TemplateId>,
    format: Format,
    rows: &[Row<'_>],
) -> Result<Vec<&'e Table>, Error> {
    let all = engine.tables.require_all()?;
    let has_records = |table: &&Table| rows.iter().any(|row| write::holds(table, row));
    let tables: Vec<&Table> = match only {
        Some(template) => all.iter().rfind(|table| table.template == template).into_iter().collect(),
        None if format == Format::Csv => all.iter().filter(has_records).collect(),
        None => return Ok(all.iter().collect()),
    };
    if tables.len() == 1 {
        return Ok(tables);
    }
    let message = match (only, tables.len()) {
        (Some(_), _) => "no table holds the records of that template",
        (None, 0) => "the file has no record of any table, so there is no telling which to write",
        (None, _) => "a CSV file holds one table",
    };
    let names = one_of(all.iter().map(|table| &table.name));
    Err(Error::new(message).with_help(format!("give --template {names}; or use --format xlsx for all tables")))
}
