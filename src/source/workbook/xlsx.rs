//! Reads an `.xlsx` or `.xlsm` workbook (ECMA-376, part 1), in its transitional or its strict form.

use std::borrow::Cow;

use super::cells::{Builder, Place};
use super::damaged;
use super::markup::{Element, Markup};
use super::package::Package;
use super::shown::{Epoch, Styles, Value};
use crate::base::error::Error;

pub fn read(package: &Package<'_>, main: &str, builder: &mut Builder<'_>) -> Result<(), Error> {
    let sheets = read_main_part(&package.text(main)?, builder)?;
    let related = package.related(main)?;
    let styles =
        related.single("styles").map(|part| read_styles(&package.text(&part)?)).transpose()?.unwrap_or_default();
    if let Some(part) = related.single("sharedStrings") {
        read_shared_texts(&package.text(&part)?, builder)?;
    }
    for (index, (id, name)) in sheets.into_iter().enumerate() {
        if let Some(part) = related.sheet(index, &id, &name)? {
            read_sheet(&package.text(&part)?, &styles, builder)?;
            builder.finish_sheet(name)?;
        }
    }
    Ok(())
}

/// Returns the id of each sheet's relationship, and the sheet's name.
fn read_main_part(text: &str, builder: &mut Builder<'_>) -> Result<Vec<(String, String)>, Error> {
    let (mut markup, root) = Markup::open(text)?;
    let mut sheets = Vec::new();
    while let Some(element) = markup.element_in(&root)? {
        let text_of = |name| unescaped(&element.get(name).unwrap_or_default()).into_owned();
        match element.name() {
            "workbookPr" if element.is_set("date1904") => builder.epoch = Epoch::Of1904,
            "calcPr" => builder.asks_for_calculation = element.is_set("fullCalcOnLoad"),
            "sheet" => sheets.push((text_of("id"), text_of("name"))),
            _ => {}
        }
    }
    Ok(sheets)
}

fn read_styles(text: &str) -> Result<Styles, Error> {
    let mut styles = Styles::default();
    if text.trim().is_empty() {
        return Ok(styles);
    }
    let (mut markup, root) = Markup::open(text)?;
    while let Some(list) = markup.element_in(&root)? {
        while let Some(element) = markup.element_in(&list)? {
            let id = element.number("numFmtId").unwrap_or_default();
            match (list.name(), element.name()) {
                ("numFmts", "numFmt") => styles.define_format(id, &element.get("formatCode").unwrap_or_default()),
                ("cellXfs", "xf") => styles.add_style(id),
                _ => {}
            }
        }
    }
    Ok(styles)
}

fn read_shared_texts(text: &str, builder: &mut Builder<'_>) -> Result<(), Error> {
    if text.trim().is_empty() {
        return Ok(());
    }
    let (mut markup, root) = Markup::open(text)?;
    while let Some(element) = markup.element_in(&root)? {
        if element.name() == "si" {
            builder.share(&unescaped(&read_runs(&mut markup, &element)?))?;
        }
    }
    Ok(())
}

/// Joins the runs of a text, without the guides to their pronunciation.
fn read_runs(markup: &mut Markup<'_>, parent: &Element<'_>) -> Result<String, Error> {
    let mut text = String::new();
    while let Some(element) = markup.element_in(parent)? {
        match element.name() {
            "t" => markup.read_text(&element, &mut text)?,
            "rPh" => markup.skip(&element)?,
            _ => {}
        }
    }
    Ok(text)
}

/// Excel writes a character that XML cannot hold as `_x000D_`.
fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains("_x") {
        return text.into();
    }
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let escape = after.split_at_checked(4).filter(|(digits, _)| digits.bytes().all(|it| it.is_ascii_hexdigit()));
        let escape = escape.and_then(|(digits, rest)| u16::from_str_radix(digits, 16).ok().zip(rest.strip_prefix('_')));
        units.extend(before.encode_utf16());
        match escape {
            Some((unit, _)) => units.push(unit),
            None => units.extend("_x".encode_utf16()),
        }
        rest = escape.map_or(after, |(_, rest)| rest);
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units).into()
}

fn read_sheet(text: &str, styles: &Styles, builder: &mut Builder<'_>) -> Result<(), Error> {
    let (mut markup, root) = Markup::open(text)?;
    // A row or a cell that does not give its place follows the one before it.
    let (mut next_row, mut next) = (0, (0, 0));
    while let Some(element) = markup.element_in(&root)? {
        match element.name() {
            "row" => {
                next = (element.number::<u32>("r").map_or(next_row, |number| number.saturating_sub(1)), 0);
                next_row = next.0.saturating_add(1);
            }
            "c" => {
                let place = element.get("r").and_then(|name| place_of(&name)).unwrap_or(next);
                read_cell(&mut markup, &element, place, styles, builder)?;
                next = (place.0, place.1.saturating_add(1));
                next_row = next_row.max(place.0.saturating_add(1));
            }
            "mergeCell" => {
                let range = element.get("ref").unwrap_or_default();
                if let Some((first, last)) = range.split_once(':').and_then(|(a, b)| place_of(a).zip(place_of(b))) {
                    builder.merge(first, last.0);
                }
            }
            "extLst" => markup.skip(&element)?,
            _ => {}
        }
    }
    Ok(())
}

fn read_cell(
    markup: &mut Markup<'_>,
    cell: &Element<'_>,
    place: Place,
    styles: &Styles,
    builder: &mut Builder<'_>,
) -> Result<(), Error> {
    let (mut stored, mut inline, mut is_formula) = (None, None, false);
    while let Some(element) = markup.element_in(cell)? {
        match element.name() {
            "v" => markup.read_text(&element, stored.insert(String::new()))?,
            "is" => inline = Some(read_runs(markup, &element)?),
            "f" => is_formula = true,
            _ => {}
        }
    }
    let kind = if inline.is_some() { "str".into() } else { cell.get("t").unwrap_or_default() };
    let stored = inline.or(stored);
    let text = unescaped(stored.as_deref().unwrap_or_default());
    let value = match (&*kind, text.trim()) {
        ("str" | "inlineStr", _) if stored.is_some() => Value::Text(&text),
        (_, "") if is_formula => Value::Uncalculated,
        (_, "") => return Ok(()),
        ("s", index) => return builder.add_shared(place, index.parse().map_err(damaged)?),
        ("b", truth) => Value::Bool(!matches!(truth, "0" | "false")),
        ("e", error) => Value::Error(error),
        ("d", date) => Value::Iso(date),
        (_, number) => number.parse().map_or(Value::Text(&text), Value::Number),
    };
    builder.add(place, value, styles.format(cell.number("s").unwrap_or_default()), is_formula)
}

/// The place of a cell's name, such as `E7`.
fn place_of(name: &str) -> Option<Place> {
    let (letters, digits) = name.split_at(name.find(|it: char| it.is_ascii_digit())?);
    let column = letters
        .chars()
        .filter(|it| *it != '$')
        .try_fold(0_u32, |column, letter| column.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?))?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
