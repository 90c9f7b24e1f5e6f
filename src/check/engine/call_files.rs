//! Puts tables and files of calls into one text of calls, and takes each finding on it back to its own file.

use std::borrow::Cow;

use foldhash::HashMap;

use super::base::BASE_FILE;
use super::omission::{self, Omission, Site};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{FileId, Span};
use crate::check::calls::{self as check, BaseInstances, CheckedCalls};
use crate::check::encoding;
use crate::finding::Finding;
use crate::finding::wording::{Front, Medium};
use crate::source::Source;
use crate::step::forms::calls::{self, Call};
use crate::table::{CellPlacer, FoundTable, Reported, TableCalls};
use crate::template::definition::TemplateKind;
use crate::template::expand::{Argument, Invocation, Target};
use crate::template::plan::TemplateSet;
use crate::template::recognize::{KeyHash, key_hash};

/// The id of one of several files that are analysed together. The base keeps its own.
pub fn file_id(index: usize) -> FileId {
    FileId(if index < BASE_FILE.index() { index as u32 } else { index as u32 + 1 })
}

pub struct CallFiles<'a> {
    pub text: Cow<'a, str>,
    /// All tables are one section, the first, and each file of calls is one. A label holds only within its section.
    pub sections: Vec<Section>,
    pub tables: TableCalls<'a>,
    /// What is to be said of the files' encodings.
    pub of_encodings: Vec<Finding>,
    pub front: Front,
    pub omission: Option<&'a Omission>,
}

pub struct Section {
    span: Span,
    /// None for the tables.
    file: Option<FileId>,
}

impl<'a> CallFiles<'a> {
    /// A source with no table is one of calls.
    pub fn new(
        sources: Vec<(&'a Source, Vec<FoundTable<'a>>)>,
        lists_rows: bool,
        engine: &'a super::Engine,
    ) -> Result<Self, Error> {
        let front = engine.front;
        let (mut of_calls, mut found, mut of_encodings) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (source, tables)) in sources.into_iter().enumerate() {
            let of_encoding = encoding::finding(source, !tables.is_empty());
            if let Some(mut finding) = of_encoding {
                finding.word(front.reading(if tables.is_empty() { Medium::Calls } else { Medium::Table(None) }));
                of_encodings.push(Finding { file: file_id(index), ..finding });
            }
            of_calls.extend(tables.is_empty().then_some((file_id(index), source)));
            found.extend(tables.into_iter().map(|table| (file_id(index), table)));
        }
        let (text, tables) = TableCalls::write(found, (&engine.templates.catalog, &engine.rdl), lists_rows, front)?;
        let mut sections: Vec<Section> =
            (!text.is_empty()).then(|| Section { span: Span::new(0, text.len()), file: None }).into_iter().collect();
        let mut text: Cow<'a, str> = text.into();
        for (file, source) in of_calls {
            if text.is_empty() {
                text = source.text.as_str().into();
            } else {
                text.to_mut().extend(["\n", &source.text]);
            }
            if text.len() as u64 > limits::FILE_BYTES {
                return Err(limits::file_too_large());
            }
            sections.push(Section { span: Span::new(text.len() - source.text.len(), text.len()), file: Some(file) });
        }
        Ok(Self { text, sections, tables, of_encodings, front, omission: None })
    }

    pub fn read(&self) -> (Vec<Call<'_>>, Vec<Finding>) {
        let mut each = self
            .sections
            .iter()
            .map(|section| calls::read_from(&self.text[..section.span.end as usize], section.span.start as usize));
        let (mut calls, mut findings) = each.next().unwrap_or_default();
        for (mut more_calls, mut more_findings) in each {
            calls.append(&mut more_calls);
            findings.append(&mut more_findings);
        }
        (calls, findings)
    }

    /// Checks the calls of each section, and joins them.
    pub fn check<'c>(
        &'c self,
        mut calls: &'c [Call<'c>],
        templates: &'c TemplateSet<'c>,
        base: Option<&BaseInstances<'_>>,
        is_final: bool,
    ) -> CheckedCalls<'c> {
        let mut all = CheckedCalls { invocations: Vec::new(), unknown: Vec::new(), findings: Vec::new() };
        let mut supporting = HashMap::default();
        for section in &self.sections {
            let own;
            (own, calls) = calls.split_at(calls.partition_point(|call| call.span.start < section.span.end));
            let mut checked = check::check(&self.text, own, templates, base, is_final);
            for invocation in checked.invocations.iter_mut().filter(|_| section.file.is_none()) {
                invocation.replaced_classes = self.tables.replaced_classes(invocation.start);
            }
            if self.sections.len() == 1 {
                return checked;
            }
            append(&mut all, checked, templates, &mut supporting);
        }
        all
    }

    /// Leaves out what the omission names, and fills its message. Returns whether anything may have been left out.
    pub fn omit(&self, calls: &mut Vec<Invocation<'_>>, templates: &TemplateSet<'_>) -> bool {
        let Some(omission) = self.omission else { return false };
        // A table knows its calls by their labels, and a call starts after its label.
        let past_label = |offset: u32| {
            offset + self.text.get(offset as usize..).and_then(|rest| rest.find('/')).unwrap_or_default() as u32
        };
        let offset_of = |site: &Site| match self.sections.iter().find(|section| section.file == Some(site.file)) {
            Some(section) => Some(section.span.start + site.span.start),
            None => self.tables.record_at(site.file, site.span, site.template.as_deref()?).map(past_label),
        };
        let mut offsets: Vec<u32> = omission.sites.iter().filter_map(offset_of).collect();
        offsets.extend(self.tables.faulty_records().filter(|_| omission.of_faulty).map(past_label));
        let omits = !offsets.is_empty() || omission.of_faulty;
        if omits {
            omission::prune(calls, &offsets, omission.of_faulty, templates);
        }
        if let Some(message) = self.sections.last().filter(|_| omission.has_message) {
            omission::fill_message(calls, message.span.start, templates);
        }
        omits
    }

    fn placer<'r>(&'r self, templates: &'r TemplateSet<'r>) -> CellPlacer<'r> {
        CellPlacer { origins: &self.tables, text: &self.text, templates, front: self.front }
    }

    fn section_at(&self, file: FileId, span: Span) -> Option<&Section> {
        let index = self.sections.partition_point(|section| section.span.start <= span.start).checked_sub(1)?;
        self.sections.get(index).filter(|_| file == FileId::CURRENT)
    }

    /// Moves findings from the text to their files, and adds those on the tables themselves if they are wanted.
    pub fn finish(&self, findings: Vec<Finding>, templates: &TemplateSet<'_>, with_tables: bool) -> Vec<Finding> {
        let mut reported = Reported::default();
        findings.into_iter().for_each(|finding| self.place(finding, templates, &mut reported));
        reported
            .findings
            .extend(self.tables.findings.iter().chain(&self.of_encodings).filter(|_| with_tables).cloned());
        reported.findings
    }

    /// Why some rows of the tables gave no record, if that is so.
    pub fn loss(&self) -> Option<&str> {
        self.tables.loss.as_deref()
    }

    /// Moves a finding to its file, words it and reports it, unless it only repeats another.
    pub fn place(&self, mut finding: Finding, templates: &TemplateSet<'_>, reported: &mut Reported) {
        let within = |section: &Section, span: Span| Span {
            start: span.start - section.span.start,
            end: span.end - section.span.start,
        };
        let place_of = |file: FileId, span: Span| match self.section_at(file, span) {
            Some(section @ Section { file: Some(file), .. }) => (*file, within(section, span)),
            Some(_) => self.placer(templates).related_place(span, &finding).unwrap_or((file, span)),
            None => (file, span),
        };
        let places: Vec<(FileId, Span)> = finding.related.iter().map(|it| place_of(it.file, it.span)).collect();
        for (related, place) in finding.related.iter_mut().zip(places) {
            (related.file, related.span) = place;
        }
        match self.section_at(finding.file, finding.span) {
            Some(section @ Section { file: Some(file), .. }) => {
                (finding.file, finding.span) = (*file, within(section, finding.span));
                finding.patch.take_if(|_| section.span.start > 0);
            }
            Some(_) => return self.placer(templates).report(finding, reported),
            None => {}
        }
        finding.word(self.front.reading(Medium::Calls));
        reported.findings.push(finding);
    }
}

/// Adds the calls of a further section. Each file has to define the products and methods that it refers to, so a
/// supporting call that an earlier section has made with the same arguments is left out, and references go to that one.
fn append<'c>(
    all: &mut CheckedCalls<'c>,
    mut section: CheckedCalls<'c>,
    templates: &TemplateSet<'_>,
    supporting: &mut HashMap<KeyHash, usize>,
) {
    // One that refers to another, as a work order does to a method, is known by that one's arguments too.
    let texts = |invocation: &Invocation<'_>| {
        let text = |argument: &Argument<'_>| {
            if let Argument::Simple(text, _) = argument { Some(key_hash(&**text)) } else { None }
        };
        key_hash((invocation.plan.template, invocation.arguments.iter().map(text).collect::<Vec<_>>()))
    };
    let key = |invocation: &Invocation<'_>| {
        let mut referred = Vec::new();
        for argument in &invocation.arguments {
            match argument {
                Argument::Faulty(_) => return None,
                Argument::Instances(targets, _) => {
                    for target in targets {
                        referred.push(match target {
                            Target::Made(index, node) => key_hash((texts(section.invocations.get(*index)?), node)),
                            Target::Base(id) => key_hash(id),
                            Target::Unknown(_) => return None,
                        });
                    }
                }
                Argument::Absent | Argument::Simple(..) => {}
            }
        }
        Some(key_hash((texts(invocation), referred)))
    };
    let is_supporting = |it: &&Invocation<'_>| templates.definition(it.plan).kind == TemplateKind::Supporting;
    let keys: Vec<Option<KeyHash>> =
        section.invocations.iter().map(|it| Some(it).filter(is_supporting).and_then(key)).collect();
    let (first, first_unknown) = (all.invocations.len(), all.unknown.len());
    let mut indices = Vec::new();
    for (invocation, key) in section.invocations.into_iter().zip(keys) {
        let earlier = key.map(|key| *supporting.entry(key).or_insert(all.invocations.len())).filter(|it| *it < first);
        indices.push(earlier.unwrap_or(all.invocations.len()));
        all.invocations.extend(earlier.is_none().then_some(invocation));
    }
    for argument in all.invocations.iter_mut().skip(first).flat_map(|invocation| &mut invocation.arguments) {
        let Argument::Instances(targets, _) = argument else { continue };
        for target in targets {
            match target {
                Target::Made(index, _) => *index = indices[*index],
                Target::Unknown(number) => *number += first_unknown,
                Target::Base(_) => {}
            }
        }
    }
    all.unknown.append(&mut section.unknown);
    all.findings.append(&mut section.findings);
}
