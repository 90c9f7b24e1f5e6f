//! Makes a listing's rows, a run at a time.

use std::borrow::Cow;

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::call::{ListedCall, Offers};
use super::order::Order;
use crate::base::threads::with_tools;
use crate::step::dataset::Id;
use crate::template::definition::argument::{self, NULL};
use crate::template::definition::{Definition, TemplateKind, Type};
use crate::template::expand::ReferenceChooser;
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::naming::RecordName;
use crate::template::plan::Plan;
use crate::template::recognize::{MatchContext, Matcher, Mode};

const ROWS_PER_RUN: usize = 1 << 9;
/// So many rows are written before the next are made.
const ROWS_PER_BATCH: usize = 1 << 15;

pub struct Row<'a> {
    pub definition: &'a Definition,
    pub label: Option<usize>,
    pub root: Id,
    /// For each parameter, its values.
    pub items: Vec<SmallVec<[Item<'a>; 1]>>,
    /// For each parameter, whether a call may leave it out.
    pub is_default: Vec<bool>,
    /// It is here only because another row refers to it, or because it characterizes one.
    pub is_secondary: bool,
}

pub enum Item<'a> {
    Text(Cow<'a, str>),
    /// The system of a code that a further call gives. As the class of this call, it would be a second class.
    CodeSystem(Cow<'a, str>),
    /// `@2`, `@2.view`, or the instance's own name where no call stands for it; and the record that it is.
    Reference(Cow<'a, str>, Option<String>),
}

impl Item<'_> {
    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::CodeSystem(text) | Self::Reference(text, _)) = self;
        text
    }
}

/// All that it takes to make any row.
pub struct Rows<'a> {
    pub(super) context: &'a MatchContext<'a>,
    pub(super) entries: Vec<ListedCall<'a>>,
    pub(super) offers: Offers,
    pub(super) order: Order,
    pub(super) only: Option<TemplateId>,
}

impl<'a> Rows<'a> {
    pub fn all(&'a self) -> Vec<Row<'a>> {
        let of_run = |maker: &mut RowMaker<'a>, run: &[usize]| -> Vec<Row<'a>> {
            run.iter().map(|index| maker.row(*index, true)).collect()
        };
        self.order.entries.par_chunks(ROWS_PER_RUN).flat_map_iter(with_tools(|| RowMaker::new(self), of_run)).collect()
    }

    /// Has each row worded, on any thread, and gives the text to `write` in its order. The rows name no records.
    pub fn write<E>(
        &'a self,
        word: impl Fn(&Row<'a>, &mut String) + Sync,
        mut write: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let of_run = |maker: &mut RowMaker<'a>, run: &[usize]| {
            let mut text = String::new();
            run.iter().map(|index| maker.row(*index, false)).for_each(|row| word(&row, &mut text));
            text
        };
        let of_run = with_tools(|| RowMaker::new(self), of_run);
        self.order.entries.chunks(ROWS_PER_BATCH).try_for_each(|batch| {
            let texts: Vec<String> = batch.par_chunks(ROWS_PER_RUN).with_max_len(1).map(&of_run).collect();
            texts.iter().try_for_each(|text| write(text))
        })
    }

    /// Whether a row refers to an instance that no call stands for, by an optional parameter or by another.
    pub fn have_bare_reference(&self, is_optional: bool) -> bool {
        self.order.entries.par_iter().map(|index| &self.entries[*index]).any(|entry| {
            let parameters = &self.context.templates.definition(entry.plan).parameters;
            entry.arguments.references.iter().any(|(parameter, instance)| {
                parameters[*parameter].is_optional == is_optional && self.offers.find(self.context, *instance).is_none()
            })
        })
    }
}

/// What one thread keeps from row to row.
struct RowMaker<'a> {
    rows: &'a Rows<'a>,
    chooser: ReferenceChooser<'a>,
    /// To find the names of records.
    matcher: Matcher<'a>,
    /// By entry.
    records: HashMap<usize, Option<String>>,
}

impl<'a> RowMaker<'a> {
    fn new(rows: &'a Rows<'a>) -> Self {
        let (chooser, matcher) =
            (ReferenceChooser::new(rows.context.templates.schema), Matcher::new(rows.context, Mode::Thorough));
        Self { rows, chooser, matcher, records: HashMap::default() }
    }

    fn row(&mut self, index: usize, names_records: bool) -> Row<'a> {
        let rows = self.rows;
        let ListedCall { plan, root, ref arguments, .. } = rows.entries[index];
        let definition = rows.context.templates.definition(plan);
        let mut items: Vec<SmallVec<[Item<'a>; 1]>> = definition.parameters.iter().map(|_| SmallVec::new()).collect();
        for (parameter, text) in arguments.texts(plan) {
            items[parameter.index()].push(if arguments.code_systems.contains(parameter) {
                Item::CodeSystem(text.into())
            } else {
                Item::Text(argument::shown(&definition.parameters[parameter].kind, text))
            });
        }
        for (parameter, instance) in &arguments.references {
            items[parameter.index()].push(self.reference(plan, *parameter, *instance, names_records));
        }
        // What a record merely refers to may have no identifier, and its call must still expand.
        for (items, declared) in items.iter_mut().zip(&definition.parameters).filter(|(items, _)| items.is_empty()) {
            if definition.kind != TemplateKind::Record && declared.is_mandatory() && matches!(declared.kind, Type::Text)
            {
                items.push(Item::Text(NULL.into()));
            }
        }
        Row {
            definition,
            label: rows.order.labels[index].map(|label| label as usize),
            root,
            items,
            is_default: definition.parameters.keys().map(|it| arguments.may_be_left_out.contains(it)).collect(),
            is_secondary: rows.only.is_some_and(|only| plan.template != only),
        }
    }

    fn reference(&mut self, plan: &Plan, parameter: ParameterId, instance: Id, names_record: bool) -> Item<'a> {
        let Rows { context, entries, offers, order, .. } = self.rows;
        let offer =
            offers.find(context, instance).and_then(|(target, node)| Some((target, order.labels[target]?, node)));
        let Some((target, label, node)) = offer else {
            return Item::Reference(context.dataset.name(instance).unwrap_or_default().into(), None);
        };
        let other = entries[target].plan;
        let chosen = self.chooser.choose(plan, parameter, other, other.references.iter().map(|(_, node)| *node));
        let needs_part = chosen.map(|(_, chosen)| chosen) != Some(node) && offers.has(instance);
        let part = other.references.iter().find(|(_, offered)| *offered == node && needs_part);
        let reference = part.map_or_else(|| format!("@{label}"), |(part, _)| format!("@{label}.{part}"));
        Item::Reference(reference.into(), names_record.then(|| self.record(target)).flatten())
    }

    fn record(&mut self, entry: usize) -> Option<String> {
        let ListedCall { plan, root, .. } = self.rows.entries[entry];
        let is_named = self.rows.context.templates.definition(plan).kind != TemplateKind::Base;
        let name = || is_named.then(|| Some(RecordName::of(self.matcher.follow(plan, root)?).label))?;
        self.records.entry(entry).or_insert_with(name).clone()
    }
}
