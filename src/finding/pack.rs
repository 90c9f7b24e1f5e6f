//! Findings in little memory: about 60 bytes each, where a [`Finding`] with its texts takes ten times that.
//!
//! A finding is written to two streams at once. Its *wording* gets all that the findings of one cause have in common,
//! and is kept once in each block. Its own stream gets the [particulars](super::particulars), the places and the
//! names. Reading follows the same steps, and the wording says when to take something from the other stream.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::fact::Fact;
use super::particulars::Particulars;
use super::patch::Replacement;
use super::stream::{Reader, Writer};
use super::{Applicability, Code, Finding, Patch, Related, Severity};
use crate::base::text::{FileId, Span};

const NO_SUBJECT: u32 = u32::MAX;

/// What can be read and changed without unpacking.
#[derive(Debug, Clone, Copy)]
pub struct Head {
    pub code: Code,
    pub severity: Severity,
    applicability: Option<Applicability>,
    pub file: FileId,
    pub span: Span,
    subject: u32,
    wording: u32,
    /// Where its own stream starts.
    start: usize,
}

impl Head {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Returns the applicability of its patch.
    pub fn applicability(&self) -> Option<Applicability> {
        self.applicability
    }

    pub fn subject(&self) -> Option<u32> {
        (self.subject != NO_SUBJECT).then_some(self.subject)
    }

    pub fn set_subject(&mut self, subject: Option<u32>) {
        self.subject = subject.unwrap_or(NO_SUBJECT);
    }
}

/// The fields of a [`Finding`] that are filled in once the records are known.
#[derive(Default)]
pub struct Names<'a> {
    /// An index into the block's facts, for a finding that has no words yet.
    pub(super) fact: Option<usize>,
    pub cause: Option<u32>,
    pub instance: Option<Cow<'a, str>>,
    pub record: Option<Cow<'a, str>>,
    pub identity: Option<Cow<'a, str>>,
    pub users: Cow<'a, [Arc<str>]>,
}

impl Names<'_> {
    fn write(&self, out: &mut Writer, users: &mut Vec<Arc<str>>) {
        out.number(self.fact.map_or(0, |fact| fact + 1));
        out.number(self.cause.map_or(0, |cause| cause as usize + 1));
        [&self.instance, &self.record, &self.identity].into_iter().for_each(|name| out.optional(name.as_deref()));
        out.number(self.users.len());
        if !self.users.is_empty() {
            out.number(users.len());
            users.extend_from_slice(&self.users);
        }
    }
}

/// Some thousands of findings, which one thread works on at a time.
#[derive(Debug, Clone, Default)]
pub struct Block {
    pub heads: Vec<Head>,
    own: Writer,
    users: Vec<Arc<str>>,
    /// The facts of the findings that were packed before their audience was known.
    pub(super) facts: Vec<Arc<Fact>>,
    wordings: Wordings,
    /// For the finding that is being packed.
    draft: Draft,
}

#[derive(Debug, Clone, Default)]
struct Wordings {
    all: Vec<Box<str>>,
    /// Indices into `all`.
    known: HashTable<u32>,
    hasher: RandomState,
}

impl Wordings {
    fn number(&mut self, wording: &str) -> u32 {
        let Self { all, known, hasher } = self;
        let is_same = |number: &u32| *all[*number as usize] == *wording;
        let entry = known.entry(hasher.hash_one(wording), is_same, |it| hasher.hash_one(&*all[*it as usize]));
        let number = *entry.or_insert(all.len() as u32).get();
        if number as usize == all.len() {
            all.push(wording.into());
        }
        number
    }
}

#[derive(Debug, Clone, Default)]
struct Draft {
    wording: Writer,
    own: Writer,
}

impl Draft {
    fn write(&mut self, finding: &Finding) {
        let Finding { code, message, label, help, related, patch, template, parameter, rule, aspect, record, .. } =
            finding;
        let replacements = patch.as_ref().map_or(&[][..], |patch| &patch.replacements);
        self.wording.clear();
        self.own.clear();
        self.own.number(related.len() + replacements.len());
        let edited = replacements.iter().map(|it| (None, it.span));
        for (file, span) in related.iter().map(|note| (Some(note.file), note.span)).chain(edited) {
            self.place(file, span);
        }
        for fixed in [rule.as_deref(), aspect.as_deref(), template.as_deref(), parameter.as_deref()] {
            self.wording.optional(fixed);
        }
        self.text(message, Particulars::of_message(*code, record.as_deref()));
        for text in [label, help] {
            self.wording.number(usize::from(text.is_some()));
            text.iter().for_each(|text| self.text(text, Particulars::ALL));
        }
        self.wording.number(related.len());
        related.iter().for_each(|note| self.text(&note.message, Particulars::ALL));
        self.wording.number(usize::from(patch.as_ref().is_some_and(|patch| patch.recodes)));
        replacements.iter().for_each(|it| self.text(&it.text, Particulars::ALL));
    }

    /// With no file, it is in that of the finding.
    fn place(&mut self, file: Option<FileId>, span: Span) {
        self.own.number(file.map_or(0, |file| file.index() + 1));
        self.own.number(span.start as usize);
        self.own.number(span.end.wrapping_sub(span.start) as usize);
    }

    /// Each piece of wording is followed by whether a particular comes after it.
    fn text(&mut self, text: &str, particulars: Particulars<'_>) {
        let mut written = 0;
        for Range { start, end } in particulars.find(text) {
            self.wording.text(&text[written..start]);
            self.wording.number(1);
            self.own.text(&text[start..end]);
            written = end;
        }
        self.wording.text(&text[written..]);
        self.wording.number(0);
    }
}

/// Where a finding is, and what it calls the instances that it speaks of.
pub struct Site<'a> {
    pub span: Span,
    pub subject: u32,
    /// That of the subject, and then any others.
    pub names: &'a [&'a str],
}

/// A finding that can be packed again for another [`Site`], without its texts being written or searched.
pub struct Model {
    head: Head,
    wording: Box<str>,
    places: Vec<(FileId, Span)>,
    particulars: Vec<ModelParticular>,
}

enum ModelParticular {
    Fixed(Box<str>),
    /// An index into the site's names.
    Name(usize),
}

impl Model {
    /// None for a finding of which more may depend on its record than its site tells.
    pub fn of(finding: &Finding, site: &Site<'_>) -> Option<Self> {
        let mut block = Block::default();
        let head = block.pack(finding);
        let packed = Packed { head: &head, block: &block };
        let (_, Texts { mut own, .. }) = packed.open();
        let particulars = std::iter::from_fn(|| (!own.is_at_end()).then(|| own.text())).map(|text| {
            site.names
                .iter()
                .position(|name| *name == text)
                .map_or(ModelParticular::Fixed(text.into()), ModelParticular::Name)
        });
        let particulars: Vec<ModelParticular> = particulars.collect();
        let places: Vec<(FileId, Span)> = packed.places().skip(1).collect();
        let Names { fact, cause, instance, record, identity, users } = packed.names();
        let is_bare =
            fact.is_none() && cause.is_none() && instance.or(record).or(identity).is_none() && users.is_empty();
        let is_inside = |(_, span): &(FileId, Span)| site.span.start <= span.start && span.end <= site.span.end;
        // A record may refer to itself, and then one of the two names would be the same in the next finding.
        let is_named_once = particulars.iter().filter(|it| matches!(it, ModelParticular::Name(0))).count() <= 1;
        let is_at_site = head.span == site.span && head.subject == site.subject;
        let wording = block.wordings.all.pop()?;
        (is_bare && is_at_site && is_named_once && places.iter().all(is_inside)).then_some(Self {
            head,
            wording,
            places,
            particulars,
        })
    }

    pub fn suits(&self, span: Span) -> bool {
        self.places.is_empty() || span.range().len() == self.head.span.range().len()
    }
}

impl Block {
    /// As [`Self::pack`] would the finding that the model stands for.
    pub fn pack_like(&mut self, model: &Model, site: &Site<'_>) -> Head {
        let Self { draft, own, users, .. } = self;
        let moved = |offset: u32| offset - model.head.span.start + site.span.start;
        draft.own.clear();
        draft.own.number(model.places.len());
        for (file, span) in &model.places {
            draft.place(Some(*file), Span { start: moved(span.start), end: moved(span.end) });
        }
        for particular in &model.particulars {
            draft.own.text(match particular {
                ModelParticular::Fixed(text) => text,
                ModelParticular::Name(index) => site.names[*index],
            });
        }
        let start = own.len();
        own.text(draft.own.as_str());
        Names { instance: site.names.first().map(|name| Cow::Borrowed(*name)), ..Names::default() }.write(own, users);
        Head {
            span: site.span,
            subject: site.subject,
            wording: self.wordings.number(&model.wording),
            start,
            ..model.head
        }
    }

    /// Keeps all of a finding but its head.
    pub fn pack(&mut self, finding: &Finding) -> Head {
        // Named in full, so that a new field cannot be forgotten. `Draft` writes those that are skipped here.
        let Finding {
            code,
            severity,
            file,
            span,
            subject,
            cause,
            ref instance,
            ref record,
            ref identity,
            ref users,
            ref patch,
            ref fact,
            message: _,
            label: _,
            help: _,
            related: _,
            template: _,
            parameter: _,
            rule: _,
            aspect: _,
        } = *finding;
        self.draft.write(finding);
        let start = self.own.len();
        self.own.text(self.draft.own.as_str());
        let [instance, record, identity] = [instance, record, identity].map(|name| name.as_deref().map(Cow::Borrowed));
        self.facts.extend(fact.clone());
        let fact = fact.as_ref().map(|_| self.facts.len() - 1);
        Names { fact, cause, instance, record, identity, users: users.into() }.write(&mut self.own, &mut self.users);
        let (subject, applicability) = (subject.unwrap_or(NO_SUBJECT), patch.as_ref().map(|it| it.applicability));
        let wording = self.wordings.number(self.draft.wording.as_str());
        Head { code, severity, applicability, file, span, subject, wording, start }
    }

    pub fn shrink_to_fit(&mut self) {
        self.heads.shrink_to_fit();
        self.own.shrink_to_fit();
        self.draft = Draft::default();
    }

    /// Gives each finding new names, and leaves the rest of it packed.
    pub fn rename(&mut self, rename: impl for<'a> Fn(Packed<'a>) -> Names<'a>) {
        let (mut own, mut users) = (Writer::with_capacity(2 * self.own.len()), Vec::new());
        for index in 0..self.heads.len() {
            let (packed, start) = (Packed { head: &self.heads[index], block: self }, own.len());
            own.text(packed.own().text());
            rename(packed).write(&mut own, &mut users);
            self.heads[index].start = start;
        }
        (self.own, self.users) = (own, users);
        self.shrink_to_fit();
    }
}

/// A finding as it lies in its block.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    pub head: &'a Head,
    pub(super) block: &'a Block,
}

/// Reads what [`Draft`] wrote, from the message on.
struct Texts<'a> {
    wording: Reader<'a>,
    own: Reader<'a>,
}

impl Texts<'_> {
    fn text(&mut self) -> String {
        let first = self.wording.text();
        if self.wording.number() == 0 {
            return first.to_owned();
        }
        let mut text = String::with_capacity(first.len() + 96);
        text.push_str(first);
        loop {
            text.push_str(self.own.text());
            text.push_str(self.wording.text());
            if self.wording.number() == 0 {
                return text;
            }
        }
    }

    fn optional(&mut self) -> Option<String> {
        (self.wording.number() == 1).then(|| self.text())
    }
}

impl<'a> Packed<'a> {
    fn own(self) -> Reader<'a> {
        Reader::new(&self.block.own.as_str()[self.head.start..])
    }

    fn wording(self) -> Reader<'a> {
        Reader::new(&self.block.wordings.all[self.head.wording as usize])
    }

    /// Among the findings of one block, code and severity, those with the same number differ only in particulars.
    pub fn wording_number(self) -> u32 {
        self.head.wording
    }

    pub fn rule(self) -> Option<&'a str> {
        self.wording().optional()
    }

    pub fn aspect(self) -> Option<&'a str> {
        let mut wording = self.wording();
        wording.optional();
        wording.optional()
    }

    pub fn names(self) -> Names<'a> {
        let mut own = self.own();
        own.text();
        let fact = own.number().checked_sub(1);
        let cause = own.number().checked_sub(1).map(|cause| cause as u32);
        let mut name = || own.optional().map(Cow::Borrowed);
        let (instance, record, identity) = (name(), name(), name());
        let users = match own.number() {
            0 => &[],
            count => &self.block.users[own.number()..][..count],
        };
        Names { fact, cause, instance, record, identity, users: users.into() }
    }

    fn place(self, own: &mut Reader<'_>) -> (FileId, Span) {
        let file = own.number().checked_sub(1).map_or(self.head.file, |file| FileId(file as u32));
        let start = own.number() as u32;
        (file, Span { start, end: start.wrapping_add(own.number() as u32) })
    }

    /// Its own place, those of its notes, and those that its patch changes.
    pub fn places(self) -> impl Iterator<Item = (FileId, Span)> {
        let mut own = Reader::new(self.own().text());
        let others = (0..own.number()).map(move |_| self.place(&mut own));
        std::iter::once((self.head.file, self.head.span)).chain(others)
    }

    /// Its rule, aspect, template and parameter, and the texts that follow them.
    fn open(self) -> ([Option<&'a str>; 4], Texts<'a>) {
        let (mut wording, mut own) = (self.wording(), Reader::new(self.own().text()));
        (0..own.number()).for_each(|_| _ = self.place(&mut own));
        ([wording.optional(), wording.optional(), wording.optional(), wording.optional()], Texts { wording, own })
    }

    /// Returns the particulars of its message.
    pub fn particulars(self) -> impl Iterator<Item = &'a str> {
        let (_, Texts { mut wording, mut own }) = self.open();
        std::iter::from_fn(move || {
            wording.text();
            (wording.number() == 1).then(|| own.text())
        })
        .fuse()
    }

    pub fn message(self) -> String {
        self.open().1.text()
    }

    pub fn unpack(self) -> Finding {
        let Head { code, severity, applicability, file, span, .. } = *self.head;
        let ([rule, aspect, template, parameter], mut texts) = self.open();
        let (message, label, help) = (texts.text(), texts.optional(), texts.optional());
        let mut places = self.places().skip(1);
        let notes = places.by_ref().take(texts.wording.number());
        let related = notes.map(|(file, span)| Related { file, span, message: texts.text() }).collect();
        let recodes = texts.wording.number() == 1;
        let patch = applicability.map(|applicability| {
            let replacements = places.map(|(_, span)| Replacement { span, text: texts.text() }).collect();
            Box::new(Patch { applicability, replacements, recodes })
        });
        let Names { fact, cause, instance, record, identity, users } = self.names();
        Finding {
            code,
            severity,
            file,
            span,
            fact: fact.map(|index| self.block.facts[index].clone()),
            message,
            label,
            help,
            related,
            patch,
            subject: self.head.subject(),
            cause,
            instance: instance.map(Cow::into_owned),
            template: template.map(str::to_owned),
            parameter: parameter.map(str::to_owned),
            rule: rule.map(Arc::from),
            record: record.map(Cow::into_owned),
            identity: identity.map(Cow::into_owned),
            aspect: aspect.map(str::to_owned),
            users: users.into_owned(),
        }
    }
}
