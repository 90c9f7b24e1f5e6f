//! The samples of the rules over several records, of one data set or of a delivery.

use foldhash::{HashMap, HashSet};

use super::sample::{Clash, Period, Spelling, Subject};
use super::{near_duplicate, overlap};
use crate::check::records::keys::KeyUse;
use crate::step::dataset::Id;
use crate::template::definition::{Catalog, TemplateKind};
use crate::template::recognize::IdentityGroups;

#[derive(Default)]
pub struct RuleSamples {
    pub(super) periods: Vec<Period>,
    /// The series that the periods are in.
    pub(super) series: IdentityGroups,
    pub(super) spellings: Vec<Spelling>,
    /// Those that have been given as the subject of a clash, each with the record that it clashes with.
    told: HashMap<Subject, Id>,
}

impl RuleSamples {
    /// Makes room for others that are to be appended.
    pub fn reserve<'s>(&mut self, others: impl Iterator<Item = &'s Self> + Clone) {
        self.periods.reserve(others.clone().map(|it| it.periods.len()).sum());
        self.spellings.reserve(others.map(|it| it.spellings.len()).sum());
    }

    pub fn append(&mut self, other: Self) {
        self.periods.extend(other.periods);
        self.series.append(other.series);
        self.spellings.extend(other.spellings);
        self.told.extend(other.told);
    }

    pub fn has_periods(&self) -> bool {
        !self.periods.is_empty()
    }

    /// Keeps what is to be compared across files. The records of a base come before `first`. Supporting records repeat
    /// freely, and so would overlap their own copies.
    pub fn keep_for_delivery(&mut self, catalog: &Catalog, first: Id) {
        let is_business = |subject: Subject| catalog.definitions[subject.template].kind == TemplateKind::Record;
        self.periods.retain(|period| period.subject.root >= first && is_business(period.subject));
        self.periods.shrink_to_fit();
        self.spellings.retain(|spelling| spelling.subject.root >= first);
        self.spellings.shrink_to_fit();
    }

    /// Drops the records that do not count, which are named by their file and root. Returns the records that were told
    /// within their own file to clash with those alone.
    pub fn leave_out(&mut self, is_gone: impl Fn(u32, Id) -> bool) -> Vec<(u32, Id)> {
        self.periods.retain(|period| !is_gone(period.subject.file, period.subject.root));
        self.spellings.retain(|spelling| !is_gone(spelling.subject.file, spelling.subject.root));
        let record = |subject: &Subject| (subject.file, subject.root);
        let lasting = self.told.iter().filter(|(subject, other)| !is_gone(subject.file, **other));
        let lasting: HashSet<_> = lasting.map(|(subject, _)| record(subject)).collect();
        let undone = self.told.extract_if(|subject, _| !lasting.contains(&record(subject)));
        undone.map(|(subject, _)| record(&subject)).collect()
    }

    /// Gives the data set its number among several.
    pub fn number(&mut self, file: u32) {
        self.periods.iter_mut().for_each(|period| period.subject.file = file);
        self.spellings.iter_mut().for_each(|spelling| spelling.subject.file = file);
        self.told = self.told.drain().map(|(subject, other)| (Subject { file, ..subject }, other)).collect();
    }

    /// Each record that is to get a finding, before the record that it clashes with. None is given twice for one rule,
    /// also in a later call, nor any in the files before `first_current`. `repeats` pairs the records with one key.
    pub fn clashes(&mut self, repeats: &[(KeyUse, KeyUse)], first_current: u32) -> Vec<(Clash, Clash)> {
        if self.periods.is_empty() && self.spellings.is_empty() {
            return Vec::new();
        }
        let groups = self.series.resolve();
        for period in &mut self.periods {
            period.series = groups.get(&period.series).copied().unwrap_or(period.series);
        }
        let (overlaps, near) = rayon::join(
            || overlap::clashes(&mut self.periods, repeats, first_current),
            || near_duplicate::clashes(&mut self.spellings, first_current),
        );
        let overlaps = overlaps.into_iter().map(|(earlier, later)| (Clash::Period(later), Clash::Period(earlier)));
        let near = near.into_iter().map(|(first, later)| (Clash::Spelling(later), Clash::Spelling(first)));
        let is_current = |clash: &Clash| clash.subject().file >= first_current;
        let facing = |(later, earlier)| if is_current(&later) { (later, earlier) } else { (earlier, later) };
        let mut pairs: Vec<_> = overlaps.chain(near).map(facing).filter(|(subject, _)| is_current(subject)).collect();
        pairs.sort_by_key(|(subject, other)| (subject.subject(), other.subject()));
        pairs.retain(|(subject, other)| self.told.insert(subject.subject(), other.subject().root).is_none());
        pairs
    }
}
