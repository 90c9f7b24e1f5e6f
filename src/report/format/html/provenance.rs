//! What was checked against what, exactly enough to repeat the check.

use std::io::{self, Write};

use crate::report::Report;
use crate::report::format::context::{Context, libraries};
use crate::report::format::markup::Escaped;
use crate::report::format::settings::Settings;
use crate::report::format::summary::{counted, grouped};
use crate::report::format::verdicts::MOST_ROWS;

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<section id="provenance"><h2>How it was checked</h2><div class="cards">"#)?;
    write_templates(report, out)?;
    writeln!(out, r#"<div class="card padded">"#)?;
    write_hashes("Reference data libraries, with their fingerprints", libraries(context.rdl), out)?;
    writeln!(out, "</div>")?;
    write_digests(report, out)?;
    write_set_up(&context.settings, out)?;
    write_rules(report, out)?;
    write_settings(context.settings.clone(), out)?;
    writeln!(out, "</div></section>")
}

fn write_templates(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<div class="card padded"><table><thead><tr><th>Business records, by template<th class="n">Count<tbody>"#
    )?;
    let templates = report.templates();
    for (template, count) in &templates {
        writeln!(out, r#"<tr><td>{}<td class="n">{}"#, Escaped(template), grouped(*count))?;
    }
    if templates.is_empty() {
        writeln!(out, r#"<tr><td colspan="2" class="none">None was recognised."#)?;
    }
    writeln!(out, "</table></div>")
}

fn write_digests(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let digests = report.digests();
    let is_folded = digests.len() > MOST_ROWS;
    writeln!(out, r#"<div class="card padded">"#)?;
    if is_folded {
        writeln!(out, "<details><summary>The SHA-256 of {}</summary>", counted(digests.len(), "file"))?;
    }
    let rows = digests.iter().map(|(path, digest)| (path.as_str(), digest.as_str()));
    write_hashes("Files, with the SHA-256 of their bytes as received", rows, out)?;
    if !report.archives.is_empty() {
        writeln!(out, r#"<p class="note">For a member of a zip, it is that of the unpacked bytes.</p>"#)?;
    }
    writeln!(out, "{}</div>", if is_folded { "</details>" } else { "" })
}

fn write_set_up(settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<div class="card padded">"#)?;
    let fingerprint = [("Rules, libraries, schemas and severities", settings.fingerprint.as_str())];
    write_hashes("The fingerprint of the check", fingerprint.into_iter(), out)?;
    let files = &settings.set_up;
    let is_folded = files.len() > MOST_ROWS;
    if is_folded {
        writeln!(out, "<details><summary>The SHA-256 of {} of the set-up</summary>", counted(files.len(), "file"))?;
    }
    if !files.is_empty() {
        let names: Vec<String> = files.iter().map(|it| format!("{} ({})", it.path, <&str>::from(it.kind))).collect();
        let rows = names.iter().zip(files).map(|(name, file)| (name.as_str(), file.sha256.as_str()));
        write_hashes("The files of the set-up, with their SHA-256", rows, out)?;
    }
    writeln!(out, "{}</div>", if is_folded { "</details>" } else { "" })
}

fn write_rules(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if report.rules.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        r#"<div class="card padded"><table><thead><tr><th>Rule<th class="n">Checked<th class="n">Failed<tbody>"#
    )?;
    for (name, count) in &report.rules {
        let (checked, failed) = (grouped(count.checked), grouped(count.failed));
        writeln!(out, r#"<tr><td>{}<td class="n">{checked}<td class="n">{failed}"#, Escaped(name))?;
    }
    writeln!(out, "</table></div>")
}

fn write_hashes<'a>(
    heading: &str,
    rows: impl Iterator<Item = (&'a str, &'a str)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "<table><thead><tr><th>{heading}<tbody>")?;
    for (name, hash) in rows {
        writeln!(out, r#"<tr><td>{}<code class="fingerprint">{}</code>"#, Escaped(name), Escaped(hash))?;
    }
    writeln!(out, "</table>")
}

fn write_settings(settings: Settings, out: &mut dyn Write) -> io::Result<()> {
    let Settings { packs, profiles, configuration, .. } = settings;
    let packs: Vec<_> = packs.into_iter().map(|pack| pack.path).collect();
    let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
    let rows = [
        ("Configuration", or_none(configuration.path.unwrap_or_default())),
        ("Rule packs", or_none(packs.join(", "))),
        ("Profiles", profiles.join(", ")),
        ("Schemas", configuration.schemas.join(", ")),
        ("Base", configuration.base.unwrap_or_default()),
        ("Files", if configuration.together { "checked as one delivery" } else { "each checked by itself" }.to_owned()),
        ("Previous deliveries", configuration.previous.join(", ")),
        ("Period", configuration.period.unwrap_or_default()),
        ("Time zone of tables", configuration.zone.unwrap_or_default()),
        ("Order of dates", configuration.dates.unwrap_or_default().to_owned()),
        ("Encoding", configuration.encoding.unwrap_or_default().to_owned()),
        ("Excluded", configuration.exclude.join(", ")),
        ("Business records", if configuration.require_records { "required".to_owned() } else { String::new() }),
        ("Baseline", configuration.baseline.unwrap_or_default()),
        ("Made errors", configuration.deny.join(", ")),
        ("Made warnings", configuration.warn.join(", ")),
        ("Allowed", configuration.allow.join(", ")),
        ("Warnings", if configuration.deny_warnings { "fail the check".to_owned() } else { String::new() }),
    ];
    writeln!(out, r#"<div class="card padded"><table class="settings"><thead><tr><th colspan="2">Settings<tbody>"#)?;
    for (name, value) in rows.iter().filter(|(_, value)| !value.is_empty()) {
        writeln!(out, "<tr><td>{name}<td>{}", Escaped(value))?;
    }
    writeln!(out, "</table></div>")
}
