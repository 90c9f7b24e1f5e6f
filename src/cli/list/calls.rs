//! A listing as template calls.

use std::io::{self, Write};

use crate::cli::Console;
use crate::listing::{Item, Row};
use crate::read::calls::written;
use crate::template::definition::argument::NULL;

/// A reference to an instance that no call stands for would keep the calls from expanding, so an optional one is left out.
pub fn write(row: &Row<'_>, out: &mut dyn Write) -> io::Result<()> {
    row.label.map_or(Ok(()), |label| write!(out, "@{label} "))?;
    write!(out, "/{}(", row.definition.name.text)?;
    let mut separator = "";
    for ((parameter, items), is_default) in row.definition.parameters.iter().zip(&row.items).zip(&row.is_default) {
        let kept = items.iter().filter(|item| !(*is_default || parameter.is_optional && is_bare(item)));
        let texts: Vec<&str> =
            kept.map(|it| if matches!(it, Item::CodeSystem(_)) { NULL } else { it.text() }).collect();
        if !texts.is_empty() {
            write!(out, "{separator}{}={}", parameter.name.text, written(&texts.join(", ")))?;
            separator = ", ";
        }
    }
    writeln!(out, ")/")
}

pub fn note_bare_references(rows: &[Row<'_>], console: &Console) {
    let arguments = || rows.iter().flat_map(|row| row.definition.parameters.iter().zip(&row.items));
    let has_bare =
        |is_optional| arguments().any(|(it, items)| it.is_optional == is_optional && items.iter().any(is_bare));
    if has_bare(true) {
        console.note("Optional references to what is not carried are left out.");
    }
    if has_bare(false) {
        console.note("Some calls refer to instances that no template stands for, by their names in the data set.");
    }
}

fn is_bare(item: &Item) -> bool {
    matches!(item, Item::Reference(name, _) if !name.starts_with('@'))
}
