//! Reads an `.xlsb` workbook. It has the parts of an `.xlsx`, but each is a run of binary records (MS-XLSB).

use super::binary::{Fields, cut_short, error_value, utf16_units};
use super::cells::Builder;
use super::package::Package;
use super::shown::{Epoch, Styles, Value};
use crate::base::error::Error;

const ROW: u32 = 0;
const BLANK: u32 = 1;
const SHORT_NUMBER: u32 = 2;
const ERROR: u32 = 3;
const BOOL: u32 = 4;
const NUMBER: u32 = 5;
const TEXT: u32 = 6;
const SHARED_TEXT: u32 = 7;
const FORMULA_TEXT: u32 = 8;
const FORMULA_NUMBER: u32 = 9;
const FORMULA_BOOL: u32 = 10;
const FORMULA_ERROR: u32 = 11;
/// These are the records from `BLANK` to `SHARED_TEXT` again, without a column: the cell follows the one before it.
const NEXT_BLANK: u32 = 12;
const NEXT_SHARED_TEXT: u32 = 18;
const SHARED_TEXT_ITEM: u32 = 19;
const FORMAT: u32 = 44;
const STYLE: u32 = 47;
const RICH_TEXT: u32 = 62;
const SHEET_END: u32 = 130;
const PROPERTIES: u32 = 153;
const SHEET: u32 = 156;
const CALCULATION: u32 = 157;
const MERGED: u32 = 176;
const CELL_STYLES_START: u32 = 617;
const CELL_STYLES_END: u32 = 618;

pub fn read(package: &Package<'_>, main: &str, builder: &mut Builder<'_>) -> Result<(), Error> {
    let sheets = read_main_part(&package.bytes(main)?, builder)?;
    let related = package.related(main)?;
    let styles =
        related.single("styles").map(|part| read_styles(&package.bytes(&part)?)).transpose()?.unwrap_or_default();
    if let Some(part) = related.single("sharedStrings") {
        read_shared_texts(&package.bytes(&part)?, builder)?;
    }
    for (index, (id, name)) in sheets.into_iter().enumerate() {
        if let Some(part) = related.sheet(index, &id, &name)? {
            read_sheet(&package.bytes(&part)?, &styles, builder)?;
            builder.finish_sheet(name)?;
        }
    }
    Ok(())
}

/// A record starts with its kind and its length. Each has seven bits to a byte, and the top bit says that more follow.
fn next_record<'b>(stream: &mut Fields<'b>) -> Result<Option<(u32, Fields<'b>)>, Error> {
    if stream.0.is_empty() {
        return Ok(None);
    }
    let mut number = || {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let byte = stream.u8()?;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        Ok::<_, Error>(number)
    };
    let (kind, length) = (number()?, number()?);
    Ok(Some((kind, Fields(stream.take(length as usize)?))))
}

fn read_text(fields: &mut Fields<'_>) -> Result<String, Error> {
    // The greatest length stands for no text at all.
    let length = Some(fields.u32()?).filter(|length| *length != u32::MAX).unwrap_or_default();
    let units: Vec<u16> = utf16_units(fields.take((length as usize).saturating_mul(2))?).collect();
    Ok(String::from_utf16_lossy(&units))
}

/// Returns the id of each sheet's relationship, and the sheet's name.
fn read_main_part(bytes: &[u8], builder: &mut Builder<'_>) -> Result<Vec<(String, String)>, Error> {
    let (mut stream, mut sheets) = (Fields(bytes), Vec::new());
    while let Some((kind, mut fields)) = next_record(&mut stream)? {
        match kind {
            PROPERTIES if fields.u8()? & 1 == 1 => builder.epoch = Epoch::Of1904,
            CALCULATION => builder.asks_for_calculation = fields.0.get(24).is_some_and(|flags| flags & 1 == 1),
            SHEET => {
                fields.take(8)?;
                sheets.push((read_text(&mut fields)?, read_text(&mut fields)?));
            }
            _ => {}
        }
    }
    Ok(sheets)
}

fn read_styles(bytes: &[u8]) -> Result<Styles, Error> {
    let (mut stream, mut styles, mut is_of_cells) = (Fields(bytes), Styles::default(), false);
    while let Some((kind, mut fields)) = next_record(&mut stream)? {
        match kind {
            FORMAT => styles.define_format(fields.u16()?.into(), &read_text(&mut fields)?),
            CELL_STYLES_START => is_of_cells = true,
            CELL_STYLES_END => break,
            STYLE if is_of_cells => {
                fields.take(2)?;
                styles.add_style(fields.u16()?.into());
            }
            _ => {}
        }
    }
    Ok(styles)
}

fn read_shared_texts(bytes: &[u8], builder: &mut Builder<'_>) -> Result<(), Error> {
    let mut stream = Fields(bytes);
    while let Some((kind, mut fields)) = next_record(&mut stream)? {
        if kind == SHARED_TEXT_ITEM {
            fields.take(1)?;
            builder.share(&read_text(&mut fields)?)?;
        }
    }
    Ok(())
}

fn read_sheet(bytes: &[u8], styles: &Styles, builder: &mut Builder<'_>) -> Result<(), Error> {
    let (mut stream, mut row, mut next_column) = (Fields(bytes), 0, 0);
    loop {
        let (kind, mut fields) = next_record(&mut stream)?.ok_or_else(cut_short)?;
        let (kind, column) = match kind {
            SHEET_END => return Ok(()),
            ROW => {
                (row, next_column) = (fields.u32()?, 0);
                continue;
            }
            MERGED => {
                let (first_row, last_row, column) = (fields.u32()?, fields.u32()?, fields.u32()?);
                builder.merge((first_row, column), last_row);
                continue;
            }
            BLANK..=FORMULA_ERROR | RICH_TEXT => (kind, fields.u32()?),
            NEXT_BLANK..=NEXT_SHARED_TEXT => (kind - NEXT_BLANK + BLANK, next_column),
            _ => continue,
        };
        next_column = column.saturating_add(1);
        let format = styles.format(fields.u32()? as usize & 0xff_ffff);
        let text;
        let value = match kind {
            SHORT_NUMBER => fields.short_number()?,
            NUMBER | FORMULA_NUMBER => fields.number()?,
            ERROR | FORMULA_ERROR => error_value(fields.u8()?),
            BOOL | FORMULA_BOOL => Value::Bool(fields.u8()? != 0),
            TEXT | FORMULA_TEXT | RICH_TEXT => {
                fields.take(usize::from(kind == RICH_TEXT))?;
                text = read_text(&mut fields)?;
                Value::Text(&text)
            }
            SHARED_TEXT => {
                builder.add_shared((row, column), fields.u32()? as usize)?;
                continue;
            }
            _ => continue,
        };
        builder.add((row, column), value, format, (FORMULA_TEXT..=FORMULA_ERROR).contains(&kind))?;
    }
}
