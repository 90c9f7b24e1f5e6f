//! A listing as template calls.

use std::io::{self, Write};

use crate::step::forms::calls::write_text;
use crate::template::definition::argument::NULL;
use crate::template::listing::{Item, Row, Rows};

pub fn write<'a>(rows: &'a Rows<'a>, out: &mut dyn Write) -> io::Result<()> {
    rows.write(call, |text| out.write_all(text.as_bytes()))
}

/// A reference to an instance that no call stands for would keep the calls from expanding, so an optional one is left out.
fn call(row: &Row<'_>, out: &mut String) {
    out.extend(row.label.map(|label| format!("@{label} ")));
    out.extend(["/", &row.definition.name.text, "("]);
    let mut separator = "";
    for ((parameter, items), is_default) in row.definition.parameters.iter().zip(&row.items).zip(&row.is_default) {
        let kept = items.iter().filter(|item| !(*is_default || parameter.is_optional && is_bare(item)));
        let mut texts = kept.map(|it| if matches!(it, Item::CodeSystem(_)) { NULL } else { it.text() }).peekable();
        let Some(first) = texts.next() else { continue };
        out.extend([separator, &parameter.name.text, "="]);
        match texts.peek() {
            None => write_text(first, out),
            Some(_) => write_text(&texts.fold(first.to_owned(), |all, text| all + ", " + text), out),
        }
        separator = ", ";
    }
    out.push_str(")/\n");
}

/// Says what became of the references to instances that no call stands for.
pub fn bare_references(rows: &Rows<'_>) -> impl Iterator<Item = &'static str> {
    let optional = rows.have_bare_reference(true).then_some("Optional references to what is not carried are left out.");
    let required = rows
        .have_bare_reference(false)
        .then_some("Some calls refer to instances that no template stands for, by their names in the data set.");
    optional.into_iter().chain(required)
}

fn is_bare(item: &Item) -> bool {
    matches!(item, Item::Reference(name, _) if !name.starts_with('@'))
}
