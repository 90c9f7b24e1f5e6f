//! SARIF 2.1.0, within what GitHub's code scanning accepts.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::context::Context;
use super::entry::{Entry, Item, Occurrence, RelativePaths, UNCHECKED, gravest};
use super::json_text::{write_around, write_item, write_list};
use super::summary;
use crate::base::paths::uri;
use crate::base::text::Location;
use crate::base::visible::visible;
use crate::finding::{Code, Severity};
use crate::report::{Edit, Repair, Report};

/// GitHub refuses a run with more results, and shows no more locations of one.
const MOST_RESULTS: usize = 25_000;
const MOST_LOCATIONS: usize = 100;

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let total = Item::gaps(report).count() + report.finding_count();
    let entries = gravest(Item::all(report), MOST_RESULTS, |item| item.severity());

    let mut notifications = vec![notification("note", &summary::sentence(report))];
    let unchecked = report.unchecked.iter().map(|error| visible(&error.to_string()).into_owned());
    notifications.extend(unchecked.map(|cause| notification("error", &cause)));
    let paths = RelativePaths::new(report);
    for item in Item::passed_over(report) {
        item.with_entry(|entry| {
            let mut note = notification("note", &format!("{}: {}", visible(entry.path), entry.message));
            note["locations"] = json!([place(paths.of(entry.path), None)]);
            notifications.push(note);
        });
    }
    if total > entries.len() {
        let text = format!("{} results are left out, to keep within {MOST_RESULTS}.", total - entries.len());
        notifications.push(notification("warning", &text));
    }

    let used: BTreeSet<&str> = entries.iter().map(|item| item.code()).collect();
    let rules: Vec<Value> = used.iter().map(|name| rule(name)).collect();
    let packed: BTreeSet<&str> = report.files.iter().filter(|file| file.is_packed).map(|file| &*file.path).collect();
    let write_result = |occurrence: &Occurrence<'_>, out: &mut Vec<u8>| {
        let mut result = occurrence.item.with_entry(|entry| result(entry, &paths, packed.contains(entry.path)));
        result["ruleIndex"] = json!(used.range(..occurrence.item.code()).count());
        // GitHub reads only the second. Left to itself it hashes the line, which changes with every renumbering.
        let fingerprint = occurrence.fingerprint(&paths);
        result["partialFingerprints"] =
            json!({ "plcsIdentity/v1": fingerprint, "primaryLocationLineHash": fingerprint });
        write_item(&result, 4, out)
    };
    let libraries = super::context::libraries(context.rdl)
        .map(|(urn, fingerprint)| json!({ "urn": urn, "fingerprint": fingerprint }));
    let log = json!({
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
            "results": [],
        }],
    });
    let occurrences = Occurrence::all(entries.into_iter(), &paths);
    write_around(&log, ("results", 3), out, |out| write_list(occurrences, 3, out, write_result))
}

fn notification(level: &str, text: &str) -> Value {
    json!({ "level": level, "message": message(text) })
}

/// In a SARIF message, braces make a placeholder and `[text](target)` makes a link.
fn escaped(text: &str, is_beside_links: bool) -> String {
    let text = text.replace('{', "{{").replace('}', "}}");
    if is_beside_links || text.contains("](") {
        return text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    text
}

fn message(text: &str) -> Value {
    json!({ "text": escaped(text, false) })
}

/// GitHub shows a related location only where the message links to it by its number.
fn linked_message(entry: &Entry<'_>) -> Value {
    let related = entry.diagnostic.map_or(&[][..], |diagnostic| &diagnostic.related);
    let plain = |text: &str| escaped(text, !related.is_empty());
    let links =
        related.iter().take(MOST_LOCATIONS).zip(1..).map(|(note, id)| format!("see: [{}]({id})", plain(&note.message)));
    let help = entry.help.iter().map(|help| format!("help: {}", plain(help)));
    let lines: Vec<String> = std::iter::once(plain(&entry.message)).chain(links).chain(help).collect();
    json!({ "text": lines.join("\n") })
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

/// A fix is an edit of the file's text, so a packed file gets none.
fn result(entry: &Entry<'_>, paths: &RelativePaths<'_>, is_packed: bool) -> Value {
    let mut result = json!({ "ruleId": entry.code, "level": entry.severity.name() });
    result["message"] = linked_message(entry);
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
    if let Some(repair) = diagnostic.repair.as_ref().filter(|repair| repair.is_textual() && !is_packed) {
        result["fixes"] = Value::Array(vec![fix(paths.of(entry.path), repair)]);
    }
    result
}

fn place(path: &str, location: Option<&Location>) -> Value {
    let region = location.map_or_else(|| json!({ "startLine": 1 }), region);
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(path) }, "region": region } })
}

fn region(at: &Location) -> Value {
    json!({ "startLine": at.line, "startColumn": at.column, "endLine": at.end_line, "endColumn": at.end_column })
}

fn fix(path: &str, repair: &Repair) -> Value {
    let replacement = |edit: &Edit| json!({ "deletedRegion": region(&edit.location), "insertedContent": { "text": edit.replacement } });
    json!({
        "description": message(&repair.title()),
        "artifactChanges": [{
            "artifactLocation": { "uri": uri(path) },
            "replacements": repair.edits.iter().map(replacement).collect::<Value>(),
        }],
        "properties": { "applicability": repair.applicability.name() },
    })
}
