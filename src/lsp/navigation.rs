//! Finds what a name stands for, and where it is used.

use lsp_types::Location;
use rayon::prelude::*;

use super::outline::{self, Part};
use super::view::View;
use crate::base::text::Span;
use crate::check::engine::Purpose;
use crate::step::dataset::{Dataset, Id, Value};
use crate::step::forms::calls::{DraftCall, label_length, read_drafts};

/// An organization may have a million referrers, and no editor lists as many.
const MOST_REFERENCES: usize = 10_000;

pub fn definition(view: &View<'_>, offset: usize) -> Option<Location> {
    let (source, text) = (&view.document.source, view.text());
    if !outline::is_calls(source) {
        let head = view.engine.analyse(source, Purpose::Check, |analysis| {
            Some(analysis.dataset.head(instance_at(analysis.dataset, offset)?.0))
        });
        return Some(view.location(head.ok()??));
    }
    let calls = read_drafts(text);
    let name = name_at(&calls, text, offset)?.of(text);
    if let Some(label) = labelled(&calls, text, name).and_then(|call| call.label) {
        return Some(view.location(label));
    }
    let head = view.engine.analyse(view.engine.base()?, Purpose::Check, |analysis| {
        Some(analysis.dataset.head(named(analysis.dataset, name)?))
    });
    view.base_location(head.ok()??)
}

pub fn references(view: &View<'_>, offset: usize, with_definition: bool) -> Option<Vec<Location>> {
    let (source, text) = (&view.document.source, view.text());
    let (definition, mut spans): (Option<Span>, Vec<Span>) = if outline::is_calls(source) {
        let calls = read_drafts(text);
        let name = name_at(&calls, text, offset)?.of(text);
        let values = calls.iter().flat_map(|call| &call.arguments).filter_map(|argument| argument.value);
        let uses = values.flat_map(|value| names_in(value, text)).filter(|used| used.of(text) == name);
        (labelled(&calls, text, name).and_then(|call| call.label), uses.take(MOST_REFERENCES).collect())
    } else {
        let found = view.engine.analyse(source, Purpose::Check, |analysis| {
            let dataset = analysis.dataset;
            let (target, _) = instance_at(dataset, offset)?;
            let uses = dataset.ids().flat_map(|id| mentions(dataset, id, move |mentioned| mentioned == target));
            Some((Some(dataset.head(target)), uses.take(MOST_REFERENCES).map(|(value, _)| value.span()).collect()))
        });
        found.ok()??
    };
    spans.extend(definition.filter(|_| with_definition));
    spans.sort_unstable();
    Some(spans.into_iter().map(|span| view.location(span)).collect())
}

pub fn touches(span: Span, offset: usize) -> bool {
    (span.start as usize..=span.end as usize).contains(&offset)
}

/// The references of an instance that are written as names. In XML, nesting makes others.
fn mentions<'a>(
    dataset: &'a Dataset<'_>,
    holder: Id,
    is_wanted: impl Fn(Id) -> bool,
) -> impl Iterator<Item = (Value<'a>, Id)> {
    let is_written = move |(value, target): &(Value<'_>, Id)| {
        is_wanted(*target) && ![holder, *target].map(|id| dataset.start(id)).contains(&value.start())
    };
    dataset.values(holder).flat_map(Value::references).filter(is_written)
}

/// The instance that is referred to at a place, or whose record starts there, and the text that says so.
pub fn instance_at(dataset: &Dataset<'_>, offset: usize) -> Option<(Id, Span)> {
    let is_before = |start: u32| start as usize <= offset;
    // Records that are read again for their places never nest, so of those only the last can hold this one.
    let last = dataset.ids().filter(|id| is_before(dataset.start(*id))).max_by_key(|id| dataset.start(*id));
    let in_run = |run: &mut dyn Iterator<Item = Id>| {
        let holders = run.filter(|id| Some(*id) == last || dataset.keeps_places(*id));
        let references =
            holders.flat_map(|id| mentions(dataset, id, |_| true)).filter(|(value, _)| is_before(value.start()));
        references.max_by_key(|(value, _)| value.start()).map(|(value, target)| (value.span(), target))
    };
    let reference = dataset.runs().filter_map(|mut run| in_run(&mut run)).max();
    let record = || last.map(|last| (dataset.head(last), last));
    let is_here = |(span, _): &(Span, Id)| touches(*span, offset);
    reference.filter(is_here).or_else(|| record().filter(is_here)).map(|(span, id)| (id, span))
}

pub fn named(dataset: &Dataset<'_>, name: &str) -> Option<Id> {
    dataset.ids().find(|id| dataset.name(*id).as_deref() == Some(name))
}

pub fn labelled<'a>(calls: &'a [DraftCall], text: &str, name: &str) -> Option<&'a DraftCall> {
    calls.iter().find(|call| call.label.is_some_and(|label| label.of(text) == name))
}

/// The `@2` or `#65` at a place in a file of calls.
pub fn name_at(calls: &[DraftCall], text: &str, offset: usize) -> Option<Span> {
    match outline::part_at(calls, text, offset)?.1 {
        Part::Label(label) => Some(label),
        Part::Value(_, value) => names_in(value, text).find(|name| touches(*name, offset)),
        Part::Template | Part::Parameter(_) => None,
    }
}

/// The names in a value that is a list of them: `@2, #65`.
fn names_in(value: Span, text: &str) -> impl Iterator<Item = Span> {
    let written = Some(value.of(text)).filter(|written| written.trim_start_matches([' ', '(']).starts_with(['@', '#']));
    written.into_iter().flat_map(move |written| {
        written.match_indices(['@', '#']).map(move |(at, _)| {
            let start = value.start as usize + at;
            Span::new(start, start + 1 + label_length(&written[at + 1..]))
        })
    })
}
