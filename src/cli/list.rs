//! `plcs list`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::output::format_by_ending;
use super::setup::{SetupArgs, is_standard_stream, read_input};
use super::{Console, OutputFile};
use crate::dataset::Dataset;
use crate::engine::{Analysis, Checked, Engine, Purpose};
use crate::error::Error;
use crate::finding::{Code, Head, one_of};
use crate::format::summary::{counted, grouped};
use crate::format::write_json;
use crate::listing::{self, Item, Listing, Loss, Losses, Row};
use crate::read::calls::written;
use crate::report::Verdict;
use crate::spreadsheet::{self, Uncarried};
use crate::table::definition::Table;
use crate::template::definition::Model;
use crate::template::definition::argument::NULL;
use crate::template::ids::TemplateId;
use crate::util::visible::visible;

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
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output_path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let output = output_path.map(|path| OutputFile::new(path, config.inputs().chain([&args.file]))).transpose()?;
    let format = args.format.or_else(|| format_by_ending(output_path?, &ENDINGS));
    if format == Some(Format::Xlsx) && output.is_none() && io::stdout().is_terminal() {
        return Err(Error::new("a workbook cannot be shown on a terminal").with_help("add -o FILE.xlsx"));
    }
    let checker = config.checker()?;
    let engine = &checker.engine;
    let named_table = engine.tables.all.iter().find(|table| Some(&table.name) == args.template.as_ref());
    let only = match named_table {
        Some(table) => Some(table.template),
        None => args.template.as_deref().map(|name| engine.templates.catalog.named(name)).transpose()?,
    };
    let source = read_input(&args.file)?;
    checker.engine.analyse(&source, Purpose::Check, |Analysis { checked, context, records, .. }| {
        args.setup.note_unused_on(&[checked.form.name()], console);
        let is_xml_only =
            context.is_some_and(|context| context.templates.model() == Model::Plcslib) && checked.instances > 0;
        let format = format.unwrap_or(if is_xml_only { Format::Json } else { Format::Calls });
        if is_xml_only && format != Format::Json {
            let lacking = if format == Format::Calls { "calls" } else { "tables" };
            return Err(Error::new(format!("PLCSlib data has no {lacking}"))
                .with_help("use --format json")
                .in_file(&source.path));
        }
        let listing = match context {
            Some(context) => listing::list(context, &records, only),
            None => Listing { rows: Vec::new(), unlisted: checked.instances, losses: Losses::default() },
        };
        let tables = match format {
            Format::Calls | Format::Json => Vec::new(),
            _ => named_table.map_or_else(|| tables_for(engine, only, format, &listing), |table| Ok(vec![table]))?,
        };
        let (filled, uncarried) =
            if tables.is_empty() { Default::default() } else { spreadsheet::fill(&tables, &listing.rows, &engine.rdl) };
        let workbook = || spreadsheet::write_workbook(&filled, &engine.template_set(Model::Ap239)?);
        let workbook = if format == Format::Xlsx { workbook()? } else { Vec::new() };
        let write = |out: &mut dyn Write| match format {
            Format::Xlsx => out.write_all(&workbook),
            Format::Csv => filled.iter().try_for_each(|table| spreadsheet::write_csv(table, out)),
            Format::Calls => listing.rows.iter().try_for_each(|row| write_call(row, out)),
            Format::Json => {
                write_json(&listing.rows.iter().filter(|row| !row.is_secondary).map(json_row).collect::<Vec<_>>(), out)
            }
        };
        output.as_ref().map_or_else(|| console.print(write), |file| file.write(write))?;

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
                )
        };
        let error_count = checked.findings.heads().filter(|finding| finding.is_error()).count();
        let (instances, mut findings) = (checked.instances, checked.findings);
        findings.retain(loses_records);
        let verdict = if findings.is_empty() { Verdict::Passed } else { Verdict::Failed };
        console.findings(&checker.report_on(&source, Checked { findings, ..checked }));
        console.passed_over_sheets(std::slice::from_ref(&source));
        if tables.is_empty() || listing.unlisted > 0 {
            console.note(&format!("{} of {instances} instances belong to no template.", listing.unlisted));
        }
        note_uncarried(&uncarried, console);
        let has_bare_reference = |row: &Row<'_>| {
            row.items.iter().flatten().any(|item| matches!(item, Item::Reference(name, _) if !name.starts_with('@')))
        };
        if format == Format::Calls && listing.rows.iter().any(has_bare_reference) {
            console.note("Some calls refer to instances that no template stands for, by their names in the data set.");
        }
        if format != Format::Json
            && let Some(context) = context
        {
            note_losses(&listing.losses, context.dataset, if tables.is_empty() { "call" } else { "row" }, console);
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
    listing: &Listing<'_>,
) -> Result<Vec<&'e Table>, Error> {
    let all = engine.tables.require_all()?;
    let has_records =
        |table: &&Table| listing.rows.iter().any(|row| row.definition.name.text == table.record_call().template_name);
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

/// Even a quiet run says this, since the rows would otherwise pass for all that was delivered.
fn note_uncarried(uncarried: &Uncarried, console: &Console) {
    for (what, (count, first)) in &uncarried.0 {
        let place = match (count, first) {
            (1, Some(first)) => first.clone(),
            (_, Some(first)) => format!("{first} and {} more", grouped(count - 1)),
            (_, None) => counted(*count, "time"),
        };
        console.tell(|out| writeln!(out, "Not carried: {} ({}).", visible(what), visible(&place)));
    }
}

/// `holder` is `call` or `row`.
fn note_losses(losses: &Losses, dataset: &Dataset<'_>, holder: &str, console: &Console) {
    const MOST_NAMED: usize = 3;
    for (loss, instances) in &losses.0 {
        let what = match loss {
            Loss::Name(attribute) => format!("the {attribute} of"),
            Loss::Code => "the code in".to_owned(),
            Loss::Classification => "the class assigned by".to_owned(),
            Loss::Identifier => "the identifier assigned by".to_owned(),
            Loss::Unidentified => "more than '/NULL' to identify".to_owned(),
        };
        let named: Vec<String> = instances.iter().take(MOST_NAMED).map(|id| dataset.describe(*id)).collect();
        let rest = instances.len() - named.len();
        let more = if rest == 0 { String::new() } else { format!(" and {rest} more") };
        console.note(&format!("No {holder} holds {what} {}{more}.", named.join(", ")));
    }
    if !losses.0.is_empty() {
        console.note(&format!(
            "If only that tells two records apart, the {holder}s may not expand, or may draw a finding."
        ));
    }
}

fn text_of(item: &Item) -> &str {
    let (Item::Text(text) | Item::CodeSystem(text) | Item::Reference(text, _)) = item;
    text
}

fn argument_of(item: &Item) -> &str {
    if matches!(item, Item::CodeSystem(_)) { NULL } else { text_of(item) }
}

fn write_call(row: &Row<'_>, out: &mut dyn Write) -> io::Result<()> {
    row.label.map_or(Ok(()), |label| write!(out, "@{label} "))?;
    write!(out, "/{}(", row.definition.name.text)?;
    let arguments = row.definition.parameter_names().zip(&row.items).zip(&row.is_default);
    for (index, ((name, items), _)) in
        arguments.filter(|((_, items), is_default)| !items.is_empty() && !**is_default).enumerate()
    {
        let value = written(&items.iter().map(argument_of).collect::<Vec<_>>().join(", "));
        write!(out, "{}{name}={value}", if index == 0 { "" } else { ", " })?;
    }
    writeln!(out, ")/")
}

#[derive(Serialize)]
struct JsonRow<'a> {
    template: &'a str,
    instance: Option<&'a str>,
    label: Option<String>,
    parameters: InOrder<'a>,
    /// For each reference to a record, that record's name.
    records: InOrder<'a>,
}

/// An object whose keys keep the order of the template's parameters.
#[derive(Default)]
struct InOrder<'a>(Vec<(&'a str, Value)>);

impl Serialize for InOrder<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

fn json_row<'a>(row: &'a Row<'_>) -> JsonRow<'a> {
    let (mut parameters, mut records) = (InOrder::default(), InOrder::default());
    for (parameter, items) in row.definition.parameters.iter().zip(&row.items) {
        let is_list = parameter.is_many || row.definition.model == Model::Plcslib && !parameter.is_single;
        let shaped = |values: Vec<Value>| {
            if is_list { Value::Array(values) } else { values.into_iter().next().unwrap_or_default() }
        };
        parameters.0.push((&parameter.name.text, shaped(items.iter().map(|item| json!(text_of(item))).collect())));
        let record_of = |item: &Item| if let Item::Reference(_, record) = item { json!(record) } else { Value::Null };
        if items.iter().any(|item| !record_of(item).is_null()) {
            records.0.push((&parameter.name.text, shaped(items.iter().map(record_of).collect())));
        }
    }
    let (template, label) = (&row.definition.name.text, row.label.map(|label| format!("@{label}")));
    JsonRow { template, instance: row.instance.as_deref(), label, parameters, records }
}
