//! The verdict on each file, for a person.

use super::columns::{self, Align};
use super::summary::{counted, grouped};
use crate::base::visible::visible;
use crate::finding::Severity;
use crate::report::{FileReport, Report, Verdict, totals};

/// A month's delivery is listed in full.
pub const MOST_ROWS: usize = 15;

/// From what most needs a reader's attention to what needs none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Unchecked,
    Failed,
    PartlyChecked,
    Passed,
}

impl Standing {
    pub fn words(self) -> &'static str {
        match self {
            Self::Unchecked => "not checked",
            Self::Failed => "failed",
            Self::PartlyChecked => "partly checked",
            Self::Passed => "passed",
        }
    }
}

pub struct Row<'a> {
    pub standing: Standing,
    pub path: &'a str,
    /// Nothing for a file that could not be checked.
    pub file: Option<&'a FileReport>,
}

impl Row<'_> {
    /// The number of its business records, errors and warnings.
    pub fn counts(&self) -> Option<[usize; 3]> {
        let file = self.file?;
        Some([file.templates.values().sum(), file.count(Severity::Error), file.count(Severity::Warning)])
    }
}

/// In the order of their standing, and then of their paths.
pub fn rows(report: &Report) -> Vec<Row<'_>> {
    let unchecked = report.unchecked.iter().filter_map(|error| error.path());
    let mut rows: Vec<_> = unchecked.map(|path| Row { standing: Standing::Unchecked, path, file: None }).collect();
    // A fault of the base is met again by each file of calls.
    rows.dedup_by_key(|row| row.path);
    for file in &report.files {
        let standing = match report.verdict_on(file) {
            Verdict::Passed if file.is_partly_checked() => Standing::PartlyChecked,
            Verdict::Passed => Standing::Passed,
            _ => Standing::Failed,
        };
        rows.push(Row { standing, path: &file.path, file: Some(file) });
    }
    rows.sort_by_key(|row| row.standing);
    rows
}

/// `3 failed, 1,982 passed`.
pub fn tally(rows: &[Row<'_>]) -> String {
    let counts = totals(rows.iter().map(|row| (row.standing, 1)));
    let parts: Vec<_> =
        counts.iter().map(|(standing, count)| format!("{} {}", grouped(*count), standing.words())).collect();
    parts.join(", ")
}

/// The lines of the table that ends a run over several files, each with the standing of its file, if it has one.
pub fn table(report: &Report) -> Vec<(Option<Standing>, String)> {
    let rows = rows(report);
    let notable = rows.iter().take_while(|row| row.standing != Standing::Passed).count();
    let listed = match rows.len() {
        0 | 1 => 0,
        2..=MOST_ROWS => rows.len(),
        _ => notable.min(MOST_ROWS),
    };
    // The closing line says all that there is to say of one file, or of many that passed.
    if listed == 0 {
        return Vec::new();
    }
    let (listed, rest) = rows.split_at(listed);
    let mut cells = vec![["Verdict", "Records", "Errors", "Warnings", "File"].map(str::to_owned)];
    for row in listed {
        let [records, errors, warnings] = row.counts().map(|counts| counts.map(grouped)).unwrap_or_default();
        cells.push([row.standing.words().to_owned(), records, errors, warnings, visible(row.path).into_owned()]);
    }
    let lines = columns::lines([Align::Left, Align::Right, Align::Right, Align::Right, Align::Left], &cells);
    let standings = [None].into_iter().chain(listed.iter().map(|row| Some(row.standing)));
    let mut table: Vec<_> = standings.zip(lines).collect();
    if !rest.is_empty() {
        table.push((None, format!("… and {}: {}", counted(rest.len(), "more file"), tally(rest))));
    }
    table
}
