//! Turns a workbook into a text with a grid: a line for each row that holds something, and a tab after each cell.
//!
//! Each kind of workbook has a reader that hands its cells, one at a time, to a [`Builder`]. A general library such as
//! calamine would hold the whole rectangle around the cells of an `.xls` or `.ods`, and would not give their formats.

mod binary;
mod cells;
mod markup;
mod ods;
mod other_forms;
mod package;
mod shown;
mod xls;
mod xlsb;
mod xlsx;

use super::allowance::Allowance;
use super::archive::Archive;
use crate::base::error::Error;
use crate::base::text::Grid;
use cells::Builder;
pub use other_forms::refuse_other_form;
use package::Package;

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

pub fn is_workbook(archive: &Archive, allowance: &Allowance) -> Result<bool, Error> {
    Ok(Package::new(archive, allowance).main_part()?.is_some())
}

/// The bytes must be unpacked as far as they go, so that any zip which is no workbook has been opened.
pub fn starts_workbook(bytes: &[u8]) -> bool {
    super::is_packed(bytes) || xls::starts(bytes)
}

pub fn read(bytes: Vec<u8>, allowance: &Allowance) -> Result<(WorkbookKind, Workbook), Error> {
    let mut builder = Builder::new(allowance);
    if xls::starts(&bytes) {
        xls::read(bytes, &mut builder)?;
        return Ok((WorkbookKind::Xls, builder.finish()));
    }
    let archive = Archive::open(bytes, allowance)?;
    let package = Package::new(&archive, allowance);
    let (kind, main) = package.main_part()?.ok_or_else(|| not_read("a zip with no sheets"))?;
    match kind {
        WorkbookKind::Ods => ods::read(&package, &main, &mut builder)?,
        WorkbookKind::Xlsb => xlsb::read(&package, &main, &mut builder)?,
        _ => xlsx::read(&package, &main, &mut builder)?,
    }
    Ok((kind, builder.finish()))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook is damaged: {cause}")).with_help(HOW_TO_SAVE).malformed()
}

fn not_read(form: impl std::fmt::Display) -> Error {
    Error::new(format!("this is {form}, which is not read")).with_help(HOW_TO_SAVE)
}

fn encrypted() -> Error {
    Error::new("the workbook is encrypted: it is protected by a password").with_help(HOW_TO_SAVE)
}
