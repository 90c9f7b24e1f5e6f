//! The records that stand, as tables: one for each kind, with a column for each field.

use std::borrow::Cow;

use super::standing::{RecordCopy, Standing};
use crate::record::{Layout, Named, Record, Value};
use crate::template::definition::{FIELDS, FieldId, FieldType, RecordKind};
use crate::template::plan::TimeInterval;

/// What joins several values of one field.
const SEPARATOR: &str = "; ";

pub struct ExportTable<'a> {
    pub name: &'a str,
    pub columns: Vec<ExportColumn<'a>>,
    /// Each after its number, which no record of any table shares.
    pub records: Vec<(usize, RecordCopy<'a>)>,
}

pub struct ExportColumn<'a> {
    pub name: &'a str,
    source: ColumnSource,
}

#[derive(Clone, Copy)]
enum ColumnSource {
    Number,
    Field(FieldId),
    /// The parameter that has the column's name.
    Parameter,
    File,
    IsNew,
}

/// What a column holds, as far as a database tells values apart.
#[derive(Clone, Copy)]
pub enum ColumnType {
    Text,
    Integer,
    Number,
    Any,
}

impl ExportColumn<'_> {
    pub fn value_type(&self) -> ColumnType {
        match self.source {
            ColumnSource::Number | ColumnSource::IsNew => ColumnType::Integer,
            ColumnSource::File => ColumnType::Text,
            ColumnSource::Parameter => ColumnType::Any,
            ColumnSource::Field(field) => match field.value_type() {
                FieldType::Amount | FieldType::Hours => ColumnType::Number,
                FieldType::Revision | FieldType::Flag => ColumnType::Integer,
                _ => ColumnType::Text,
            },
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum ExportCell<'a> {
    Unknown,
    Text(Cow<'a, str>),
    Integer(i64),
    Number(f64),
    /// A time, or a day alone.
    Time(TimeInterval),
    Flag(bool),
}

/// One of the rows that a record has: one for each of its products, and for each amount in another unit.
#[derive(Clone, Copy)]
struct Row<'a> {
    number: usize,
    copy: RecordCopy<'a>,
    product: Option<&'a Named>,
    pair: u16,
}

impl<'a> ExportTable<'a> {
    /// A table for each declared kind, even if it is empty, and then one for each other kind that has a record.
    pub fn all(standing: &Standing<'a>) -> Vec<Self> {
        let mut tables: Vec<Self> = RecordKind::all().iter().map(Self::of_kind).collect();
        let declared = tables.len();
        for copy in &standing.records {
            let layout: &'a Layout = &copy.record.layout;
            let index = tables.iter().position(|table| table.name == layout.kind_name()).unwrap_or_else(|| {
                tables.push(Self::of_template(layout));
                tables.len() - 1
            });
            tables[index].records.push((0, *copy));
        }
        tables[declared..].sort_by_key(|table| table.name);
        let records = tables.iter_mut().flat_map(|table| &mut table.records);
        records.zip(1..).for_each(|((number, _), next)| *number = next);
        tables
    }

    /// A withdrawn record is in no export, so that field needs no column.
    pub fn of_kind(kind: &'a RecordKind) -> Self {
        let fields = kind.fields.iter().filter(|field| **field != FIELDS.withdrawn);
        Self::new(&kind.name, fields.map(|field| (field.name(), ColumnSource::Field(*field))))
    }

    pub fn of_template(layout: &'a Layout) -> Self {
        let parameters = layout.parameters.iter().map(|it| (it.name.as_str(), ColumnSource::Parameter));
        Self::new(&layout.template, parameters.filter(|(name, _)| !["record", "file", "is_new"].contains(name)))
    }

    fn new(name: &'a str, fields: impl Iterator<Item = (&'a str, ColumnSource)>) -> Self {
        let last = [("file", ColumnSource::File), ("is_new", ColumnSource::IsNew)];
        let columns = [("record", ColumnSource::Number)].into_iter().chain(fields).chain(last);
        Self {
            name,
            columns: columns.map(|(name, source)| ExportColumn { name, source }).collect(),
            records: Vec::new(),
        }
    }

    pub fn record(&self, number: usize) -> Option<RecordCopy<'a>> {
        let (first, _) = self.records.first()?;
        self.records.get(number.checked_sub(*first)?).map(|(_, copy)| *copy)
    }

    /// The rows of some of the table's records, each with a cell for every column.
    pub fn rows<'s>(
        &'s self,
        records: &'s [(usize, RecordCopy<'a>)],
    ) -> impl Iterator<Item = Vec<ExportCell<'a>>> + 's {
        let rows = records.iter().flat_map(|(number, copy)| rows_of(*number, *copy));
        rows.map(|row| self.columns.iter().map(|column| row.cell(column)).collect())
    }
}

fn rows_of(number: usize, copy: RecordCopy<'_>) -> impl Iterator<Item = Row<'_>> {
    let fields = &copy.record.fields;
    let products = fields.products().map(|product| Some(&**product));
    let products = products.chain(fields.products().next().is_none().then_some(None));
    products.flat_map(move |product| {
        let amounts = fields.stated(FIELDS.value);
        let pairs = amounts.iter().map(|amount| amount.pair).chain(amounts.is_empty().then_some(0));
        pairs.map(move |pair| Row { number, copy, product, pair })
    })
}

impl<'a> Row<'a> {
    fn cell(self, column: &ExportColumn<'_>) -> ExportCell<'a> {
        let record: &'a Record = self.copy.record;
        let name = |named: Option<&'a Named>| {
            named.and_then(Named::name).map_or(ExportCell::Unknown, |name| ExportCell::Text(name.into()))
        };
        match column.source {
            ColumnSource::Number => ExportCell::Integer(self.number as i64),
            ColumnSource::File => ExportCell::Text(self.copy.path.into()),
            ColumnSource::IsNew => ExportCell::Flag(self.copy.is_new),
            ColumnSource::Parameter => {
                let index = record.layout.parameters.iter().position(|it| it.name == column.name);
                joined(index.into_iter().flat_map(|index| record.parameter(index)))
            }
            ColumnSource::Field(field) if field == FIELDS.product => name(self.product),
            ColumnSource::Field(field) if field == FIELDS.product_owner => {
                name(self.product.and_then(|product| product.owner.as_deref()))
            }
            ColumnSource::Field(field) if field == FIELDS.revision => {
                ExportCell::Integer(record.fields.revision().into())
            }
            ColumnSource::Field(field) if field.is_worked_out() || is_period(field) => {
                joined(record.fields.get(field).iter().map(|entry| &entry.value)).into_owned()
            }
            ColumnSource::Field(field) => {
                let entries = record.fields.stated(field).iter().filter(|it| it.pair == 0 || it.pair == self.pair);
                joined(entries.map(|entry| &entry.value))
            }
        }
    }
}

fn is_period(field: FieldId) -> bool {
    matches!(field.value_type(), FieldType::Start | FieldType::End)
}

fn joined<'v>(mut values: impl Iterator<Item = &'v Value>) -> ExportCell<'v> {
    let (first, second) = (values.next(), values.next());
    match (first, second) {
        (Some(Value::Number(number)), None) => ExportCell::Number(*number),
        (Some(Value::Time(time)), None) => ExportCell::Time(*time),
        (Some(Value::Flag(flag)), None) => ExportCell::Flag(*flag),
        (only, None) => only.and_then(Value::text).map_or(ExportCell::Unknown, ExportCell::Text),
        _ => {
            let texts: Vec<_> = first.into_iter().chain(second).chain(values).filter_map(Value::text).collect();
            if texts.is_empty() { ExportCell::Unknown } else { ExportCell::Text(texts.join(SEPARATOR).into()) }
        }
    }
}

impl ExportCell<'_> {
    fn into_owned(self) -> ExportCell<'static> {
        match self {
            Self::Text(text) => ExportCell::Text(text.into_owned().into()),
            Self::Unknown => ExportCell::Unknown,
            Self::Integer(number) => ExportCell::Integer(number),
            Self::Number(number) => ExportCell::Number(number),
            Self::Time(time) => ExportCell::Time(time),
            Self::Flag(flag) => ExportCell::Flag(flag),
        }
    }
}
