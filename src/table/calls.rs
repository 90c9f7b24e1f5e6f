//! Writes the rows of tables as one text of calls, and remembers which row each call came from.

use foldhash::HashMap;
use foldhash::HashSet;

use super::cells::list_members;
use super::definition::{Kind, RowArgument, RowCall, RowValue, TIME_CLASS, TIME_PARTS};
use super::find::FoundTable;
use super::selection::RowsLeftOut;
use super::stray_rows;
use super::values::{Time, Value, ValueReader};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::Span;
use crate::base::text::{FileId, Row};
use crate::finding::Finding;
use crate::finding::wording::{Front, Medium};
use crate::rdl::{ReferenceData, STD};
use crate::step::forms::calls::write_text;
use crate::template::definition::{Catalog, Type};

/// No parameter takes this for a number, so the checks of calls mark the value as faulty, and say no more of it.
const NO_NUMBER: &str = "?";
const ROWS_PER_BATCH: usize = 1 << 11;

/// Where a text of calls came from.
#[derive(Default)]
pub struct TableCalls<'a> {
    pub(super) tables: Vec<(FileId, FoundTable<'a>)>,
    pub(super) rows: Vec<RowOrigin<'a>>,
    /// In the order of the text.
    pub(super) calls: Vec<CallOrigin<'a>>,
    /// What is wrong with the tables themselves, placed in their files.
    pub findings: Vec<Finding>,
    /// Why some rows gave no record, if that is so.
    pub loss: Option<String>,
    pub left_out: RowsLeftOut,
    /// Whether a finding that stands for many rows lists them.
    pub(super) lists_rows: bool,
}

pub(super) struct RowOrigin<'a> {
    pub table: usize,
    pub row: &'a Row,
    /// The columns whose faults are reported, a bit for each.
    pub faulty: u128,
}

pub(super) struct CallOrigin<'a> {
    pub start: u32,
    pub row: u32,
    pub definition: &'a RowCall,
    /// The column whose time it has.
    pub time: Option<u8>,
}

/// What a label of a table's definition stands for in one row.
#[derive(Clone, Copy)]
enum Target {
    Nothing,
    /// The call of this index, or with no such call, something of which nothing is known.
    Label(usize),
    Unknown(usize),
    /// The calls that were made for the members of a list, as a range of [`CallWriter::members`].
    Members(usize, usize),
}

#[derive(Default)]
struct CallWriter<'a> {
    catalog: Option<&'a Catalog>,
    /// The library of each class that is in just one, and is not a standard class.
    libraries: HashMap<&'a str, Option<&'a str>>,
    text: String,
    origins: TableCalls<'a>,
    /// The index of each call that is made once, by its template and texts.
    made: HashMap<String, usize>,
    key: String,
    targets: Vec<Target>,
    members: Vec<usize>,
    unknown: usize,
}

impl<'a> TableCalls<'a> {
    /// A product, a method and their like are made once for all the tables.
    pub fn write(
        tables: Vec<(FileId, FoundTable<'a>)>,
        (catalog, rdl): (&'a Catalog, &'a ReferenceData),
        lists_rows: bool,
        front: Front,
    ) -> Result<(String, Self), Error> {
        let (mut writer, mut said) = (
            CallWriter { catalog: Some(catalog), libraries: sole_libraries(rdl), ..CallWriter::default() },
            HashSet::default(),
        );
        for (index, (file, found)) in tables.iter().enumerate() {
            let mut reader = ValueReader::new(found, lists_rows);
            stray_rows::check(found, &mut reader.findings);
            reader.check_header();
            let mut batches = found.rows().chunks(ROWS_PER_BATCH);
            let mut read_batch = || {
                let read = |&row: &&'a Row| {
                    let mut values = Vec::with_capacity(found.header.columns.len());
                    reader.read_row(row, &mut values).then_some((row, values))
                };
                Some(batches.next()?.iter().filter_map(read).collect::<Vec<_>>())
            };
            // Each step depends on the rows before it, so two threads can only be one batch apart.
            let mut next = read_batch();
            while let Some(batch) = next {
                let write_batch = || {
                    batch.into_iter().all(|(row, values)| {
                        writer.row(found, index, row, &values);
                        writer.text.len() as u64 <= limits::FILE_BYTES
                    })
                };
                let fits;
                (next, fits) = rayon::join(&mut read_batch, write_batch);
                if !fits {
                    return Err(limits::file_too_large().in_file(&found.source.path));
                }
            }
            reader.findings.iter_mut().for_each(|finding| finding.word(front.reading(Medium::Table(None))));
            writer.origins.loss = writer.origins.loss.or_else(|| Some(reader.first_loss()?.message.clone()));
            let shares_sheet =
                tables[..index].last().is_some_and(|(_, before)| std::ptr::eq(before.sheet, found.sheet));
            for mut finding in reader.findings {
                finding.file = *file;
                finding.related.iter_mut().for_each(|related| related.file = *file);
                // Several sections may read one row, and what is wrong with the row itself is said once.
                if said.insert((
                    finding.file,
                    finding.span,
                    finding.code,
                    finding.parameter.is_some().then(|| finding.message.clone()),
                )) || !shares_sheet
                {
                    writer.origins.findings.push(finding);
                }
            }
        }
        let left_out = RowsLeftOut::of(tables.iter().map(|(_, found)| found));
        Ok((writer.text, Self { tables, lists_rows, left_out, ..writer.origins }))
    }

    pub(super) fn call_at(&self, offset: u32) -> Option<(usize, &CallOrigin<'a>)> {
        let index = self.calls.partition_point(|call| call.start <= offset).checked_sub(1)?;
        Some((index, self.calls.get(index)?))
    }

    /// The offsets of the record calls of the rows in which a cell could not be read.
    pub fn faulty_records(&self) -> impl Iterator<Item = u32> {
        let is_faulty = |call: &&CallOrigin<'a>| self.rows.get(call.row as usize).is_some_and(|row| row.faulty != 0);
        self.calls.iter().filter(|call| self.is_record(call)).filter(is_faulty).map(|call| call.start)
    }

    fn is_record(&self, call: &CallOrigin<'a>) -> bool {
        let table = self.rows.get(call.row as usize).and_then(|row| self.tables.get(row.table));
        table.is_some_and(|(_, found)| std::ptr::eq(found.table().record_call(), call.definition))
    }

    /// The offset of the call that makes the record of the row at a place. A row may give a record to several tables,
    /// so `template` says which one is meant.
    pub fn record_at(&self, file: FileId, place: Span, template: &str) -> Option<u32> {
        self.tables.iter().enumerate().find_map(|(index, (of, found))| {
            let (sheet, row, _) = found.source.grid.get().filter(|_| *of == file)?.find(place)?;
            if !std::ptr::eq(sheet, found.sheet) || found.table().record_call().template_name != template {
                return None;
            }
            let row = self.rows.binary_search_by_key(&(index, row.number), |it| (it.table, it.row.number)).ok()? as u32;
            let of_row = self.calls[self.calls.partition_point(|call| call.row < row)..].iter();
            of_row.take_while(|call| call.row == row).find(|call| self.is_record(call)).map(|call| call.start)
        })
    }

    /// The fixed classes of its template that the call at an offset writes others for.
    pub fn replaced_classes(&self, offset: u32) -> &'a [(String, String)] {
        self.call_at(offset).map_or(&[], |(_, call)| &call.definition.replaced_classes)
    }
}

impl<'a> CallWriter<'a> {
    fn row(&mut self, found: &FoundTable<'a>, index: usize, row: &'a Row, values: &[Value<'_>]) {
        let table = found.table();
        let faulty = values
            .iter()
            .enumerate()
            .filter(|(_, it)| matches!(it, Value::Faulty))
            .map(|(column, _)| 1 << column)
            .sum();
        self.origins.rows.push(RowOrigin { table: index, row, faulty });
        self.targets.clear();
        self.members.clear();
        self.targets.resize(table.labels, Target::Nothing);
        let is_filled = |column: usize| !matches!(values[column], Value::Empty);
        let mut taken = 0u128;
        for (position, call) in table.calls.iter().enumerate() {
            if call.when.is_some_and(|it| !is_filled(it)) || call.unless.is_some_and(is_filled) {
                continue;
            }
            let suits = |column: usize| !call.is_for_days || matches!(&values[column], Value::Time(it) if it.is_day);
            let is_free = |column: usize| call.repeats || taken & 1 << column == 0;
            let time = call.times.iter().copied().find(|it| is_filled(*it) && is_free(*it) && suits(*it));
            let needs_cell = call.times.is_empty() || call.repeats;
            let is_wanted = if needs_cell { is_filled(call.column) } else { time.is_some() };
            let is_for_each = table.columns[call.column].kind == Kind::Identifiers && call.is_made_once;
            let target = match &values[call.column] {
                _ if position != table.record && !is_wanted => continue,
                Value::Faulty if position != table.record && needs_cell => {
                    self.unknown += 1;
                    Target::Unknown(self.unknown)
                }
                Value::Text(list) if is_for_each => self.call_for_each(found, call, list, values),
                _ => {
                    taken |= time.map_or(0, |column| 1 << column);
                    Target::Label(self.call(found, call, time, values))
                }
            };
            if let Some(label) = call.label {
                self.targets[label] = target;
            }
        }
    }

    fn call_for_each(&mut self, found: &FoundTable<'a>, call: &'a RowCall, list: &str, values: &[Value<'_>]) -> Target {
        let (first, mut values) = (self.members.len(), values.to_vec());
        let mut seen = HashSet::default();
        for member in list_members(list).filter(|member| seen.insert(*member)) {
            values[call.column] = Value::Text(member.into());
            let index = self.call(found, call, None, &values);
            self.members.push(index);
        }
        Target::Members(first, self.members.len())
    }

    /// Returns the call's index, which is its label.
    fn call(&mut self, found: &FoundTable<'a>, call: &'a RowCall, time: Option<usize>, values: &[Value<'_>]) -> usize {
        let (index, columns) = (self.origins.calls.len(), &found.table().columns);
        let text_of = |value: &'a RowValue| match value {
            RowValue::Fixed(text) => Some(text.as_str()),
            RowValue::Column(column, otherwise) => match &values[*column] {
                Value::Text(text) => Some(&**text),
                Value::Faulty if columns[*column].kind.is_number() => Some(NO_NUMBER),
                _ => otherwise.as_deref(),
            },
            RowValue::Label(_) | RowValue::Joined(_) => None,
        };
        // What it refers to is left out of the key: a work order is one, whatever the methods of its rows.
        if call.is_made_once {
            self.key.clone_from(&call.template_name);
            for argument in &call.arguments {
                if let Some(text) = text_of(&argument.value).filter(|text| Some(*text) != argument.default.as_deref()) {
                    self.key.push_str(&argument.name);
                    write_text(text, &mut self.key);
                }
            }
            if let Some(earlier) = self.made.get(&self.key) {
                return *earlier;
            }
            self.made.insert(self.key.clone(), index);
        }
        let (start, row) = (self.text.len() as u32, self.origins.rows.len() as u32 - 1);
        self.origins.calls.push(CallOrigin { start, row, definition: call, time: time.map(|column| column as u8) });
        let mut digits = itoa::Buffer::new();
        if call.label.is_some() {
            self.text.extend(["@", digits.format(index), " "]);
        }
        self.text.extend(["/", &call.template_name, "("]);
        let mut has_time_class = false;
        let libraries = self.libraries_of(call, values);
        libraries.iter().for_each(|(parameter, urn)| self.argument(parameter, urn));
        for argument in call.arguments.iter().filter(|it| libraries.iter().all(|(name, _)| *name != it.name)) {
            if let Some(text) = text_of(&argument.value) {
                has_time_class |= argument.name == TIME_CLASS;
                self.argument(&argument.name, text);
            } else if let RowValue::Joined(pattern) = &argument.value {
                let text = pattern.fill(|column, out| {
                    if let Value::Text(text) = &values[*column] {
                        out.push_str(text);
                    }
                });
                self.argument(&argument.name, &text);
            } else if let RowValue::Label(label) = argument.value {
                let (opening, number) = match self.targets[label] {
                    Target::Nothing => continue,
                    Target::Members(first, end) => {
                        let labels: Vec<String> = self.members[first..end].iter().map(|it| format!("@{it}")).collect();
                        self.text.extend([&argument.name, "='", &labels.join(", "), "',"]);
                        continue;
                    }
                    Target::Label(index) => ("='@", index),
                    Target::Unknown(number) => ("='@unknown", number),
                };
                self.text.extend([&argument.name, opening, digits.format(number), "',"]);
            }
        }
        if let Some(column) = time {
            if let Some(class) = columns[column].class.as_ref().filter(|_| !has_time_class) {
                self.argument(TIME_CLASS, class);
            }
            self.time(call, &values[column]);
        }
        self.text.push_str(")/\n");
        index
    }

    /// The library parameter and its URN, for each class of a row that only one library has and that names none.
    fn libraries_of(&self, call: &'a RowCall, values: &[Value<'_>]) -> Vec<(&'a str, &'a str)> {
        let cell = |value: &RowValue| match value {
            RowValue::Column(column, _) => {
                if let Value::Text(text) = &values[*column] {
                    Some(&**text)
                } else {
                    None
                }
            }
            _ => None,
        };
        let library_of = |argument: &'a RowArgument| {
            let parameter = &self.catalog?.definitions[call.template].parameters[argument.parameter];
            let Type::Class(Some(library)) = &parameter.kind else { return None };
            let urn = (*self.libraries.get(cell(&argument.value)?)?)?;
            let is_named = call.arguments.iter().any(|it| it.name == library.text && cell(&it.value).is_some());
            (!is_named).then_some((library.text.as_str(), urn))
        };
        let mut libraries: Vec<_> = call.arguments.iter().filter_map(library_of).collect();
        libraries.dedup_by_key(|(parameter, _)| *parameter);
        libraries
    }

    fn argument(&mut self, name: &str, text: &str) {
        self.text.extend([name, "="]);
        write_text(text, &mut self.text);
        self.text.push(',');
    }

    fn time(&mut self, call: &RowCall, value: &Value<'_>) {
        let faulty = Time { parts: [0, 1, 1, 0], minute: None, second: None, offset: 0, is_day: false };
        let Time { parts, minute, second, offset, .. } = if let Value::Time(time) = value { time } else { &faulty };
        let sense = ["behind", "exact", "ahead"][(offset.signum() + 1) as usize];
        let (hours, minutes) = (offset.abs() / 60, offset.abs() % 60);
        let mut digits = [itoa::Buffer::new(); 7];
        let mut numbers = digits.iter_mut();
        let mut number = |number: i32| numbers.next().map(|buffer| buffer.format(number));
        let shown: [Option<&str>; TIME_PARTS.len()] = [
            if matches!(value, Value::Time(_)) { number(parts[0]) } else { Some(NO_NUMBER) },
            number(parts[1]),
            number(parts[2]),
            number(parts[3]),
            minute.and_then(&mut number),
            second.as_deref(),
            Some(sense),
            number(hours).filter(|_| *offset != 0),
            number(minutes).filter(|_| minutes != 0),
        ];
        for ((name, part), is_taken) in TIME_PARTS.iter().zip(shown).zip(call.time_parts) {
            if let Some(part) = part.filter(|_| is_taken) {
                self.text.extend([name, "='", part, "',"]);
            }
        }
    }
}

/// A name that several libraries have is there with no library.
fn sole_libraries(rdl: &ReferenceData) -> HashMap<&str, Option<&str>> {
    let mut libraries = HashMap::default();
    for class in rdl.classes() {
        let urn = Some(rdl.urn(rdl.home(class))).filter(|urn| *urn != STD);
        libraries.entry(rdl.name(class)).and_modify(|known| *known = None).or_insert(urn);
    }
    libraries
}
