//! Writes a workbook with a sheet for each table, ready for a person to read or to fill in.

use rust_xlsxwriter::{
    DataValidation, DataValidationErrorStyle, DocProperties, ExcelDateTime, Format, FormatBorder, Formula, Note,
    Workbook, Worksheet, XlsxError, column_number_to_name,
};

use super::demands::{ColumnDemands, demands};
use super::rows::FilledTable;
use super::seal::sealed;
use crate::base::error::Error;
use crate::finding::one_of;
use crate::table::LISTS_SHEET;
use crate::table::definition::{Column, Kind, Table, choices};
use crate::template::plan::TemplateSet;

pub const LAST_ROW: u32 = 1_048_575;
/// In characters.
const NARROWEST: usize = 16;
const WIDEST: usize = 50;
/// A spreadsheet keeps so many digits of a number.
const DIGITS: usize = 15;

/// Every text is written as a string, which no spreadsheet runs as a formula.
pub fn write_workbook(tables: &[FilledTable<'_>], templates: &TemplateSet<'_>) -> Result<Vec<u8>, Error> {
    if tables.iter().any(|filled| filled.rows.len() > LAST_ROW as usize) {
        let error = Error::new(format!("a table is past the {LAST_ROW} rows that a sheet holds"));
        return Err(error.with_help("use --format csv"));
    }
    workbook(tables, templates).map_err(|cause| Error::new(format!("the workbook cannot be written: {cause}")))
}

pub fn new_workbook() -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    // The clock is not read, so that a rerun gives the same bytes.
    let properties = DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?);
    // The author tells a workbook that has lost its seal from one that was written before there were seals.
    workbook.set_properties(&properties.set_author("plcs"));
    Ok(workbook)
}

/// The bytes of a workbook, with the seal that tells later whether it is still as it was written.
pub fn finish_workbook(mut workbook: Workbook) -> Result<Vec<u8>, XlsxError> {
    workbook.save_to_buffer().map(sealed)
}

fn workbook(tables: &[FilledTable<'_>], templates: &TemplateSet<'_>) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = new_workbook()?;
    let mut long_lists = Vec::new();
    for filled in tables {
        let sheet = workbook.add_worksheet().set_name(&filled.table.name)?.set_freeze_panes(1, 0)?;
        for ((index, column), position) in filled.columns().into_iter().zip(0..) {
            let demands = demands(filled.table, index, templates.catalog);
            write_column(sheet, filled, (index, &demands), position)?;
            let restrictions = filled.table.restrictions(index, templates).filter(|_| !column.is_parameter);
            let listed =
                || Some(demands.choices.iter().map(String::as_str).collect::<Vec<_>>()).filter(|it| !it.is_empty());
            let names = demands.register.as_ref().map(|register| register.sorted()).or_else(listed);
            let names = names.or_else(|| restrictions.map(|it| choices(it, templates.rdl)));
            if let Some(names) = names.filter(|names| (1..=LAST_ROW as usize).contains(&names.len())) {
                sheet.add_data_validation(1, position, LAST_ROW, position, &list(names, &mut long_lists)?)?;
            }
        }
    }
    if !long_lists.is_empty() {
        workbook.add_worksheet().set_name(LISTS_SHEET)?.set_hidden(true).write_column_matrix(0, 0, long_lists)?;
    }
    finish_workbook(workbook)
}

fn write_column(
    sheet: &mut Worksheet,
    filled: &FilledTable<'_>,
    (index, demands): (usize, &ColumnDemands),
    position: u16,
) -> Result<(), XlsxError> {
    let (table, column) = (filled.table, &filled.table.columns[index]);
    let format = match column.kind {
        Kind::Number | Kind::Hours | Kind::Duration | Kind::Revision => Format::new(),
        Kind::Time | Kind::End => Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
        // As text, 0042 keeps its zeros and 3-4 does not become a date.
        Kind::Identifier | Kind::Identifiers | Kind::Flag | Kind::Text | Kind::Class | Kind::Unit => {
            Format::new().set_num_format("@")
        }
    };
    let texts = filled.rows.iter().map(|row| row[index].as_deref());
    let longest = texts.clone().flatten().chain([column.name.as_str()]).map(|text| text.chars().count()).max();
    let narrowest = if column.kind.is_time() { NARROWEST + 3 } else { NARROWEST };
    sheet.set_column_width(position, (longest.unwrap_or(0).clamp(narrowest, WIDEST) + 2) as f64)?;
    sheet.set_column_format(position, &format)?;

    let is_required = demands.required_by.is_some() || table.required.iter().any(|group| group.contains(&index));
    let header = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
    let header = header.set_background_color(if is_required { 0xFFE699 } else { 0xEDEDED });
    sheet.write_string_with_format(0, position, &column.name, &header)?;
    let note = Note::new(note(table, index, column, demands)).add_author_prefix(false).set_width(280).set_height(170);
    sheet.insert_note(0, position, &note)?;

    for (text, row) in texts.zip(1..).filter_map(|(text, row)| Some((text?, row))) {
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        match text
            .parse::<f64>()
            .ok()
            .filter(|_| column.kind.is_number() && (digits <= DIGITS || column.kind != Kind::Number))
        {
            Some(number) => sheet.write_number(row, position, number)?,
            None => sheet.write_string_with_format(row, position, text, &format)?,
        };
    }
    Ok(())
}

fn note(table: &Table, index: usize, column: &Column, demands: &ColumnDemands) -> String {
    let need = match table.required.iter().find(|group| group.contains(&index)).map(Vec::as_slice) {
        Some([_]) => "Mandatory.".to_owned(),
        _ if demands.required_by.is_some() => {
            format!("Mandatory, by the rule {}.", demands.required_by.as_deref().unwrap_or_default())
        }
        Some(group) => format!("Fill in {}, at least.", one_of(group.iter().map(|it| &table.columns[*it].name))),
        None => "Optional.".to_owned(),
    };
    let of_table = (index == 0).then(|| table.about.clone());
    let zone = column
        .kind
        .is_time()
        .then(|| "Give plcs the time zone with --zone, or add it here, as in 2024-03-04T09:30+01:00.".to_owned());
    let example = column.example.as_ref().map(|example| format!("Example: {example}"));
    let lines = [of_table, Some(format!("{need} {}", column.about)), example, zone];
    lines.into_iter().flatten().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// A list that is too long for a validation to hold goes on a hidden sheet. Another name only draws a question, since
/// a library that is loaded later may have it.
fn list(names: Vec<&str>, long_lists: &mut Vec<Vec<String>>) -> Result<DataValidation, XlsxError> {
    let validation = DataValidation::new().set_error_style(DataValidationErrorStyle::Warning);
    // A comma parts the names of a short list.
    if let Some(short) =
        validation.clone().allow_list_strings(&names).ok().filter(|_| !names.iter().any(|it| it.contains(',')))
    {
        return Ok(short);
    }
    let column = column_number_to_name(long_lists.len() as u16);
    let cells = Formula::new(format!("='{LISTS_SHEET}'!${column}$1:${column}${}", names.len()));
    long_lists.push(names.into_iter().map(str::to_owned).collect());
    Ok(validation.allow_list_formula(cells))
}
