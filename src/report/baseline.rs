//! Known findings, accepted so that only new ones fail.
//!
//! Version 1 knows a finding by its file, its code and its key. Version 2 adds the records that the fault touched, and
//! accepts it for no other.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Diagnostic, FileReport, Report, totals};
use crate::error::Error;
use crate::source::Source;
use crate::util::paths;
use crate::util::visible::visible;

const VERSION: u32 = 2;

/// What is accepted, by file, and then by code and key.
#[derive(Debug, Clone)]
pub struct Baseline {
    /// Files are named from here, the baseline's own folder, so that the working directory does not matter.
    folder: PathBuf,
    version: u32,
    files: BTreeMap<String, BTreeMap<(String, String), Accepted>>,
}

#[derive(Debug, Clone, Default)]
struct Accepted {
    count: usize,
    /// How many of those findings touched each record.
    records: BTreeMap<Arc<str>, usize>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
struct Stored {
    accepted: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEntry {
    path: String,
    code: String,
    key: String,
    count: u32,
    #[serde(default, skip_serializing)]
    records: Vec<String>,
}

impl Accepted {
    fn add(&mut self, count: usize, records: impl IntoIterator<Item = Arc<str>>) {
        self.count += count;
        for record in records {
            *self.records.entry(record).or_default() += 1;
        }
    }

    /// Uses up the records of one finding, or returns the first that is not among them.
    fn take_records<'a>(&mut self, records: &'a [Arc<str>]) -> Result<(), &'a str> {
        let needed = totals(records.iter().map(|record| (&**record, 1)));
        if let Some((new, _)) = needed.iter().find(|(it, count)| self.records.get(**it).is_none_or(|left| left < count))
        {
            return Err(new);
        }
        for (record, count) in needed {
            if let Some(left) = self.records.get_mut(record) {
                *left -= count;
            }
        }
        Ok(())
    }
}

fn key_of(found: &Diagnostic) -> (String, String) {
    (found.code.to_string(), found.identity.clone())
}

impl Baseline {
    fn empty(path: &Path, version: u32) -> Self {
        let folder = paths::resolved(path).parent().map(Path::to_owned).unwrap_or_default();
        Self { folder, version, files: BTreeMap::new() }
    }

    /// Accepts all that a report holds, as a baseline to be stored at `path`.
    pub fn of(report: &Report, path: &Path) -> Self {
        let mut baseline = Self::empty(path, VERSION);
        for file in report.files.iter().filter(|file| !file.diagnostics.is_empty()) {
            let accepted = baseline.files.entry(baseline.name_of(file)).or_default();
            for found in &file.diagnostics {
                accepted.entry(key_of(found)).or_default().add(1, found.users.iter().cloned());
            }
        }
        baseline
    }

    pub fn load(path: &Path) -> Result<Self, Error> {
        let help = "`plcs check --write-baseline FILE` writes one";
        let source = Source::open(path).map_err(|error| error.with_help(help))?;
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
            let entry = baseline.files.entry(path).or_default().entry((code, key)).or_default();
            entry.add(count as usize, records.into_iter().map(Arc::from));
        }
        Ok(baseline)
    }

    /// Whether findings must come with the records that they touch.
    pub fn knows_records(&self) -> bool {
        self.version >= 2
    }

    /// One entry to a line, and one record, so that a change is easy to review.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\n  \"version\": {VERSION},\n  \"accepted\": [")?;
        let mut separator = "";
        for (path, keys) in &self.files {
            for ((code, key), accepted) in keys {
                let count = u32::try_from(accepted.count).unwrap_or(u32::MAX);
                let entry = StoredEntry {
                    path: path.clone(),
                    code: code.clone(),
                    key: key.clone(),
                    count,
                    records: Vec::new(),
                };
                let fields = serde_json::to_string(&entry)?;
                write!(out, "{separator}\n    {},\"records\":[", fields.trim_end_matches('}'))?;
                let records = accepted.records.iter().flat_map(|(record, count)| std::iter::repeat_n(record, *count));
                for (index, record) in records.enumerate() {
                    write!(out, "{}\n      {}", if index == 0 { "" } else { "," }, serde_json::to_string(&**record)?)?;
                }
                write!(out, "{}]}}", if accepted.records.is_empty() { "" } else { "\n    " })?;
                separator = ",";
            }
        }
        writeln!(out, "\n  ]\n}}")
    }

    /// Takes the accepted findings out of a report, and counts those that no longer occur.
    pub fn apply(mut self, report: &mut Report) {
        for file in &mut report.files {
            let Some(accepted) = self.files.remove(&self.name_of(file)) else { continue };
            report.stale += self.apply_to(file, accepted);
        }
        // Of a file that exists and was not checked this time, nothing is known.
        let deleted = self.files.iter().filter(|(path, _)| report.is_gone(&self.folder.join(path)));
        report.stale += deleted.flat_map(|(_, accepted)| accepted.values()).map(|it| it.count).sum::<usize>();
    }

    /// Returns the number of accepted findings that no longer occur.
    fn apply_to(&self, file: &mut FileReport, mut accepted: BTreeMap<(String, String), Accepted>) -> usize {
        let mut spread: BTreeMap<(String, String), usize> = BTreeMap::new();
        file.diagnostics.retain_mut(|found| {
            let Some(left) = accepted.get_mut(&key_of(found)).filter(|left| left.count > 0) else { return true };
            if self.knows_records()
                && let Err(new) = left.take_records(&found.users)
            {
                let note = format!("The baseline accepts this for other records, and not for {}.", visible(new));
                found.help = Some(match &found.help {
                    Some(help) => format!("{}. {note}", help.trim_end_matches('.')).replace("?. ", "? "),
                    None => note,
                });
                *spread.entry(key_of(found)).or_default() += 1;
                return true;
            }
            left.count -= 1;
            file.baselined += 1;
            if found.is_error() && found.code.leaves_unchecked() {
                file.waived.insert(found.code);
            }
            false
        });
        let is_suppressed = |name: &str| file.suppressed.keys().any(|code| code.name() == name);
        let unused = accepted.iter().filter(|((code, _), _)| !is_suppressed(code));
        unused.map(|(key, left)| left.count.saturating_sub(spread.get(key).copied().unwrap_or(0))).sum()
    }

    fn name_of(&self, file: &FileReport) -> String {
        file.origin.as_ref().map_or_else(|| file.path.clone(), |origin| paths::relative_to(&self.folder, origin))
    }
}
