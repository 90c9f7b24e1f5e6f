//! Draws the rows of a table that a finding points at, under their header.

use anstyle::{AnsiColor, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::context::Terminal;
use super::wrap;
use crate::base::text::{CellPlace, column_name};
use crate::base::visible::visible;
use crate::report::Diagnostic;

const DEFAULT_WIDTH: usize = 140;
/// The most room that a column gets, if a finding is on it and if none is.
const WIDEST_MARKED: usize = 40;
const WIDEST_OTHER: usize = 20;
const GAP: &str = "  ";

struct Mark<'a> {
    path: &'a str,
    cell: &'a CellPlace,
    label: Option<&'a str>,
}

/// One frame for each sheet that the finding or its notes are on. It is empty for a finding that is on no cell.
pub fn draw(diagnostic: &Diagnostic, terminal: Terminal) -> String {
    let notes = diagnostic.related.iter().map(|note| (&note.location, Some(note.message.as_str())));
    let places = std::iter::once((&diagnostic.location, diagnostic.label.as_deref())).chain(notes);
    let marks: Vec<Mark<'_>> =
        places.filter_map(|(at, label)| Some(Mark { path: &at.path, cell: at.cell.as_deref()?, label })).collect();
    marks.chunk_by(|a, b| (a.path, &a.cell.sheet) == (b.path, &b.cell.sheet)).map(|it| frame(it, terminal)).collect()
}

fn frame(marks: &[Mark<'_>], terminal: Terminal) -> String {
    let Some(Mark { path, cell: first, .. }) = marks.first() else { return String::new() };
    let (dim, marked) = (terminal.style(Style::new().dimmed()), terminal.style(AnsiColor::Magenta.on_default().bold()));
    let digits = marks.iter().map(|mark| mark.cell.row.max(first.header_row).to_string().len()).max().unwrap_or(1);
    let room = terminal.width.unwrap_or(DEFAULT_WIDTH).saturating_sub(digits + 5);
    let columns = columns(marks, room);
    let line = |text_of: &dyn Fn(u32) -> String| {
        let cells: Vec<String> = columns.iter().map(|(column, width)| fitted(&text_of(*column), *width)).collect();
        cells.join(GAP).trim_end().to_owned()
    };

    let (blank, sheet) = (" ".repeat(digits), first.sheet.as_deref().map(|name| format!(", sheet {}", visible(name))));
    let mut out = format!(" {blank} ╭─[{}{}, cell {}]\n", visible(path), sheet.unwrap_or_default(), first.name);
    out += &format!(" {blank} │ {dim}{}{dim:#}\n", line(&column_name));
    let header_row = if first.header_row == 0 { String::new() } else { first.header_row.to_string() };
    out += &format!(" {dim}{header_row:>digits$}{dim:#} │ {}\n", line(&|column| header(marks, column)));
    let mut in_order: Vec<&Mark<'_>> = marks.iter().collect();
    in_order.sort_by_key(|mark| (mark.cell.row, mark.cell.column));
    let mut last_row = first.header_row;
    for Mark { cell, label, .. } in in_order {
        if std::mem::replace(&mut last_row, cell.row) != cell.row {
            out += &format!(" {dim}{:>digits$}{dim:#} │ {}\n", cell.row, line(&|column| text(cell, column)));
        }
        let before = columns.iter().take_while(|(column, _)| *column < cell.column);
        let indent: usize = before.map(|(_, width)| width + GAP.len()).sum();
        let width = columns.iter().find(|(column, _)| *column == cell.column).map_or(1, |(_, width)| *width);
        let (label, pointer) = (label.unwrap_or_default(), "^".repeat(width));
        let pointed = if indent + width + 1 + label.width() > room && label.width() < indent {
            format!("{:>1$} {marked}{pointer}{marked:#}", label, indent - 1)
        } else if indent + width + 1 + label.width() > room && !label.is_empty() && terminal.width.is_some() {
            let below = textwrap::wrap(label, wrap::options(room)).join(&format!("\n {blank} · "));
            format!("{:indent$}{marked}{pointer}{marked:#}\n {blank} · {below}", "")
        } else {
            format!("{:indent$}{marked}{}{marked:#}", "", format!("{pointer} {label}").trim_end())
        };
        out += &format!(" {blank} · {pointed}\n");
    }
    out + &format!(" {blank} ╰────\n")
}

/// The columns that fit, with their widths: the marked ones, the first, which names the row, and then the nearest.
fn columns(marks: &[Mark<'_>], mut room: usize) -> Vec<(u32, usize)> {
    let distance = |column: u32| marks.iter().map(|mark| mark.cell.column.abs_diff(column)).min().unwrap_or(0);
    let mut all: Vec<u32> = marks.iter().flat_map(|mark| &mark.cell.shown).map(|shown| shown.column).collect();
    all.sort_unstable();
    all.dedup();
    let leftmost = all.first().copied();
    all.sort_by_key(|column| (distance(*column) > 0, Some(*column) != leftmost, distance(*column)));
    let mut chosen = Vec::new();
    for column in all {
        let texts = marks.iter().map(|mark| text(mark.cell, column)).chain([header(marks, column)]);
        let widest = if distance(column) == 0 { WIDEST_MARKED } else { WIDEST_OTHER };
        let width = texts.map(|text| text.width()).max().unwrap_or(0).clamp(column_name(column).len(), widest);
        if width > room && distance(column) > 0 {
            break;
        }
        room = room.saturating_sub(width + GAP.len());
        chosen.push((column, width));
    }
    chosen.sort_unstable();
    chosen
}

fn text(cell: &CellPlace, column: u32) -> String {
    cell.shown.iter().find(|it| it.column == column).map(|it| visible(&it.text).into_owned()).unwrap_or_default()
}

fn header(marks: &[Mark<'_>], column: u32) -> String {
    let shown = marks.iter().flat_map(|mark| &mark.cell.shown).find(|it| it.column == column);
    shown.map(|it| visible(&it.header).into_owned()).unwrap_or_default()
}

/// Cut or padded to a width on the screen.
fn fitted(text: &str, width: usize) -> String {
    let mut shown = text.to_owned();
    if text.width() > width {
        let mut used = 0;
        let fits = |character: &char| {
            used += character.width().unwrap_or(0);
            used < width
        };
        shown = text.chars().take_while(fits).chain(['…']).collect();
    }
    format!("{shown}{}", " ".repeat(width.saturating_sub(shown.width())))
}
