//! Known findings, accepted so that only new ones fail.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{FileReport, Report, totals};
use crate::error::Error;
use crate::source::Source;
use crate::util::paths;

const VERSION: u32 = 1;

/// How often each finding is accepted, by file, and then by code and identity.
#[derive(Debug, Clone)]
pub struct Baseline {
    /// Files are named from here, the baseline's own folder, so that the working directory does not matter.
    folder: PathBuf,
    files: BTreeMap<String, BTreeMap<(String, String), usize>>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
struct Stored {
    accepted: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    path: String,
    code: String,
    key: String,
    count: u32,
}

impl Baseline {
    fn empty(path: &Path) -> Self {
        let folder = paths::resolved(path).parent().map(Path::to_owned).unwrap_or_default();
        Self { folder, files: BTreeMap::new() }
    }

    /// Accepts all that a report holds, as a baseline to be stored at `path`.
    pub fn of(report: &Report, path: &Path) -> Self {
        let mut baseline = Self::empty(path);
        for file in report.files.iter().filter(|file| !file.diagnostics.is_empty()) {
            let keys = file.diagnostics.iter().map(|found| ((found.code.to_string(), found.identity.clone()), 1));
            baseline.files.insert(baseline.name_of(file), totals(keys));
        }
        baseline
    }

    pub fn load(path: &Path) -> Result<Self, Error> {
        let help = "`plcs check --write-baseline FILE` writes one";
        let source = Source::open(path).map_err(|error| error.with_help(help))?;
        let malformed =
            |cause| Error::new(format!("this is no baseline: {cause}")).in_file(&source.path).with_help(help);
        let Versioned { version } = serde_json::from_str(&source.text).map_err(malformed)?;
        if version != VERSION {
            let message = format!("the baseline is of version {version}, and this plcs reads version {VERSION}");
            return Err(Error::new(message)
                .in_file(&source.path)
                .with_help("update plcs, or write the baseline again"));
        }
        let Stored { accepted } = serde_json::from_str(&source.text).map_err(malformed)?;
        let mut baseline = Self::empty(path);
        for Entry { path, code, key, count } in accepted {
            *baseline.files.entry(path).or_default().entry((code, key)).or_default() += count as usize;
        }
        Ok(baseline)
    }

    /// One entry to a line, so that a change is easy to review.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\n  \"version\": {VERSION},\n  \"accepted\": [")?;
        let mut separator = "";
        for (path, keys) in &self.files {
            for ((code, key), count) in keys {
                let count = u32::try_from(*count).unwrap_or(u32::MAX);
                let entry = Entry { path: path.clone(), code: code.clone(), key: key.clone(), count };
                write!(out, "{separator}\n    {}", serde_json::to_string(&entry)?)?;
                separator = ",";
            }
        }
        writeln!(out, "\n  ]\n}}")
    }

    /// Takes the accepted findings out of a report, and counts those that no longer occur.
    pub fn apply(mut self, report: &mut Report) {
        for file in &mut report.files {
            let Some(mut accepted) = self.files.remove(&self.name_of(file)) else { continue };
            file.diagnostics.retain(|found| {
                let left = accepted.get_mut(&(found.code.to_string(), found.identity.clone()));
                let Some(left) = left.filter(|left| **left > 0) else { return true };
                *left -= 1;
                file.baselined += 1;
                if found.is_error() && found.code.leaves_unchecked() {
                    file.waived.insert(found.code);
                }
                false
            });
            let is_suppressed = |name: &str| file.suppressed.keys().any(|code| code.name() == name);
            report.stale +=
                accepted.iter().filter(|(key, _)| !is_suppressed(&key.0)).map(|(_, left)| left).sum::<usize>();
        }
        // Of a file that exists and was not checked this time, nothing is known.
        let deleted = self.files.iter().filter(|(path, _)| report.is_gone(&self.folder.join(path)));
        report.stale += deleted.flat_map(|(_, accepted)| accepted.values()).sum::<usize>();
    }

    fn name_of(&self, file: &FileReport) -> String {
        file.origin.as_ref().map_or_else(|| file.path.clone(), |origin| paths::relative_to(&self.folder, origin))
    }
}
