//! Turns a workbook into a text with a grid: a line for each row that holds something, and a tab after each cell.

mod cells;
mod shown;

use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, SheetType, Xls, Xlsx, XlsxError};
use memchr::memmem;

use super::allowance::Allowance;
use super::archive::Archive;
use crate::error::Error;
use crate::text::{Content, Grid};
use cells::SheetCells;
use shown::CellFormat;

/// The start of a compound file, which an `.xls` is, and any workbook with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const OPEN_DOCUMENT: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";
const HOW_TO_SAVE: &str = "open it in a spreadsheet, and save it as an Excel workbook (.xlsx) with no password";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WorkbookKind {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

#[derive(Default)]
pub struct Workbook {
    pub text: String,
    pub grid: Grid,
}

/// What a sheet needs a further pass for.
#[derive(Clone, Copy, Default)]
struct Features {
    has_formulas: bool,
    has_merged_cells: bool,
}

fn kind_of(archive: &Archive, allowance: &Allowance) -> Result<Option<WorkbookKind>, Error> {
    let member = |name: &str| {
        archive
            .members
            .iter()
            .find(|it| it.name.len() == name.len() && it.name.replace('\\', "/").eq_ignore_ascii_case(name))
    };
    Ok(match member("mimetype").filter(|_| member("content.xml").is_some()) {
        Some(kind) => archive.read(kind, allowance)?.starts_with(OPEN_DOCUMENT).then_some(WorkbookKind::Ods),
        None if member("xl/workbook.xml").is_some() => Some(WorkbookKind::Xlsx),
        None => member("xl/workbook.bin").map(|_| WorkbookKind::Xlsb),
    })
}

pub fn is_workbook(archive: &Archive, allowance: &Allowance) -> Result<bool, Error> {
    Ok(kind_of(archive, allowance)?.is_some())
}

/// Of bytes that are unpacked as far as they go. Any other zip has been opened by then.
pub fn starts_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE)
}

pub fn read(bytes: Vec<u8>, allowance: &Allowance) -> Result<(WorkbookKind, Workbook), Error> {
    if bytes.starts_with(COMPOUND_FILE) {
        let bytes = Cursor::new(bytes.as_slice());
        if matches!(Xlsx::new(bytes.clone()), Err(XlsxError::Password)) {
            return Err(Error::new("the workbook is encrypted").with_help(HOW_TO_SAVE));
        }
        return Ok((WorkbookKind::Xls, whole_sheets(Xls::new(bytes).map_err(not_read)?, allowance)?));
    }
    let archive = Archive::open(bytes, allowance)?;
    let kind = kind_of(&archive, allowance)?.ok_or_else(|| not_read("it has no sheets"))?;
    let (features, bytes) = (measure(&archive, allowance)?, Cursor::new(archive.bytes()));
    let workbook = match kind {
        WorkbookKind::Ods => whole_sheets(calamine::Ods::new(bytes).map_err(not_read)?, allowance),
        WorkbookKind::Xlsb => whole_sheets(calamine::Xlsb::new(bytes).map_err(not_read)?, allowance),
        _ => xlsx(Xlsx::new(bytes).map_err(damaged)?, features, allowance),
    };
    Ok((kind, workbook?))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook is damaged: {cause}")).with_help(HOW_TO_SAVE).malformed()
}

fn not_read(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this is no workbook of a kind that is read: {cause}")).with_help(HOW_TO_SAVE)
}

/// calamine unpacks with no limit, so every member is first unpacked within ours.
fn measure(archive: &Archive, allowance: &Allowance) -> Result<Features, Error> {
    let mut features = Features::default();
    for member in &archive.members {
        let bytes = archive.read(member, allowance)?;
        let holds = |mark: &str| memmem::find(&bytes, mark.as_bytes()).is_some();
        if holds("sheetData") {
            features.has_formulas |= ["<f>", "<f ", "<f/", ":f>", ":f "].into_iter().any(holds);
            features.has_merged_cells |= holds("mergeCell");
        }
    }
    Ok(features)
}

fn worksheet_names<'b>(book: &impl Reader<Cursor<&'b [u8]>>) -> Vec<String> {
    book.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet).map(|it| it.name.clone()).collect()
}

/// Takes cell after cell, so that a sheet costs what it holds, whatever its extent.
fn xlsx(mut book: Xlsx<Cursor<&[u8]>>, features: Features, allowance: &Allowance) -> Result<Workbook, Error> {
    let mut workbook = Workbook::default();
    let mut formats: Option<Vec<CellFormat>> = None;
    for name in worksheet_names(&book) {
        let mut cells = SheetCells::new(allowance);
        let mut reader = book.worksheet_cells_reader(&name).map_err(damaged)?;
        let formats = formats.get_or_insert_with(|| reader.styles().iter().map(CellFormat::of).collect());
        let (general, mut has_empty_cells) = (CellFormat::default(), false);
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            has_empty_cells |= *cell.get_value() == DataRef::Empty;
            if let Some((text, content)) = formats.get(style).unwrap_or(&general).show(cell.get_value()) {
                cells.add(cell.get_position(), &text, content)?;
            }
        }
        drop(reader);
        if features.has_formulas && has_empty_cells {
            let mut reader = book.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
                if cell.formula.is_some() && cell.value == DataRef::Empty {
                    cells.add(cell.pos, "=…", Content::Formula)?;
                }
            }
        }
        let merged: Vec<Dimensions> = if features.has_merged_cells {
            book.merge_cells_by_sheet_name(&name).map_err(damaged)?
        } else {
            Vec::new()
        };
        cells.finish(name, &merged, &mut workbook)?;
    }
    Ok(workbook)
}

/// For the kinds of which calamine gives only the values.
fn whole_sheets<'b, R>(mut book: R, allowance: &Allowance) -> Result<Workbook, Error>
where
    R: Reader<Cursor<&'b [u8]>, Error: std::fmt::Display>,
{
    let mut workbook = Workbook::default();
    for name in worksheet_names(&book) {
        let mut cells = SheetCells::new(allowance);
        let range = book.worksheet_range(&name).map_err(not_read)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            if let Some((text, content)) = CellFormat::default().show(&shown::borrowed(value)) {
                cells.add((top.saturating_add(row as u32), left.saturating_add(column as u32)), &text, content)?;
            }
        }
        cells.finish(name, &[], &mut workbook)?;
    }
    Ok(workbook)
}
