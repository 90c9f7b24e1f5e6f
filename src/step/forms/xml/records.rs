//! Builds a data set from nested elements. An instance is stored when its element closes, after those inside it.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::node::{Element, Text};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::Span;
use crate::finding::{Code, Finding, quoted};
use crate::step::dataset::{Builder, Cell, Dataset, Id, KindId, Kinds, Notation, Scalar};

/// An instance whose element is open.
#[derive(Clone, Copy)]
pub struct Open {
    /// What references and findings know it by until it has its index.
    number: u32,
    pub start: usize,
    /// The start of the nearest element that has a name: this one, or one around it.
    named_at: Option<u32>,
    first_value: usize,
    /// An earlier instance has its name.
    pub is_duplicate: bool,
}

impl Open {
    pub fn reference(&self, start: usize) -> Piece {
        Piece::Cell(Cell::name(start, self.number as usize))
    }
}

/// A value, or a part of one, that waits for its instance to close.
pub enum Piece {
    Cell(Cell),
    /// Text that is not in the source as it stands.
    Decoded(usize, Scalar, Box<str>),
}

impl Piece {
    #[inline(always)]
    pub fn scalar(text: Text<'_>, scalar: Scalar) -> Self {
        match &text.text {
            Cow::Borrowed(plain) => {
                Self::Cell(Cell::excerpt(text.start(), scalar, Span::new(text.start(), text.start() + plain.len())))
            }
            _ => Self::Decoded(text.start(), scalar, text.text.into()),
        }
    }
}

/// One value of a record that is being closed.
#[derive(Clone, Copy)]
pub struct Field {
    /// What its pieces were added under.
    pub key: u32,
    /// Its pieces are members that came one by one, and need a list around them.
    pub is_gathered: bool,
    pub is_derived: bool,
}

struct InstanceName<'t> {
    name: Cow<'t, str>,
    /// Where the name is defined, or 0 while it is only referred to.
    defined_at: u32,
    id: Id,
}

#[derive(Default)]
pub struct Records<'t> {
    builder: Builder,
    /// By number.
    entries: Vec<InstanceName<'t>>,
    numbers: HashTable<u32>,
    hasher: RandomState,
    /// The names that references give. They are looked up at the end, when all threads can do that.
    references: Vec<Span>,
    values: Vec<(u32, Piece)>,
    cells: Vec<Cell>,
    findings: Vec<Finding>,
    ambiguous: Vec<u32>,
    borrowed_names: Vec<(Id, u32)>,
}

/// About what an instance takes in XML.
const BYTES_PER_NAME: usize = 128;
/// The numbers from here on stand for references that are not yet looked up.
const FIRST_DEFERRED: usize = limits::XML_INSTANCES;
const MOST_DEFERRED: usize = Cell::MAX_PAYLOAD - FIRST_DEFERRED;
const UNDEFINED: Id = Id(u32::MAX);

impl<'t> Records<'t> {
    pub fn for_text(text: &str) -> Self {
        // Growing the table would visit every name again, far apart in memory.
        Self { numbers: HashTable::with_capacity(text.len() / BYTES_PER_NAME), ..Self::default() }
    }

    pub fn kinds(&mut self) -> &mut Kinds {
        &mut self.builder.kinds
    }

    fn new_number(&mut self, name: Cow<'t, str>) -> Result<u32, Error> {
        if self.entries.len() >= FIRST_DEFERRED {
            return Err(limits::too_many_xml_instances());
        }
        self.entries.push(InstanceName { name, defined_at: 0, id: UNDEFINED });
        Ok(self.entries.len() as u32 - 1)
    }

    fn number_of(&mut self, name: Cow<'t, str>) -> Result<u32, Error> {
        let hash = self.hasher.hash_one(&*name);
        if let Some(known) = self.numbers.find(hash, |known| self.entries[*known as usize].name == name) {
            return Ok(*known);
        }
        let number = self.new_number(name)?;
        self.numbers.insert_unique(hash, number, |known| self.hasher.hash_one(&*self.entries[*known as usize].name));
        Ok(number)
    }

    /// A reference to the instance of this name, which may come later.
    #[inline(always)]
    pub fn reference(&mut self, name: Text<'t>) -> Result<Piece, Error> {
        let start = name.start();
        let number = match name.text {
            Cow::Borrowed(plain) if self.references.len() < MOST_DEFERRED => {
                self.references.push(Span::new(start, start + plain.len()));
                FIRST_DEFERRED + self.references.len() - 1
            }
            text => self.number_of(text)? as usize,
        };
        Ok(Piece::Cell(Cell::name(start, number)))
    }

    /// `name` is the element's `uid` or `id`, and `attribute` says which.
    pub fn open(
        &mut self,
        element: &Element<'_>,
        (attribute, name): (&str, Option<Text<'t>>),
        outer: Option<&Open>,
    ) -> Result<Open, Error> {
        let (start, first_value) = (element.start(), self.values.len());
        let mut open = Open { number: 0, start, named_at: Some(start as u32), first_value, is_duplicate: false };
        let Some(Text { text, span }) = name else {
            return Ok(Open {
                number: self.new_number("".into())?,
                named_at: outer.and_then(|outer| outer.named_at),
                ..open
            });
        };
        open.number = self.number_of(text)?;
        let first = &mut self.entries[open.number as usize];
        if first.defined_at == 0 {
            first.defined_at = span.start;
            return Ok(open);
        }
        let (shown, first_at) = (quoted(&first.name), first.defined_at as usize);
        let finding = Finding::new(Code::DuplicateId, span, format!("the {attribute} {shown} is used twice"))
            .label("this element is set aside")
            .related(Span::new(first_at, first_at + first.name.len()), format!("the first {shown}, which stands"))
            .help(format!("give this element another {attribute}, and change the references that mean it"));
        self.ambiguous.push(open.number);
        open = Open { number: self.new_number("".into())?, is_duplicate: true, ..open };
        self.report(Some(&open), finding);
        Ok(open)
    }

    pub fn report(&mut self, holder: Option<&Open>, finding: Finding) {
        self.findings.push(Finding { subject: holder.map(|holder| holder.number), ..finding });
    }

    /// Adds to a value of the innermost open instance. Returns the piece's position.
    #[inline(always)]
    pub fn add(&mut self, key: u32, piece: Piece) -> usize {
        self.values.push((key, piece));
        self.values.len() - 1
    }

    /// Sets a piece that was held open, such as the head of a list, from the number of pieces after it.
    pub fn complete(&mut self, position: usize, head: impl FnOnce(usize) -> Cell) {
        let following = self.values.len() - position - 1;
        self.values[position].1 = Piece::Cell(head(following));
    }

    pub fn remove(&mut self, position: usize) {
        self.values.remove(position);
    }

    pub fn close(&mut self, open: &Open, kind: KindId, fields: impl IntoIterator<Item = Field>) -> Result<(), Error> {
        let Self { builder, values, cells, .. } = self;
        cells.clear();
        for field in fields {
            let first = cells.len();
            for (_, piece) in values[open.first_value..].iter().filter(|(key, _)| *key == field.key) {
                cells.push(match piece {
                    Piece::Cell(cell) => *cell,
                    Piece::Decoded(start, scalar, text) => builder.store(*start, *scalar, &**text),
                });
            }
            match cells.get(first) {
                None => cells.push(if field.is_derived { Cell::derived(open.start) } else { Cell::unset(open.start) }),
                Some(member) if field.is_gathered => {
                    cells.insert(first, Cell::list(member.start as usize, cells.len() - first))
                }
                Some(_) => {}
            }
        }
        values.truncate(open.first_value);
        let id = builder.push(kind, open.start, cells)?;
        self.entries[open.number as usize].id = id;
        self.borrowed_names.extend(open.named_at.filter(|at| *at as usize != open.start).map(|at| (id, at)));
        Ok(())
    }

    pub fn finish(self, text: &'t str, notation: Notation) -> (Dataset<'t>, Vec<Finding>) {
        let Self { mut builder, entries, numbers, hasher, references, mut findings, ambiguous, borrowed_names, .. } =
            self;
        let id_of = |number: usize| entries.get(number).map(|entry| entry.id).filter(|id| *id != UNDEFINED);
        let named = |name: &str| numbers.find(hasher.hash_one(name), |known| entries[*known as usize].name == name);
        builder.resolve(|number| match number.checked_sub(FIRST_DEFERRED) {
            Some(index) => id_of(*named(references.get(index)?.of(text))? as usize),
            None => id_of(number),
        });
        for finding in &mut findings {
            finding.subject = finding.subject.and_then(|number| id_of(number as usize)).map(u32::from);
        }
        let mut dataset = builder.finish(text, notation);
        dataset.ambiguous.extend(ambiguous.into_iter().filter_map(|number| id_of(number as usize)));
        dataset.borrowed_names = borrowed_names;
        (dataset, findings)
    }
}
