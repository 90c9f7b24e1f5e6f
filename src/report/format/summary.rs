//! Says in words what was checked and what was found.

use crate::base::visible::visible;
use crate::finding::Code;
use crate::finding::{Applicability, Severity};
use crate::report::{FileReport, Report, Verdict};

/// The most files that one remark names.
pub const NAMED_FILES: usize = 10;
const EXCLUDED: &str = "excluded by the configuration";

/// `12,345`.
pub fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `Failed`, and the rest of the line that ends a run.
pub fn closing_line(report: &Report) -> (&'static str, String) {
    let mut contents = counted(report.instances(), "instance");
    let templates = report.templates();
    let records: Vec<_> =
        templates.iter().map(|(name, count)| format!("{} {}", grouped(*count), visible(name))).collect();
    contents +=
        &if records.is_empty() { "; no business records".to_owned() } else { format!("; {}", records.join(", ")) };
    let checked = match report.data_files().count() {
        0 => "no file was checked".to_owned(),
        files => format!("{} in {} ({contents})", findings(report), counted(files, "file")),
    };
    (verdict_word(report.verdict()), checked)
}

pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Passed => "Passed",
        Verdict::Failed => "Failed",
        Verdict::Incomplete => "Incomplete",
    }
}

/// `2 errors and 1 warning`.
pub fn findings(report: &Report) -> String {
    let (errors, warnings) = (report.count(Severity::Error), report.count(Severity::Warning));
    format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
}

/// Why a file was checked only in part.
pub fn gap_codes(file: &FileReport) -> String {
    file.gaps.iter().map(|code| code.name()).collect::<Vec<_>>().join(", ")
}

/// Names the files that were not checked in full. Even a quiet run says this, since a pass would otherwise mislead.
pub fn caveats(report: &Report) -> Vec<String> {
    let unchecked = report.unchecked.iter().map(|error| error.path().unwrap_or("the input").to_owned());
    let partly = report.files_with_caveat().map(with_gap_codes);
    let mut passed_over = listed("Passed over", report.passed_over_paths.clone());
    if report.passed_over > NAMED_FILES {
        passed_over = passed_over.map(|line| line + " `--format concise` names them all, as do `json` and `html`.");
    }
    let previous = report.previous.iter().flatten().filter(|file| file.is_partly_checked()).map(with_gap_codes);
    [
        listed("Could not be checked", unchecked.collect()),
        listed("Checked only in part", partly.collect()),
        listed("Previous, and understood only in part", previous.collect()),
        passed_over,
        rows_left_out(report),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The files of which `plcs summary` may have missed something.
pub fn omissions(report: &Report) -> Vec<String> {
    // A rule that was not applied costs no record.
    let may_lack_some = |file: &&FileReport| file.instances > 0 && file.gaps.iter().any(|gap| *gap != Code::NotApplied);
    let partly = report.files.iter().chain(report.previous.iter().flatten()).filter(may_lack_some);
    let partly = listed("Records may be missing from", partly.map(with_gap_codes).collect());
    let excluded = (report.excluded > 0).then(|| format!("{} {EXCLUDED}.", counted(report.excluded, "path")));
    [partly, listed("Passed over", report.passed_over_paths.clone()), excluded, rows_left_out(report)]
        .into_iter()
        .flatten()
        .collect()
}

/// Counts the rows that `plcs.toml` says are no records.
pub fn rows_left_out(report: &Report) -> Option<String> {
    let of_files = || report.files.iter().map(|file| file.rows_left_out);
    let counts = [
        (of_files().map(|it| it.skipped).sum(), "by skip or only"),
        (of_files().map(|it| it.after_end).sum(), "by until"),
    ];
    let parts: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, why)| format!("{} {why}", counted(*count, "row")))
        .collect();
    (!parts.is_empty()).then(|| format!("Left out, as plcs.toml says: {}.", parts.join(", and ")))
}

fn with_gap_codes(file: &FileReport) -> String {
    format!("{} ({})", file.path, gap_codes(file))
}

fn listed(heading: &str, mut names: Vec<String>) -> Option<String> {
    let others = names.len().saturating_sub(NAMED_FILES);
    names.truncate(NAMED_FILES);
    let rest = if others > 0 { format!(" and {} more", grouped(others)) } else { String::new() };
    (!names.is_empty()).then(|| format!("{heading}: {}{rest}.", visible(&names.join(", "))))
}

/// What the findings leave out, and why.
pub fn remarks(report: &Report) -> Vec<String> {
    let suppressed = report.suppressed();
    let by_code: Vec<_> = suppressed.iter().map(|(code, count)| format!("{} {code}", grouped(*count))).collect();
    let denied = if report.denies_warnings { report.count(Severity::Warning) } else { 0 };
    let remarks = [
        (report.excluded, "path", EXCLUDED.to_owned()),
        (suppressed.values().sum(), "finding", format!("suppressed ({})", by_code.join(", "))),
        (report.baselined(), "finding", "accepted by the baseline".to_owned()),
        (report.stale, "finding", "of the baseline no longer found".to_owned()),
        (denied, "warning", "failing the check, since warnings are denied".to_owned()),
    ];
    let present = remarks.into_iter().filter(|(count, ..)| *count > 0);
    let previous =
        report.previous.iter().map(|files| format!("Held against {}.", counted(files.len(), "previous file")));
    let idle = report.rules.iter().filter(|(_, count)| count.checked == 0 && !report.files.is_empty());
    let idle = listed("Rules that checked nothing", idle.map(|(name, _)| name.clone()).collect());
    present.map(|(count, noun, rest)| format!("{} {rest}.", counted(count, noun))).chain(previous).chain(idle).collect()
}

/// How many findings `plcs fix` can repair.
pub fn repairs(report: &Report) -> Option<String> {
    let findings = |count| counted(count, "finding");
    match (report.repairable(Applicability::Safe), report.repairable(Applicability::Unsafe)) {
        (0, 0) => None,
        (safe, 0) => Some(format!("`plcs fix` can repair {}.", findings(safe))),
        (0, likely) => Some(format!("`plcs fix --unsafe-fixes` can repair {}.", findings(likely))),
        (safe, likely) => Some(format!(
            "`plcs fix` can repair {}, and {} more with `--unsafe-fixes`.",
            findings(safe),
            grouped(likely)
        )),
    }
}

/// The whole summary on one line, for formats that have room for one message.
pub fn sentence(report: &Report) -> String {
    let (verdict, rest) = closing_line(report);
    [vec![format!("{verdict}: {rest}.")], caveats(report), remarks(report)].concat().join(" ")
}
