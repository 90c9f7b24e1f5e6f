//! The findings of one file, still packed, with what it takes to word and place any of them.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Diagnostic, totals};
use crate::base::text::Grid;
use crate::base::text::{Extract, FileId, Span, WantedPages};
use crate::base::visible::{into_visible, visible};
use crate::finding::{Applicability, Code, Finding, Findings, Head, Packed, Position, Severity};
use crate::source::Source;

#[derive(Debug, Clone, Default)]
pub struct PlacedFindings {
    list: Findings,
    /// Those that are to be reported: in the order of the text, and those of the file itself first.
    order: Vec<Position>,
    /// By [`FileId`].
    texts: Vec<Arc<Extract>>,
    counts: BTreeMap<(Code, Severity, Option<Applicability>), usize>,
}

/// One finding of a report. It costs nothing until it is worded.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub packed: Packed<'a>,
    pub position: Position,
    texts: &'a [Arc<Extract>],
}

impl PlacedFindings {
    /// A [`FileId`] is an index into `sources`.
    pub fn new(list: Findings, sources: &[&Source]) -> Self {
        let extracts = || extracts(list.parts().map(|part| part.flat_map(Packed::places)), sources);
        let in_order = || in_order(&list, list.positions().collect(), |file| file != FileId::CURRENT);
        let (texts, order) = if list.is_empty() { (extracts(), Vec::new()) } else { rayon::join(extracts, in_order) };
        let mut placed = Self { list, order, texts, counts: BTreeMap::new() };
        placed.recount();
        placed
    }

    /// Makes another text known, for findings that are still to be added.
    pub fn id_of(&mut self, text: &Arc<Extract>) -> FileId {
        let known = self.texts.iter().rposition(|known| Arc::ptr_eq(known, text));
        FileId(known.unwrap_or_else(|| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        }) as u32)
    }

    pub fn add(&mut self, more: Findings) {
        let earlier = self.list.len();
        self.list.append(more);
        self.order.extend(self.list.positions().skip(earlier));
        let is_elsewhere = |file: FileId| self.texts[file.index()].path != self.texts[FileId::CURRENT.index()].path;
        self.order = in_order(&self.list, std::mem::take(&mut self.order), is_elsewhere);
        self.recount();
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Found<'_>) -> bool) {
        let mut order = std::mem::take(&mut self.order);
        order.retain(|position| keep(self.at(*position)));
        self.order = order;
        self.recount();
    }

    /// The change must leave its code, its severity and its places as they are.
    pub fn reword(&mut self, position: Position, change: impl FnOnce(&mut Finding)) {
        self.list.change_at(position, change);
    }

    fn recount(&mut self) {
        let kind = |position: &Position| {
            let head = self.list.at(*position).head;
            (head.code, head.severity, head.applicability())
        };
        let count = |part: &[Position]| {
            totals(part.chunk_by(|one, other| kind(one) == kind(other)).map(|run| (kind(&run[0]), run.len())))
        };
        self.counts = totals(self.order.par_chunks(1 << 16).map(count).collect::<Vec<_>>().into_iter().flatten());
    }

    fn at(&self, position: Position) -> Found<'_> {
        Found { packed: self.list.at(position), position, texts: &self.texts }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Found<'_>> + Clone {
        self.order.iter().map(|position| self.at(*position))
    }

    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = Found<'_>> {
        self.order.par_iter().with_min_len(256).map(|position| self.at(*position))
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// How many there are of each code and severity, and with each kind of repair.
    pub fn counts(&self) -> impl Iterator<Item = ((Code, Severity, Option<Applicability>), usize)> {
        self.counts.iter().map(|(kind, count)| (*kind, *count))
    }

    /// The cells of a table and their text, which are kept only if some finding is on that table.
    pub fn table_of(&self, path: &str) -> Option<&(Grid, String)> {
        self.texts.iter().filter(|text| text.path == path).find_map(|text| text.table.as_ref())
    }

    /// The files that a finding can point at.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().filter(|_| !self.is_empty()).map(|text| text.path.as_str())
    }
}

/// Of each source, the parts that hold some places.
pub fn extracts(
    places: impl IndexedParallelIterator<Item = impl Iterator<Item = (FileId, Span)>>,
    sources: &[&Source],
) -> Vec<Arc<Extract>> {
    let none = || vec![WantedPages::default(); sources.len()];
    let marked = places.with_min_len(32).fold(none, |mut wanted, places| {
        places.for_each(|(file, span)| wanted[file.index()].add(span, sources[file.index()].text.len()));
        wanted
    });
    let wanted = marked.reduce(none, |mut wanted, more| {
        wanted.iter_mut().zip(&more).for_each(|(wanted, more)| wanted.add_all(more));
        wanted
    });
    sources.iter().zip(&wanted).map(|(source, wanted)| Arc::new(source.extract(wanted))).collect()
}

/// Findings of one code at one place stay in the order in which they were found.
fn in_order(list: &Findings, mut order: Vec<Position>, is_elsewhere: impl Fn(FileId) -> bool + Sync) -> Vec<Position> {
    let key = |position: &Position| {
        let Head { file, span, code, .. } = *list.at(*position).head;
        (u64::from(is_elsewhere(file)) << 63 | u64::from(span.start) << 16 | code as u64, *position)
    };
    if !order.is_sorted_by_key(key) {
        let mut keys: Vec<(u64, Position)> = order.par_iter().with_min_len(4096).map(key).collect();
        keys.par_sort_unstable();
        order.iter_mut().zip(keys).for_each(|(position, (_, next))| *position = next);
    }
    order
}

impl<'a> Found<'a> {
    pub fn head(self) -> &'a Head {
        self.packed.head
    }

    /// Of the file that holds its text.
    pub fn path(self) -> &'a str {
        &self.texts[self.head().file.index()].path
    }

    /// What a baseline and a fingerprint know it by.
    pub fn identity(self) -> Cow<'a, str> {
        match self.packed.names().identity {
            Some(Cow::Borrowed(identity)) => visible(identity),
            Some(Cow::Owned(identity)) => into_visible(identity).into(),
            None => into_visible(self.packed.message()).into(),
        }
    }

    pub fn diagnostic(self) -> Diagnostic {
        Diagnostic::new(self.packed.unpack(), |file, span| self.texts[file.index()].locate(span))
    }

    /// For a format that shows the source.
    pub fn diagnostic_with_excerpts(self) -> Diagnostic {
        Diagnostic::new(self.packed.unpack(), |file, span| self.texts[file.index()].locate_with_excerpt(span))
    }
}
