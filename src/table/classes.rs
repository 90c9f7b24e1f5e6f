//! Reads a list of classes in a spreadsheet as a reference data library.

use std::fmt::Write;

use foldhash::HashMap;

use super::plain::PlainTable;
use crate::base::error::Error;
use crate::base::suggest;
use crate::finding::quoted;
use crate::rdl::ReferenceData;
use crate::source::Source;

/// Returns the library in Turtle, with names that are relative to its URN. It imports the bundled libraries.
pub fn library_of(source: &Source) -> Result<Source, Error> {
    let table = PlainTable::read(source, None)?;
    let column = |name: &str| table.columns.iter().position(|it| it == name);
    let (Some(class), Some(parent)) = (column("class"), column("parent")) else {
        let error = Error::new("a list of classes needs the columns class and parent");
        return Err(error.with_help("it may also have label, definition and deprecated").in_file(&source.path));
    };
    let cell = |row: usize, column: usize| table.rows.get(row)?.get(column)?.as_deref();
    let rows = (0..table.rows.len()).filter(|row| table.rows[*row].iter().any(Option::is_some));
    let mut own: HashMap<&str, usize> = HashMap::default();
    for row in rows.clone() {
        let name = cell(row, class).ok_or_else(|| table.error(row, class, "the row names no class"))?;
        if own.insert(name, row).is_some() {
            return Err(table.error(row, class, &format!("{} is listed twice", quoted(name))));
        }
    }
    if let Some(row) = first_in_a_circle(table.rows.len(), |row| own.get(cell(row, parent)?).copied()) {
        return Err(table.error(row, parent, "the parents lead back to this class"));
    }

    let bundled = ReferenceData::load(Vec::new(), true)?;
    let imports: Vec<String> = bundled.libraries().map(|library| format!("<{}>", bundled.urn(library))).collect();
    let mut turtle = format!(
        "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n\
         <> a owl:Ontology ; owl:imports {} .\n",
        imports.join(", ")
    );
    for row in rows {
        let above = cell(row, parent).ok_or_else(|| table.error(row, parent, "the class has no parent"))?;
        let namespace = match bundled.libraries().find_map(|library| bundled.lookup(library, above)) {
            _ if own.contains_key(above) => "",
            Some(known) => bundled.urn(bundled.home(known)),
            None => {
                let listed = (0..table.rows.len()).filter_map(|row| cell(row, class));
                let meant = suggest::nearest(above, listed.chain(bundled.classes().map(|it| bundled.name(it))));
                let help =
                    meant.map_or("`plcs rdl search` finds a class".to_owned(), |it| format!("did you mean {it}?"));
                let message = format!("{} is neither in this list nor a bundled class", quoted(above));
                return Err(table.error(row, parent, &message).with_help(help));
            }
        };
        let name = in_iri(cell(row, class).unwrap_or_default());
        _ = write!(turtle, "<#{name}> a owl:Class ; rdfs:subClassOf <{namespace}#{}>", in_iri(above));
        for (header, property) in [("label", "rdfs:label"), ("definition", "rdfs:comment")] {
            if let Some(text) = column(header).and_then(|column| cell(row, column)) {
                // A string of JSON is one of Turtle too.
                _ = write!(turtle, " ; {property} {}", serde_json::Value::from(text));
            }
        }
        if let Some((column, text)) = column("deprecated").and_then(|column| Some((column, cell(row, column)?))) {
            let is_deprecated = super::values::flag(text).ok_or_else(|| table.error(row, column, "write yes or no"))?;
            turtle.extend(is_deprecated.then_some(" ; owl:deprecated true"));
        }
        turtle.push_str(" .\n");
    }
    Ok(Source::from_text(&source.path, turtle))
}

/// Walks up from each row, and marks each row with the walk that reached it first. A walk that meets its own mark has
/// gone in a circle.
fn first_in_a_circle(rows: usize, parent_of: impl Fn(usize) -> Option<usize>) -> Option<usize> {
    let mut marks = vec![None; rows];
    (0..rows).find_map(|start| {
        let mut row = start;
        while marks[row].is_none() {
            marks[row] = Some(start);
            row = parent_of(row)?;
        }
        (marks[row] == Some(start)).then_some(row)
    })
}

fn in_iri(name: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "_-.".contains(it);
    let escaped = |it: char| it.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect();
    name.chars().map(|it| if is_plain(it) { it.to_string() } else { escaped(it) }).collect()
}
