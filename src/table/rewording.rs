//! Moves the findings on a table's calls to their cells, and words them for one who has never seen a call.

use foldhash::HashMap;

use super::calls::{CallOrigin, TableCalls};
use super::definition::{TIME_CLASS, TIME_PARTS, Table, choices, folded};
use super::find::FoundTable;
use crate::base::suggest;
use crate::base::text::{FileId, Row, Span};
use crate::finding::{Code, Finding, one_of, quoted};
use crate::step::forms::calls;
use crate::template::plan::TemplateSet;

const MOST_CHOICES_SHOWN: usize = 16;
/// A text with one of these words speaks of something that a spreadsheet does not have.
const FOREIGN_WORDS: [&str; 8] =
    ["instance", "instances", "call", "calls", "argument", "parameter", "parameters", "attribute"];

pub struct Rewording<'r> {
    pub origins: &'r TableCalls<'r>,
    /// It starts with the calls of the tables.
    pub text: &'r str,
    pub templates: &'r TemplateSet<'r>,
}

/// A column of a row.
#[derive(Clone, Copy)]
struct Site<'r> {
    file: FileId,
    table: usize,
    found: &'r FoundTable<'r>,
    row: &'r Row,
    column: usize,
    is_faulty: bool,
}

/// The findings on a table that are kept, and of those that concern a whole column, the index of each.
#[derive(Default)]
pub struct Reported {
    pub findings: Vec<Finding>,
    by_column: HashMap<(usize, usize, Code), usize>,
}

impl<'r> Rewording<'r> {
    /// The file and the cell that a related place of a finding stands for.
    pub fn place(&self, span: Span, finding: &Finding) -> Option<(FileId, Span)> {
        let site = self.site(span, finding)?;
        Some((site.file, site.found.place(site.row, site.column)))
    }

    /// Adds the finding to those that are reported, unless it only repeats another.
    pub fn apply(&self, mut finding: Finding, reported: &mut Reported) {
        let Some(site) = self.site(finding.span, &finding) else { return reported.findings.push(finding) };
        let Site { found, row, column, .. } = site;
        let follows_a_fault =
            matches!(finding.code, Code::MissingParameter | Code::InvalidValue | Code::UnresolvedReference);
        if site.is_faulty && follows_a_fault {
            return;
        }
        self.reword(&mut finding, site);
        (finding.file, finding.patch, finding.instance) = (site.file, None, None);
        finding.span = if finding.code == Code::ImpossibleDate {
            found.place_of_day(row, column)
        } else {
            found.place(row, column)
        };
        finding.template = Some(found.table().record_call().template_name.clone());
        finding.parameter = Some(found.table().columns[column].name.clone());
        finding.record = finding.record.take().or_else(|| found.record(row));
        let source = &found.header.columns[column];
        if !source.cells.is_empty() || finding.rule.is_some() || finding.code == Code::DuplicateKey {
            return reported.findings.push(finding);
        }
        // The sheet has no such column, so what is wrong with it is wrong in every row.
        let name = &found.table().columns[column].name;
        if source.value.is_some() {
            finding.label = Some(format!("plcs.toml gives this {name} to every row"));
        } else if finding.code == Code::MissingParameter {
            let absent = found.on_table(
                finding.code,
                found.place_of_new_column(),
                name,
                format!("the table has no column '{name}'"),
            );
            finding = Finding { file: site.file, ..absent.parameter(name).help("add a column with that header") };
        } else {
            return reported.findings.push(finding);
        }
        let index = *reported.by_column.entry((site.table, column, finding.code)).or_insert(reported.findings.len());
        if index == reported.findings.len() {
            reported.findings.push(finding);
        }
        if self.origins.names_rows {
            reported.findings[index].users.push(found.row_name(row).into());
        }
    }

    fn site(&self, span: Span, finding: &Finding) -> Option<Site<'r>> {
        let (index, call) = self.origins.call_at(span.start)?;
        let origin = self.origins.rows.get(call.row as usize)?;
        let (file, found) = self.origins.tables.get(origin.table)?;
        let end = self.origins.calls.get(index + 1).map(|next| next.start as usize);
        let line = self.text.get(call.start as usize..end.unwrap_or(self.text.len()))?.lines().next()?;
        let (parsed, _) = calls::read(line);
        let mut arguments = parsed.iter().flat_map(|call| &call.arguments);
        let marked = arguments.find(|it| it.span.range().contains(&((span.start - call.start) as usize)));
        let column = column(found.table(), call, marked.map(|it| it.name.of(line)), finding);
        let is_faulty = origin.faulty & 1 << column != 0;
        Some(Site { file: *file, table: origin.table, found, row: origin.row, column, is_faulty })
    }

    fn reword(&self, finding: &mut Finding, site: Site<'_>) {
        let Site { found, row, column, .. } = site;
        let (subject, called) = (found.subject(row), found.called(column));
        let text = found.entry(row, column).map(|entry| entry.text).unwrap_or_default();
        let has_it = format!("{subject} has {} as its {called}", quoted(&text));
        let is_plain = |text: &String| self.is_plain(text);
        // One with no help is the other side of a finding in a delivery, of which only the message is shown.
        let (has_help, help) =
            (finding.help.is_some(), finding.help.take().filter(|it| finding.rule.is_some() || is_plain(it)));
        let restrictions = found.table().restrictions(column, self.templates);
        let allowed = || restrictions.map(|it| (choices(it, self.templates.rdl), it.describe(self.templates.rdl)));
        let (message, help) = match finding.code {
            Code::MissingParameter => {
                let cell = found.cell_name(row, column);
                match cell {
                    Some(cell) if text.is_empty() => {
                        (Some(format!("{subject} has no {called}")), Some(format!("fill in {cell}")))
                    }
                    Some(cell) if text.starts_with('/') => (
                        Some(format!("{has_it}, which stands for no value")),
                        Some(format!("write the real one in {cell}")),
                    ),
                    _ => (
                        None,
                        Some(format!(
                            "a rule pack asks for that, and no column of the table {} holds it; the pack can define a table that does",
                            found.table().name
                        )),
                    ),
                }
            }
            Code::DuplicateKey if has_help => {
                let help = format!("give this row its own {called}, or remove it if it was entered twice");
                (None, Some(help))
            }
            Code::NotASubclass | Code::UnknownClass if !text.is_empty() && restrictions.is_some() => {
                let (names, kind) = allowed().unwrap_or_default();
                let meant = suggest::nearest(&text, names.iter().copied());
                let listed = match meant {
                    Some(meant) => format!("did you mean {meant}?"),
                    None if (1..=MOST_CHOICES_SHOWN).contains(&names.len()) => format!("write {}", one_of(&names)),
                    None => format!("write a kind of {kind}; `plcs rdl tree NAME` lists those of one"),
                };
                let (why, further) = match finding.code {
                    Code::NotASubclass => (format!("which is no kind of {kind}"), ""),
                    _ if meant.is_some() => ("which is not known".to_owned(), ""),
                    _ => (
                        "which is not known".to_owned(),
                        ". One of your own needs its library: --rdl loads it, and a further column names it",
                    ),
                };
                finding.label = None;
                (Some(format!("{has_it}, {why}")), Some(listed + further))
            }
            Code::RedundantInstance => {
                (None, Some("the exchange file will hold it twice; leave it out of one of the files".to_owned()))
            }
            Code::EndBeforeStart
            | Code::UsageDecreases
            | Code::ImpossibleDate
            | Code::Constraint
            | Code::InvalidValue => {
                (None, help.or_else(|| has_help.then(|| format!("correct the {called} in row {}", row.number))))
            }
            _ => (None, help),
        };
        // The words of a pack's rule are its author's, and nothing else says what it found.
        let kept =
            Some(with_columns(&finding.message, found.table())).filter(|it| finding.rule.is_some() || is_plain(it));
        finding.identity.get_or_insert_with(|| finding.message.clone());
        finding.message = message
            .or(kept)
            .unwrap_or_else(|| format!("{has_it}: {}", finding.code.explanation().title.to_lowercase()));
        finding.help = help;
        finding.label = finding.label.take().filter(is_plain);
        for related in finding.related.iter_mut().filter(|related| !is_plain(&related.message)) {
            related.message = "see also this cell".to_owned();
        }
    }

    /// Whether a text of the shared checks makes sense beside a table. What it quotes is the table's own.
    fn is_plain(&self, text: &str) -> bool {
        let unquoted = without_quotations(text);
        let mut words = unquoted.split(|it: char| !it.is_alphanumeric() && it != '_');
        let is_foreign = |word: &str| {
            FOREIGN_WORDS.contains(&word)
                || word.ends_with("_assignment")
                || word.contains('_') && self.templates.catalog.find(word).is_some()
        };
        !unquoted.contains(['@', '#', '=']) && !words.any(is_foreign)
    }
}

/// `marked` is the argument that a finding's span is on, if it is on one.
fn column(table: &Table, call: &CallOrigin<'_>, marked: Option<&str>, finding: &Finding) -> usize {
    let (definition, time) = (call.definition, call.time.map(usize::from));
    let filled = |name: &str| definition.arguments.iter().find(|it| it.name == name).and_then(|it| table.column_of(it));
    let parameter = marked.or(finding.parameter.as_deref());
    let is_of_class = finding.code.family() == "rdl";
    let is_of_time = matches!(finding.code, Code::EndBeforeStart | Code::ImpossibleDate)
        || parameter.is_some_and(|name| TIME_PARTS.contains(&name) || name == TIME_CLASS && !is_of_class);
    // A parameter that a pack has added is known only by its name: `start_location` is in the column `location`.
    let named = || {
        let name = folded(parameter.filter(|_| marked.is_none() && finding.code == Code::MissingParameter)?);
        let called = finding.message.split_whitespace().last().and_then(|word| table.column(word));
        let declared = table.declared().filter(|(column, _)| *column != table.record_call().column);
        called.or(declared.filter(|(_, it)| name.ends_with(&folded(&it.name))).map(|(column, _)| column).last())
    };
    let is_record = std::ptr::eq(definition, table.record_call());
    let own = if is_record { definition.column } else { time.unwrap_or(definition.column) };
    let of_time = time.or(definition.times.first().copied()).filter(|_| is_of_time);
    // A reference to the record says nothing of where the fault is.
    let of_argument = parameter.and_then(filled).filter(|it| is_record || *it != table.record_call().column);
    // A rule on a kind names a field, and a field has the name of its column.
    let of_field = finding.parameter.as_deref().filter(|_| finding.rule.is_some()).and_then(|name| table.column(name));
    of_field.or(of_time).or(of_argument).or_else(|| named().filter(|_| is_record)).unwrap_or(own)
}

fn without_quotations(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, quotation)) = rest.split_once(" '") {
        kept += before;
        let closes = |(at, _): &(usize, &str)| !quotation[at + 1..].starts_with(char::is_alphanumeric);
        rest = quotation.match_indices('\'').find(closes).map_or("", |(at, _)| &quotation[at + 1..]);
    }
    kept + rest
}

/// With the table's own names for the parameters of its record: `unit` for `usage_unit`.
fn with_columns(message: &str, table: &Table) -> String {
    let renamed = table
        .record_call()
        .arguments
        .iter()
        .filter_map(|it| Some((&it.name, &table.columns[table.column_of(it)?].name)));
    renamed.fold(message.to_owned(), |message, (parameter, column)| {
        let its = format!("its {parameter}");
        message.strip_suffix(&its).map_or_else(
            || message.replace(&format!("{its},"), &format!("its {column},")),
            |start| format!("{start}its {column}"),
        )
    })
}
