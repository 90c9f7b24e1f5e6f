//! Finds the data sets in the bytes of one file, and has each checked. A zip is searched as a folder is.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::digest::PendingDigest;
use super::input::Outer;
use super::names::{Kind, VERSION_CONTROL, nothing_to_check};
use super::own_report::is_own_report;
use super::walk::Filter;
use crate::base::error::Error;
use crate::base::paths;
use crate::finding::Code;
use crate::report::{FileReport, Report};
use crate::source::{self, Allowance, Archive, Member, Source, Unpacked, unpack};
use crate::table;

/// A file of this size keeps all threads busy by itself. Taking such files in turn holds only one in memory.
const LARGE_FILE_BYTES: u64 = 16 << 20;

/// Checks one data set, or reports why its bytes gave no text.
pub type Check<'a> = &'a (dyn Fn(&Result<Source, Error>) -> Result<FileReport, Error> + Sync);

/// The report on all that a file holds.
pub fn check(outer: Outer<'_>, bytes: Vec<u8>, filter: &Filter, takes_digests: bool, check: Check<'_>) -> Report {
    let search = Search { outer, allowance: Allowance::for_size(bytes.len()), filter, takes_digests, check };
    let place = InnerFile {
        inside: String::new(),
        shown: String::new(),
        is_named: outer.is_named,
        has_data_name: Kind::of(&paths::file_name(Path::new(outer.name))) == Kind::DataSet,
        is_guess: false,
    };
    let report = search.file(&place, Ok(bytes), 0);
    match search.allowance.check() {
        Ok(()) => report,
        Err(past_a_limit) => Report::of_error(past_a_limit.in_file(outer.name)),
    }
}

/// Works on the small items side by side and on the large ones in turn. The results are in the order of the items.
pub fn side_by_side<T: Sync, R: Send>(
    items: &[T],
    size: impl Fn(&T) -> u64 + Sync,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let of_small: Vec<_> = items.par_iter().map(|item| (size(item) < LARGE_FILE_BYTES).then(|| work(item))).collect();
    of_small.into_iter().zip(items).map(|(done, item)| done.unwrap_or_else(|| work(item))).collect()
}

/// Where some bytes lie in the outer file, and what is expected of them.
struct InnerFile {
    /// What follows the outer file's name: `/a.zip/b.stp`, or nothing for that file itself.
    inside: String,
    /// That ending as a report gives it. It is shorter for the only file of a zip, which goes by the zip's name.
    shown: String,
    is_named: bool,
    /// Whether its name, or that of a zip which holds nothing else, promises a data set.
    has_data_name: bool,
    /// No name promises a data set. It is read only because a zip that was asked for holds nothing else.
    is_guess: bool,
}

impl InnerFile {
    fn of_member(&self, member: &Member) -> Self {
        let inside = format!("{}/{}", self.inside, member.unique_name);
        let has_data_name = Kind::of(member.file_name()) == Kind::DataSet;
        Self { shown: inside.clone(), inside, is_named: false, has_data_name, is_guess: false }
    }

    fn of_only_member(&self, member: &Member) -> Self {
        let kind = Kind::of(member.file_name());
        Self {
            inside: self.of_member(member).inside,
            shown: self.shown.clone(),
            is_named: self.is_named,
            has_data_name: self.has_data_name || kind == Kind::DataSet,
            is_guess: !self.has_data_name && kind == Kind::Other,
        }
    }

    /// Whether it is a fault to find no data set here.
    fn must_hold_data(&self) -> bool {
        self.is_named || self.has_data_name
    }
}

struct Search<'a> {
    outer: Outer<'a>,
    allowance: Allowance,
    filter: &'a Filter,
    takes_digests: bool,
    check: Check<'a>,
}

impl Search<'_> {
    fn name(&self, inside: &str) -> String {
        format!("{}{inside}", self.outer.name)
    }

    /// Joined as text, since `Path::join` would let a member's absolute name replace the zip's.
    fn origin(&self, inside: &str) -> Option<PathBuf> {
        let mut origin = self.outer.origin?.as_os_str().to_owned();
        origin.push(inside);
        Some(origin.into())
    }

    fn passed_over(&self, inside: &str) -> Report {
        Report::of_passed_over(vec![self.name(inside)])
    }

    /// Recurses through [`Self::zip`], as deeply as `unpack` allows.
    fn file(&self, place: &InnerFile, bytes: Result<Vec<u8>, Error>, depth: usize) -> Report {
        let name = self.name(&place.shown);
        let digest = match &bytes {
            // The only file of a zip goes by the zip's name, and so by its digest.
            Ok(bytes) if self.takes_digests && place.shown == place.inside => PendingDigest::of(bytes),
            _ => PendingDigest::Unwanted,
        };
        let is_packed = depth > 0 || bytes.as_deref().is_ok_and(source::is_packed);
        let source = match bytes.and_then(|bytes| unpack(bytes, depth, &self.allowance)) {
            Ok(Unpacked::Zip(archive, depth)) => return digest.of_zip(&name, self.zip(place, archive, depth)),
            Ok(Unpacked::Plain(bytes)) => Source::from_unpacked_within(&name, bytes, &self.allowance).map(|source| {
                Source { member_path: (place.inside != place.shown).then(|| self.name(&place.inside)), ..source }
            }),
            Err(error) => Err(error.in_file(&name)),
        };
        let is_no_data_set = |source: &Source| {
            is_own_report(&source.text) || table::has_table_name(source) && source.text.trim().is_empty()
        };
        if !place.is_named && source.as_ref().is_ok_and(is_no_data_set) {
            return self.passed_over(&place.inside);
        }
        let may_be_other_text = place.is_guess && source.is_ok();
        let (checked, sha256) = digest.beside(&source, || (self.check)(&source));
        match checked {
            Ok(file) if may_be_other_text && file.instances == 0 && file.gaps.contains(&Code::InvalidSyntax) => {
                self.passed_over(&place.inside)
            }
            Ok(file) => {
                let mut report =
                    Report::of_file(FileReport { origin: self.origin(&place.shown), is_packed, sha256, ..file });
                report.absorb(Report::of_passed_over(source.iter().flat_map(table::sheets_passed_over).collect()));
                report
            }
            Err(error) if error.holds_no_table() && !place.must_hold_data() => self.passed_over(&place.inside),
            Err(error) => Report::of_error(error),
        }
    }

    fn zip(&self, place: &InnerFile, archive: Archive, depth: usize) -> Report {
        let mut report = match archive.only_file() {
            Some(only) if is_chosen(only) || (place.must_hold_data() && !only.is_link()) => {
                let others = archive.members.iter().filter(|member| member.unique_name != only.unique_name);
                let mut report =
                    Report::of_passed_over(others.map(|other| self.name(&place.of_member(other).inside)).collect());
                let inner = place.of_only_member(only);
                let bytes = archive.read(only, &self.allowance);
                // The check of a large file has better use for the memory.
                drop(archive);
                report.absorb(self.file(&inner, bytes, depth));
                report
            }
            _ => self.members(place, &archive, depth).unwrap_or_else(Report::of_error),
        };
        if report.has_nothing_to_check() && place.must_hold_data() {
            let error = nothing_to_check("zip", report.passed_over, report.excluded);
            report.unchecked.push(error.in_file(&self.name(&place.shown)));
        } else if report.has_nothing_to_check() {
            report = Report { excluded: report.excluded, ..self.passed_over(&place.inside) };
        }
        if place.inside.is_empty() && report.unchecked.is_empty() && report.excluded == 0 {
            report.searched_zips.extend(self.outer.origin.map(paths::resolved));
        }
        report
    }

    fn members(&self, place: &InnerFile, archive: &Archive, depth: usize) -> Result<Report, Error> {
        let folder = self.origin(&place.inside).map(|origin| paths::resolved(&origin));
        let mut report = Report::default();
        let mut chosen = Vec::new();
        for member in &archive.members {
            if folder.as_deref().is_some_and(|folder| self.is_excluded(folder, member)) {
                report.excluded += 1;
            } else if is_chosen(member) {
                chosen.push(member);
            } else {
                report.absorb(self.passed_over(&place.of_member(member).inside));
            }
        }
        self.allowance.expect(chosen.iter().map(|member| member.size()).fold(0, u64::saturating_add))?;
        let check_member = |member: &&Member| {
            let mut report = self.file(&place.of_member(member), archive.read(member, &self.allowance), depth);
            // A baseline knows the root file by the name of its zip, whatever else that holds.
            if member.is_root()
                && let [root] = report.files.as_mut_slice()
            {
                root.origin = self.origin(&place.shown);
            }
            report
        };
        side_by_side(&chosen, |member| member.size(), check_member).into_iter().for_each(|part| report.absorb(part));
        Ok(report)
    }

    fn is_excluded(&self, zip: &Path, member: &Member) -> bool {
        let mut path = zip.to_owned();
        let mut parts = member.parts().filter(|part| !matches!(*part, "" | ".")).peekable();
        while let Some(part) = parts.next() {
            path.push(part);
            if self.filter.excludes(&path, parts.peek().is_some()) {
                return true;
            }
        }
        false
    }
}

fn is_chosen(member: &Member) -> bool {
    Kind::of(member.file_name()) != Kind::Other
        && !member.is_link()
        && !member.parts().any(|part| VERSION_CONTROL.contains(&part))
}
