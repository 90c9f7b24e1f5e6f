//! Reads an OpenDocument spreadsheet. Each of its cells has both a value and the text that was shown for it.

use super::cells::{Builder, Place};
use super::encrypted;
use super::markup::{Element, Markup, Node};
use super::package::{MANIFEST, Package};
use super::shown::{CellFormat, Value};
use crate::base::error::Error;

pub fn read(package: &Package<'_>, main: &str, builder: &mut Builder<'_>) -> Result<(), Error> {
    if package.mentions(MANIFEST, &["encryption-data"]) {
        return Err(encrypted());
    }
    let text = package.text(main)?;
    let (mut markup, root) = Markup::open(&text)?;
    while let Some(element) = markup.element_in(&root)? {
        match element.name() {
            "table" => {
                read_sheet(&mut markup, &element, builder)?;
                builder.finish_sheet(element.get("name").unwrap_or_default().into_owned())?;
            }
            "dde-links" | "tracked-changes" => markup.skip(&element)?,
            _ => {}
        }
    }
    Ok(())
}

fn count(element: &Element<'_>, attribute: &str) -> u32 {
    element.number::<u64>(attribute).map_or(1, |count| count.try_into().unwrap_or(u32::MAX).max(1))
}

fn read_sheet(markup: &mut Markup<'_>, sheet: &Element<'_>, builder: &mut Builder<'_>) -> Result<(), Error> {
    let mut row = 0_u32;
    while let Some(element) = markup.element_in(sheet)? {
        match element.name() {
            "table-row" => {
                let (first, times) = (builder.count(), count(&element, "number-rows-repeated"));
                read_row(markup, &element, row, builder)?;
                builder.repeat(first..builder.count(), times, (1, 0))?;
                row = row.saturating_add(times);
            }
            "shapes" => markup.skip(&element)?,
            _ => {}
        }
    }
    Ok(())
}

fn read_row(markup: &mut Markup<'_>, parent: &Element<'_>, row: u32, builder: &mut Builder<'_>) -> Result<(), Error> {
    let mut column = 0_u32;
    while let Some(cell) = markup.element_in(parent)? {
        if matches!(cell.name(), "table-cell" | "covered-table-cell") {
            let (first, times) = (builder.count(), count(&cell, "number-columns-repeated"));
            read_cell(markup, &cell, (row, column), builder)?;
            builder.repeat(first..builder.count(), times, (0, 1))?;
            builder.merge((row, column), row.saturating_add(count(&cell, "number-rows-spanned") - 1));
            column = column.saturating_add(times);
        }
    }
    Ok(())
}

fn read_cell(
    markup: &mut Markup<'_>,
    cell: &Element<'_>,
    place: Place,
    builder: &mut Builder<'_>,
) -> Result<(), Error> {
    let paragraphs = read_paragraphs(markup, cell, builder)?;
    let (shown, is_formula) = (paragraphs.as_deref().unwrap_or_default(), cell.get("formula").is_some());
    let kind = cell.get("value-type").unwrap_or_default();
    let stored = match &*kind {
        "float" | "percentage" | "currency" => cell.get("value"),
        "date" => cell.get("date-value"),
        "time" => cell.get("time-value"),
        "boolean" => cell.get("boolean-value"),
        _ => cell.get("string-value"),
    };
    // LibreOffice marks an error in an attribute of its own. Other writers store only the text that they show.
    let is_error = cell.attributes().any(|(name, value)| name == "value-type" && value == "error")
        || is_formula && is_error_text(shown);
    let value = match (&*kind, stored.as_deref()) {
        _ if is_error => Value::Error(shown),
        (_, None) if is_formula && paragraphs.is_none() => Value::Uncalculated,
        (_, None | Some("")) => Value::Text(shown),
        ("float" | "percentage" | "currency", Some(number)) => {
            number.trim().parse().map_or(Value::Text(shown), |number| Value::ShownNumber(number, shown))
        }
        ("date" | "time", Some(date)) => {
            return builder.add(place, Value::Iso(date), &CellFormat::of_shown_date(shown), is_formula);
        }
        ("boolean", Some(truth)) => Value::Bool(truth.eq_ignore_ascii_case("true") || truth == "1"),
        (_, Some(text)) => Value::Text(text),
    };
    builder.add(place, value, &CellFormat::default(), is_formula)
}

fn is_error_text(shown: &str) -> bool {
    shown.starts_with("Err:")
        || matches!(shown, "#N/A" | "#REF!" | "#DIV/0!" | "#VALUE!" | "#NAME?" | "#NUM!" | "#NULL!")
}

/// The lines of a cell, without its comment and its drawings, or `None` if it has none.
fn read_paragraphs(
    markup: &mut Markup<'_>,
    cell: &Element<'_>,
    builder: &Builder<'_>,
) -> Result<Option<String>, Error> {
    let mut lines: Option<String> = None;
    while let Some(paragraph) = markup.element_in(cell)? {
        if !matches!(paragraph.name(), "p" | "h") {
            markup.skip(&paragraph)?;
            continue;
        }
        if let Some(text) = &mut lines {
            text.push('\n');
        }
        let text = lines.get_or_insert_default();
        while let Some(node) = markup.node_in(&paragraph)? {
            match node {
                Node::Text(part) => text.push_str(&part),
                Node::Element(element) => match element.name() {
                    "s" => {
                        let spaces = count(&element, "c");
                        builder.allowance.spend(spaces.into())?;
                        text.extend(std::iter::repeat_n(' ', spaces as usize));
                    }
                    "tab" => text.push('\t'),
                    "line-break" => text.push('\n'),
                    "annotation" | "ruby-text" => markup.skip(&element)?,
                    _ => {}
                },
            }
        }
    }
    Ok(lines)
}
