//! Known findings, accepted so that only new ones fail.
//!
//! Version 1 knows a finding by its file, its code and its key. Version 2 adds the records that the fault touched, and
//! accepts it for no other. Version 3 does the same for the rows of a table that one finding stands for.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashMap;
use rayon::prelude::*;
use serde::Deserialize;

use super::{FileReport, Report};
use crate::base::error::Error;
use crate::base::paths;
use crate::base::visible::visible;
use crate::finding::NamedUsers;
use crate::source::Source;

const VERSION: u32 = 3;

/// What is accepted, by file, and then by code and key.
#[derive(Debug, Clone)]
pub struct Baseline {
    pub path: PathBuf,
    /// Files are named from here, the baseline's own folder, so that the working directory does not matter.
    folder: PathBuf,
    version: u32,
    files: BTreeMap<String, ByCode>,
}

type ByCode = BTreeMap<String, HashMap<String, Accepted>>;

#[derive(Debug, Clone, Default)]
struct Accepted {
    count: usize,
    /// How many of the findings that are still to be accepted were met, but on other records.
    spread: usize,
    /// How many of those findings touched each record. Sorted, once all are added.
    records: Vec<(Arc<str>, usize)>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
struct Stored<'a> {
    #[serde(borrow)]
    accepted: Vec<StoredEntry<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEntry<'a> {
    #[serde(borrow)]
    path: Cow<'a, str>,
    #[serde(borrow)]
    code: Cow<'a, str>,
    key: String,
    count: u32,
    #[serde(default)]
    records: Box<[Box<str>]>,
}

impl Accepted {
    fn add(&mut self, count: usize, records: impl ExactSizeIterator<Item = Arc<str>>) {
        self.count += count;
        if self.records.is_empty() {
            self.records.reserve_exact(records.len());
        }
        self.records.extend(records.map(|record| (record, 1)));
    }

    fn sort(&mut self) {
        self.records.sort_unstable();
        self.records.dedup_by(|next, last| {
            last.1 += usize::from(next.0 == last.0);
            next.0 == last.0
        });
    }

    fn write_records(&self, out: &mut dyn Write) -> io::Result<()> {
        let records = self.records.iter().flat_map(|(record, count)| std::iter::repeat_n(record, *count));
        for (index, record) in records.enumerate() {
            write!(out, "{}\n      {}", if index == 0 { "" } else { "," }, serde_json::to_string(&**record)?)?;
        }
        write!(out, "{}", if self.records.is_empty() { "" } else { "\n    " })
    }

    /// Uses up the records of one finding, which are sorted, or returns the first that is not among them.
    fn take_records<'a>(&mut self, records: &'a [Arc<str>]) -> Result<(), &'a str> {
        let mut taken = Vec::new();
        for same in records.chunk_by(|one, other| one == other) {
            let index = self.records.binary_search_by(|(record, _)| record.cmp(&same[0])).ok();
            taken.push((index.filter(|index| self.records[*index].1 >= same.len()).ok_or(&*same[0])?, same.len()));
        }
        taken.into_iter().for_each(|(index, count)| self.records[index].1 -= count);
        Ok(())
    }
}

impl Baseline {
    fn empty(path: &Path, version: u32) -> Self {
        let folder = paths::resolved(path).parent().map(Path::to_owned).unwrap_or_default();
        Self { path: path.to_owned(), folder, version, files: BTreeMap::new() }
    }

    /// Accepts all that a report holds, as a baseline to be stored at `path`.
    pub fn of(report: &Report, path: &Path) -> Self {
        let mut baseline = Self::empty(path, VERSION);
        for file in report.files.iter().filter(|file| !file.findings.is_empty()) {
            let by_code = baseline.files.entry(baseline.name_of(file)).or_default();
            for found in file.findings.iter() {
                let by_key = by_code.entry(found.head().code.name().to_owned()).or_default();
                let accepted = by_key.entry_ref(&*found.identity()).or_default();
                accepted.add(1, found.packed.names().users.iter().cloned());
            }
        }
        baseline.sorted()
    }

    fn sorted(mut self) -> Self {
        self.files.values_mut().flat_map(BTreeMap::values_mut).flat_map(HashMap::values_mut).for_each(Accepted::sort);
        self
    }

    /// `opened` is the text of the file at `path`, or why there is none.
    pub fn parse(opened: Result<Source, Error>, path: &Path) -> Result<Self, Error> {
        let help = "`plcs check --write-baseline FILE` writes one";
        let source = opened.map_err(|error| error.with_help(help))?;
        let malformed =
            |cause| Error::new(format!("this is no baseline: {cause}")).in_file(&source.path).with_help(help);
        let Versioned { version } = serde_json::from_str(&source.text).map_err(malformed)?;
        if !(1..=VERSION).contains(&version) {
            let message = format!("the baseline is of version {version}, and this plcs reads versions 1 to {VERSION}");
            return Err(Error::new(message)
                .in_file(&source.path)
                .with_help("update plcs, or write the baseline again"));
        }
        let Stored { accepted } = serde_json::from_str(&source.text).map_err(malformed)?;
        let mut baseline = Self::empty(path, version);
        for StoredEntry { path, code, key, count, records } in accepted {
            let by_key = baseline.files.entry(path.into()).or_default().entry(code.into()).or_default();
            let entry = by_key.entry(key).or_default();
            entry.add(count as usize, records.into_iter().map(Arc::from));
        }
        Ok(baseline.sorted())
    }

    /// What findings must name of the records that they touch, to be compared with this baseline.
    pub fn named_users(&self) -> NamedUsers {
        match self.version {
            1 => NamedUsers::None,
            2 => NamedUsers::Records,
            _ => NamedUsers::RecordsAndRows,
        }
    }

    /// One entry to a line, and one record, so that a change is easy to review.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\n  \"version\": {VERSION},\n  \"accepted\": [")?;
        let mut separator = "\n    ";
        for (path, by_code) in &self.files {
            for (code, by_key) in by_code {
                let (path, code) = (serde_json::to_string(path)?, serde_json::to_string(code)?);
                let mut entries: Vec<(&str, &Accepted)> = by_key.iter().map(|(key, it)| (&**key, it)).collect();
                entries.par_sort_unstable_by_key(|(key, _)| *key);
                for (key, accepted) in entries {
                    let (key, count) = (serde_json::to_string(key)?, u32::try_from(accepted.count).unwrap_or(u32::MAX));
                    write!(out, r#"{separator}{{"path":{path},"code":{code},"key":{key},"count":{count},"records":["#)?;
                    accepted.write_records(out)?;
                    write!(out, "]}}")?;
                    separator = ",\n    ";
                }
            }
        }
        writeln!(out, "\n  ]\n}}")
    }

    /// Takes the accepted findings out of a report, and counts those that no longer occur.
    pub fn apply(mut self, report: &mut Report) {
        // Where letter case counts, an entry under another spelling is for another file, if there is such a file.
        let may_be_respelt = |name: &&String| cfg!(windows) || report.is_gone(&self.folder.join(name));
        let by_folded: BTreeMap<String, String> =
            self.files.keys().filter(may_be_respelt).map(|name| (folded(name), name.clone())).collect();
        for file in &mut report.files {
            let name = self.name_of(file);
            let accepted = self.files.remove(&name).or_else(|| self.files.remove(by_folded.get(&folded(&name))?));
            let Some(accepted) = accepted else { continue };
            report.stale += self.apply_to(file, accepted);
        }
        // Of a file that exists and was not checked this time, nothing is known.
        let deleted = self.files.iter().filter(|(path, _)| report.is_gone(&self.folder.join(path)));
        let by_key = deleted.flat_map(|(_, by_code)| by_code.values());
        report.stale += by_key.flat_map(HashMap::values).map(|it| it.count).sum::<usize>();
    }

    /// Returns the number of accepted findings that no longer occur.
    fn apply_to(&self, file: &mut FileReport, mut accepted: ByCode) -> usize {
        let mut notes = Vec::new();
        file.findings.retain(|found| {
            let head = found.head();
            let left = accepted.get_mut(head.code.name()).and_then(|by_key| by_key.get_mut(&*found.identity()));
            let Some(left) = left.filter(|left| left.count > 0) else { return true };
            if self.named_users() != NamedUsers::None
                && let Err(new) = left.take_records(&found.packed.names().users)
            {
                let note = format!("The baseline accepts this for other records, and not for {}.", visible(new));
                notes.push((found.position, note));
                left.spread += 1;
                return true;
            }
            left.count -= 1;
            file.baselined += 1;
            if head.is_error() && head.code.leaves_unchecked() {
                file.waived.insert(head.code);
            }
            false
        });
        for (position, note) in notes {
            file.findings.reword(position, |finding| {
                finding.help = Some(match &finding.help {
                    Some(help) if help.contains('\n') => format!("{help}\n{note}"),
                    Some(help) => format!("{}. {note}", help.trim_end_matches('.')).replace("?. ", "? "),
                    None => note,
                });
            });
        }
        let is_suppressed = |name: &str| file.suppressed.keys().any(|code| code.name() == name);
        let unused = accepted.iter().filter(|(code, _)| !is_suppressed(code)).flat_map(|(_, by_key)| by_key.values());
        unused.map(|left| left.count.saturating_sub(left.spread)).sum()
    }

    fn name_of(&self, file: &FileReport) -> String {
        file.origin.as_ref().map_or_else(|| file.path.clone(), |origin| paths::relative_to(&self.folder, origin))
    }
}

/// The same for all spellings of one file's name. A zip may have backslashes in the names of its members, which only
/// Windows takes for separators, and there letter case does not count.
fn folded(name: &str) -> String {
    name.replace('\\', "/").to_lowercase()
}
