//! A listing as an array with one object for each call.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::report::format::write_json;
use crate::template::listing::{DateReader, Dates, Item, Row};
use crate::template::recognize::MatchContext;

#[derive(Serialize)]
struct JsonRow<'a> {
    template: &'a str,
    instance: Option<String>,
    label: Option<String>,
    parameters: InOrder<'a>,
    /// For each reference to a record, that record's name.
    records: InOrder<'a>,
    start: Option<String>,
    end: Option<String>,
    dates: Vec<JsonDate>,
}

#[derive(Serialize)]
struct JsonDate {
    class: Option<String>,
    value: String,
}

/// An object whose keys keep the order of the template's parameters.
#[derive(Default)]
struct InOrder<'a>(Vec<(&'a str, Value)>);

impl Serialize for InOrder<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

pub fn write<'a>(rows: &[Row<'_>], context: Option<&'a MatchContext<'a>>, out: &mut dyn Write) -> io::Result<()> {
    let mut reader = context.and_then(DateReader::new);
    let mut dates = |row: &Row<'_>| reader.as_mut().map(|reader| reader.read(row.root)).unwrap_or_default();
    let name = |row: &Row<'_>| context?.dataset.name(row.root);
    let rows: Vec<_> =
        rows.iter().filter(|row| !row.is_secondary).map(|row| json_row(row, name(row), dates(row))).collect();
    write_json(&rows, out)
}

fn json_row<'a>(row: &'a Row<'_>, instance: Option<String>, Dates { start, end, all }: Dates) -> JsonRow<'a> {
    let (mut parameters, mut records) = (InOrder::default(), InOrder::default());
    for (parameter, items) in row.definition.parameters.iter().zip(&row.items) {
        let is_list = parameter.is_many || row.definition.model.is_nested() && !parameter.is_single;
        let shaped = |values: Vec<Value>| {
            if is_list { Value::Array(values) } else { values.into_iter().next().unwrap_or_default() }
        };
        parameters.0.push((&parameter.name.text, shaped(items.iter().map(|item| json!(item.text())).collect())));
        let record_of = |item: &Item| if let Item::Reference(_, record) = item { json!(record) } else { Value::Null };
        if items.iter().any(|item| !record_of(item).is_null()) {
            records.0.push((&parameter.name.text, shaped(items.iter().map(record_of).collect())));
        }
    }
    let (template, label) = (&row.definition.name.text, row.label.map(|label| format!("@{label}")));
    let dates = all.into_iter().map(|(class, value)| JsonDate { class, value }).collect();
    JsonRow { template, instance, label, parameters, records, start, end, dates }
}
