//! SARIF 2.1.0, within what GitHub's code scanning accepts.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::context::Context;
use super::entry::{Entry, Fingerprints, RelativePaths, UNCHECKED, gravest};
use super::json::write_json;
use super::summary;
use crate::finding::{Code, Severity};
use crate::report::{Edit, Repair, Report};
use crate::text::Location;
use crate::util::paths::percent_encoded;
use crate::util::visible::visible;

/// GitHub refuses a run with more results, and shows no more locations of one.
const MOST_RESULTS: usize = 25_000;
const MOST_LOCATIONS: usize = 100;

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let entries: Vec<_> = Entry::all(report).collect();
    let total = entries.len();
    let entries = gravest(entries, MOST_RESULTS, |entry| entry.severity);

    let mut notifications = vec![notification("note", &summary::sentence(report))];
    let unchecked = report.unchecked.iter().map(|error| visible(&error.to_string()).into_owned());
    notifications.extend(unchecked.map(|cause| notification("error", &cause)));
    let mut paths = RelativePaths::default();
    for entry in Entry::all_passed_over(report) {
        let mut note = notification("note", &format!("{}: {}", visible(entry.path), entry.message));
        note["locations"] = json!([place(paths.of(entry.path), None)]);
        notifications.push(note);
    }
    if total > entries.len() {
        let text = format!("{} results are left out, to keep within {MOST_RESULTS}.", total - entries.len());
        notifications.push(notification("warning", &text));
    }

    let used: BTreeSet<&str> = entries.iter().map(|entry| entry.code).collect();
    let rules: Vec<Value> = used.iter().map(|name| rule(name)).collect();
    let mut fingerprints = Fingerprints::default();
    let results = entries.iter().map(|entry| {
        let mut result = result(entry, &mut paths);
        result["ruleIndex"] = json!(used.range(..entry.code).count());
        result["partialFingerprints"] = json!({ "plcsIdentity/v1": fingerprints.next(entry, paths.of(entry.path)) });
        result
    });
    let libraries = super::context::libraries(context.rdl)
        .map(|(urn, fingerprint)| json!({ "urn": urn, "fingerprint": fingerprint }));
    let mut log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "plcs", "semanticVersion": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{
                "executionSuccessful": report.unchecked.is_empty(),
                "toolExecutionNotifications": notifications,
            }],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "properties": { "libraries": libraries.collect::<Vec<_>>() },
        }],
    });
    // Moved in, where the macro would copy them.
    log["runs"][0]["results"] = results.collect();
    write_json(&log, out)
}

fn notification(level: &str, text: &str) -> Value {
    json!({ "level": level, "message": message(text) })
}

/// In a SARIF message, braces make a placeholder and `[text](target)` makes a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": if text.contains("](") { text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]") } else { text } })
}

fn rule(name: &str) -> Value {
    let describe = |severity: Severity, short: &str, full: &str| {
        json!({
            "id": name,
            "shortDescription": { "text": short },
            "fullDescription": { "text": full },
            "help": { "text": full },
            "defaultConfiguration": { "level": severity.name() },
        })
    };
    match Code::named(name) {
        Some(code) => {
            let explanation = code.explanation();
            let mut rule = describe(code.default_severity(), explanation.title, explanation.meaning);
            rule["help"] = json!({ "text": explanation.why, "markdown": explanation.markdown() });
            rule["properties"] = json!({ "tags": [code.family()] });
            rule
        }
        None if name == UNCHECKED => {
            describe(Severity::Error, "A file could not be checked", "The file is unreadable, or past a limit.")
        }
        None => describe(
            Severity::Warning,
            "A file was checked only in part",
            "A finding kept other checks from running, and does not itself fail the file.",
        ),
    }
}

fn result<'a>(entry: &Entry<'a>, paths: &mut RelativePaths<'a>) -> Value {
    let text = entry
        .help
        .as_ref()
        .map_or_else(|| entry.message.to_string(), |help| format!("{}\nhelp: {help}", entry.message));
    let mut result = json!({ "ruleId": entry.code, "level": entry.severity.name() });
    result["message"] = message(&text);
    result["locations"] = Value::Array(vec![place(paths.of(entry.path), entry.location)]);
    let Some(diagnostic) = entry.diagnostic else { return result };
    if let Some(name) = diagnostic.record.as_ref().or(diagnostic.instance.as_ref()) {
        result["locations"][0]["logicalLocations"] = json!([{ "name": name, "kind": "object" }]);
    }
    if !diagnostic.related.is_empty() {
        let related = diagnostic.related.iter().take(MOST_LOCATIONS).zip(1..).map(|(note, id): (_, u32)| {
            let mut location = place(paths.of(&note.location.path), Some(&note.location));
            (location["id"], location["message"]) = (json!(id), message(&note.message));
            location
        });
        result["relatedLocations"] = related.collect();
    }
    if let Some(repair) = diagnostic.repair.as_ref().filter(|repair| repair.is_textual()) {
        result["fixes"] = Value::Array(vec![fix(paths.of(entry.path), repair)]);
    }
    result
}

fn place(path: &str, location: Option<&Location>) -> Value {
    let region = location.map_or_else(|| json!({ "startLine": 1 }), region);
    json!({ "physicalLocation": { "artifactLocation": { "uri": percent_encoded(path) }, "region": region } })
}

fn region(at: &Location) -> Value {
    json!({ "startLine": at.line, "startColumn": at.column, "endLine": at.end_line, "endColumn": at.end_column })
}

fn fix(path: &str, repair: &Repair) -> Value {
    let replacement = |edit: &Edit| json!({ "deletedRegion": region(&edit.location), "insertedContent": { "text": edit.replacement } });
    json!({
        "description": message(&repair.title()),
        "artifactChanges": [{
            "artifactLocation": { "uri": percent_encoded(path) },
            "replacements": repair.edits.iter().map(replacement).collect::<Value>(),
        }],
        "properties": { "applicability": repair.applicability.name() },
    })
}
