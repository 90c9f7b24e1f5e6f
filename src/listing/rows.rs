//! Makes a listing's rows, a run at a time, by matching each call's template again.

use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;
use typed_index_collections::TiVec;

use super::call::{ListedCall, Offers};
use super::choice::Chooser;
use super::claims::codes_for_further_calls;
use super::order::Order;
use super::values::{ListedValue, Values, values_of};
use crate::check::naming::RecordName;
use crate::dataset::Id;
use crate::template::definition::argument::{self, NULL};
use crate::template::definition::{Definition, TemplateKind, Type};
use crate::template::expand::ReferenceChooser;
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::{Check, Plan};
use crate::template::recognize::{MatchContext, Matcher, Mode};
use crate::util::threads::with_tools;

const ROWS_PER_RUN: usize = 1 << 9;
/// So many rows are written before the next are made.
const ROWS_PER_BATCH: usize = 1 << 15;

pub struct Row<'a> {
    pub definition: &'a Definition,
    pub label: Option<usize>,
    pub root: Id,
    /// For each parameter, its values.
    pub items: Vec<SmallVec<[Item; 1]>>,
    /// For each parameter, whether a call may leave it out.
    pub is_default: Vec<bool>,
    /// It is here only because another row refers to it, or because it characterizes one.
    pub is_secondary: bool,
}

pub enum Item {
    Text(String),
    /// The system of a code that a further call gives. As the class of this call, it would be a second class.
    CodeSystem(String),
    /// `@2`, `@2.view`, or the instance's own name where no call stands for it; and the record that it is.
    Reference(String, Option<String>),
}

impl Item {
    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::CodeSystem(text) | Self::Reference(text, _)) = self;
        text
    }
}

/// All that it takes to make any row.
pub struct Rows<'a> {
    pub(super) context: &'a MatchContext<'a>,
    pub(super) chooser: Arc<Chooser>,
    pub(super) entries: Vec<ListedCall<'a>>,
    pub(super) offers: Offers,
    pub(super) order: Order,
    pub(super) only: Option<TemplateId>,
}

impl<'a> Rows<'a> {
    pub fn all(&self) -> Vec<Row<'a>> {
        let of_run = |maker: &mut RowMaker<'_, 'a>, run: &[usize]| -> Vec<Row<'a>> {
            run.iter().filter_map(|index| maker.row(*index, true)).collect()
        };
        self.order.entries.par_chunks(ROWS_PER_RUN).flat_map_iter(with_tools(|| RowMaker::new(self), of_run)).collect()
    }

    /// Has each row worded, on any thread, and gives the text to `write` in its order. The rows name no records.
    pub fn write<E>(
        &self,
        word: impl Fn(&Row<'a>, &mut String) + Sync,
        mut write: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let of_run = |maker: &mut RowMaker<'_, 'a>, run: &[usize]| {
            let mut text = String::new();
            run.iter().filter_map(|index| maker.row(*index, false)).for_each(|row| word(&row, &mut text));
            text
        };
        let of_run = with_tools(|| RowMaker::new(self), of_run);
        self.order.entries.chunks(ROWS_PER_BATCH).try_for_each(|batch| {
            let texts: Vec<String> = batch.par_chunks(ROWS_PER_RUN).map(&of_run).collect();
            texts.iter().try_for_each(|text| write(text))
        })
    }

    /// Whether a row refers to an instance that no call stands for, by an optional parameter or by another.
    pub fn have_bare_reference(&self, is_optional: bool) -> bool {
        self.order.entries.par_iter().map(|index| &self.entries[*index]).any(|entry| {
            let parameters = &self.context.templates.definition(entry.plan).parameters;
            entry.references.iter().any(|(parameter, instance)| {
                parameters[*parameter].is_optional == is_optional && self.offers.find(self.context, *instance).is_none()
            })
        })
    }
}

/// What one thread keeps from row to row.
struct RowMaker<'r, 'a> {
    matcher: Matcher<'a>,
    writer: ReferenceWriter<'r, 'a>,
}

struct ReferenceWriter<'r, 'a> {
    rows: &'r Rows<'a>,
    chooser: ReferenceChooser<'a>,
    matcher: Matcher<'a>,
    /// By entry.
    records: HashMap<usize, Option<String>>,
}

impl<'r, 'a> RowMaker<'r, 'a> {
    fn new(rows: &'r Rows<'a>) -> Self {
        let (matcher, schema) = (|| Matcher::new(rows.context, Mode::Thorough), rows.context.templates.schema);
        let writer = ReferenceWriter {
            rows,
            chooser: ReferenceChooser::new(schema),
            matcher: matcher(),
            records: HashMap::default(),
        };
        Self { matcher: matcher(), writer }
    }

    fn row(&mut self, index: usize, names_records: bool) -> Option<Row<'a>> {
        let rows = self.writer.rows;
        let ListedCall { plan, root, ref references, .. } = rows.entries[index];
        let definition = rows.context.templates.definition(plan);
        let choice = rows.chooser.choose(self.matcher.follow(plan, root)?);
        let values = definition.parameters.iter_enumerated().map(|(parameter, declared)| match declared.kind {
            Type::Entity(_) => {
                references.iter().filter(|(of, _)| *of == parameter).map(|(_, it)| ListedValue::Instance(*it)).collect()
            }
            _ => values_of(&choice, parameter),
        });
        let mut values: TiVec<ParameterId, Values<'_>> = values.collect();
        for coded in codes_for_further_calls(&choice) {
            if let Some(ListedValue::Text(system)) = values[coded.parameter].pop() {
                values[coded.parameter].push(ListedValue::CodeSystem(system));
            }
        }
        let mut items = Vec::with_capacity(values.len());
        for ((parameter, declared), values) in definition.parameters.iter_enumerated().zip(&values) {
            let mut of_parameter = SmallVec::new();
            for value in values {
                of_parameter.push(match value {
                    ListedValue::Text(text) => Item::Text(argument::shown(&declared.kind, text).into_owned()),
                    ListedValue::CodeSystem(name) => Item::CodeSystem(name.to_string()),
                    ListedValue::Instance(instance) => self.writer.item(plan, parameter, *instance, names_records),
                });
            }
            // What a record merely refers to may have no identifier, and its call must still expand.
            let is_needed = || declared.is_mandatory() && matches!(declared.kind, Type::Text);
            if values.is_empty() && definition.kind != TemplateKind::Record && is_needed() {
                of_parameter.push(Item::Text(NULL.to_owned()));
            }
            items.push(of_parameter);
        }
        Some(Row {
            definition,
            label: rows.order.labels[index].map(|label| label as usize),
            root,
            items,
            is_default: values.keys().map(|parameter| is_default(plan, &values, parameter)).collect(),
            is_secondary: rows.only.is_some_and(|only| plan.template != only),
        })
    }
}

impl ReferenceWriter<'_, '_> {
    fn item(&mut self, plan: &Plan, parameter: ParameterId, instance: Id, names_record: bool) -> Item {
        let Rows { context, entries, offers, order, .. } = self.rows;
        let offer =
            offers.find(context, instance).and_then(|(target, node)| Some((target, order.labels[target]?, node)));
        let Some((target, label, node)) = offer else {
            return Item::Reference(context.dataset.name(instance).unwrap_or_default(), None);
        };
        let other = entries[target].plan;
        let chosen = self.chooser.choose(plan, parameter, other, other.references.iter().map(|(_, node)| *node));
        let needs_part = chosen.map(|(_, chosen)| chosen) != Some(node) && offers.has(instance);
        let part = other.references.iter().find(|(_, offered)| *offered == node && needs_part);
        let reference = part.map_or_else(|| format!("@{label}"), |(part, _)| format!("@{label}.{part}"));
        Item::Reference(reference, names_record.then(|| self.record(target)).flatten())
    }

    fn record(&mut self, entry: usize) -> Option<String> {
        let ListedCall { plan, root, .. } = self.rows.entries[entry];
        let is_named = self.rows.context.templates.definition(plan).kind != TemplateKind::Base;
        let name = || is_named.then(|| Some(RecordName::of(self.matcher.follow(plan, root)?).label))?;
        self.records.entry(entry).or_insert_with(name).clone()
    }
}

/// A time zone is always given, since a call that leaves it out draws a warning.
fn is_default(plan: &Plan, values: &TiVec<ParameterId, Values<'_>>, parameter: ParameterId) -> bool {
    let has_default = |parameter: ParameterId| match &values[parameter][..] {
        [ListedValue::Text(text)] => plan.parameters[parameter].default.as_deref() == Some(text),
        _ => false,
    };
    let is_copy = |other: ParameterId| values[parameter] == values[other];
    let is_of_zone = |check: &Check| match *check {
        Check::TimeZone { sense, hours, .. } => parameter == sense || parameter == hours && !has_default(sense),
        _ => false,
    };
    has_default(parameter) && !plan.checks.iter().any(is_of_zone)
        || plan.parameters[parameter].default_from.is_some_and(is_copy)
}
