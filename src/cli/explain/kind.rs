//! Explains a kind of record: its fields, and the templates that keep them.

use std::io::{self, Write};

use anstyle::Style;

use super::template::prose;
use crate::finding::all_of;
use crate::report::format::Terminal;
use crate::template::definition::{Catalog, RecordKind};

pub fn write(kind: &RecordKind, catalog: &Catalog, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    writeln!(out, "{bold}{}{bold:#} (a kind of record)\n{}", kind.name, prose(&kind.about, "  ", terminal))?;
    writeln!(out, "\n{bold}Fields{bold:#}")?;
    let width = kind.field_names().map(str::len).max().unwrap_or_default();
    for field in &kind.fields {
        let about = prose(field.about(), &" ".repeat(width + 4), terminal);
        writeln!(out, "  {:width$}  {}", field.name(), about.trim_start())?;
    }
    let templates = catalog.definitions.iter().filter(|definition| definition.record_kind == Some(kind));
    let kept = format!(
        "{}. A rule under `tighten {}` holds for them all.",
        all_of(templates.map(|it| &it.name.text)),
        kind.name
    );
    writeln!(out, "\n{bold}Templates{bold:#}\n{}", prose(&kept, "  ", terminal))
}

pub fn write_list(terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    writeln!(out, "{bold}Kinds of record{bold:#}")?;
    RecordKind::all().iter().try_for_each(|kind| writeln!(out, "  {:8}  {}", kind.name, kind.about))
}
