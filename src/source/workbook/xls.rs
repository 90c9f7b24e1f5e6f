//! Reads an `.xls` workbook of Excel 5 to 2003, whose records are called BIFF 5 and BIFF 8 (MS-XLS).
//!
//! The records are one stream of a compound file. The first of them describe the workbook, and say where in the stream
//! each sheet starts.

use std::cell::OnceCell;
use std::io::{Cursor, Read};

use encoding_rs::{Encoding, WINDOWS_1252};

use super::binary::{Fields, cut_short, error_value, utf16_units};
use super::cells::{Builder, Place};
use super::shown::{Epoch, Styles, Value};
use super::{damaged, encrypted, not_read};
use crate::base::error::Error;

/// The start of a compound file, which an `.xls` is, and an `.xlsx` with a password too.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// Some programs still write these cells of BIFF 2 into later files.
const OLD_INTEGER: u16 = 0x0002;
const OLD_NUMBER: u16 = 0x0003;
const OLD_TEXT: u16 = 0x0004;
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATE_SYSTEM: u16 = 0x0022;
const PASSWORD: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const CODE_PAGE: u16 = 0x0042;
const UNCALCULATED: u16 = 0x005e;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const RICH_TEXT: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const MERGED: u16 = 0x00e5;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const BOOL_OR_ERROR: u16 = 0x0205;
const FORMULA_OF_BIFF_3: u16 = 0x0206;
const FORMULA_TEXT: u16 = 0x0207;
const SHORT_NUMBER: u16 = 0x027e;
const FORMULA_OF_BIFF_4: u16 = 0x0406;
const FORMAT: u16 = 0x041e;
const START: u16 = 0x0809;

/// Old programs write the records with no compound file around them.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(COMPOUND_FILE)
        || matches!(
            bytes,
            [9, 0 | 2 | 4 | 8, 4..=20, 0, _, _, 5 | 0x10 | 0x20 | 0x40, 0, ..] | [9, 4, 6, 0, _, _, 0, 1, ..]
        )
}

pub fn read(bytes: Vec<u8>, builder: &mut Builder<'_>) -> Result<(), Error> {
    let stream = if bytes.starts_with(COMPOUND_FILE) { workbook_stream(bytes)? } else { bytes };
    let mut records = Records::new(&stream);
    let (version, content) = match records.next()? {
        Some(START) => (records.fields.u16()?, records.fields.u16()?),
        Some(0x0009) => return Err(not_read("an Excel 2 worksheet (BIFF 2)")),
        Some(0x0209) => return Err(not_read("an Excel 3 worksheet (BIFF 3)")),
        Some(0x0409) => return Err(not_read("an Excel 4 worksheet (BIFF 4)")),
        _ => return Err(damaged("it does not start as a workbook does")),
    };
    let mut book = Book { is_unicode: version >= 0x0600, encoding: WINDOWS_1252, styles: Styles::default() };
    let mut sheets = book.read_description(&mut records, builder)?;
    // A lone worksheet has its formats among its own records.
    if content == 0x0010 {
        sheets = vec![(0, "Sheet1".to_owned())];
    }
    let starts = OnceCell::new();
    for (stated, name) in sheets {
        let start = match stream.get(stated..) {
            Some([9, 0 | 2 | 4 | 8, ..]) => stated,
            // Some programs miscount the offset by a few bytes.
            _ => nearest(starts.get_or_init(|| sheet_starts(&stream)), stated)
                .ok_or_else(|| damaged(format!("the sheet `{name}` is not where it is said to be")))?,
        };
        let mut records = Records::new(stream.get(start..).unwrap_or_default());
        records.next()?;
        book.read_sheet(&mut records, builder)?;
        // Many sheets may claim the same records, so each is charged for those that it reads.
        builder.allowance.spend((stream.len() - start - records.rest.0.len()) as u64)?;
        builder.finish_sheet(name)?;
    }
    Ok(())
}

/// The offsets of the records that start a worksheet, in order.
fn sheet_starts(stream: &[u8]) -> Vec<usize> {
    let (mut records, mut starts) = (Records::new(stream), Vec::new());
    loop {
        let offset = stream.len() - records.rest.0.len();
        match records.next() {
            Ok(Some(START)) if records.fields.0.get(2) == Some(&0x10) => starts.push(offset),
            Ok(Some(_)) => {}
            _ => return starts,
        }
    }
}

fn nearest(sorted: &[usize], offset: usize) -> Option<usize> {
    let neighbours = sorted.iter().skip(sorted.partition_point(|it| *it < offset).saturating_sub(1)).take(2);
    neighbours.copied().min_by_key(|it| it.abs_diff(offset))
}

fn workbook_stream(bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    let size = bytes.len() as u64;
    let unopened = |cause| not_read(format!("a compound file that is cut short or irregular ({cause})"));
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unopened)?;
    if file.is_stream("EncryptedPackage") {
        return Err(encrypted());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let name = name.ok_or_else(|| not_read("an Office document with no workbook in it"))?;
    let mut stream = Vec::new();
    file.open_stream(name).and_then(|it| it.take(size).read_to_end(&mut stream)).map_err(unopened)?;
    Ok(stream)
}

struct Records<'b> {
    /// What is left of the current record.
    fields: Fields<'b>,
    rest: Fields<'b>,
}

impl<'b> Records<'b> {
    fn new(stream: &'b [u8]) -> Self {
        Self { fields: Fields(&[]), rest: Fields(stream) }
    }

    /// Moves to the next record, and returns its kind.
    fn next(&mut self) -> Result<Option<u16>, Error> {
        if self.rest.0.is_empty() {
            return Ok(None);
        }
        let (kind, length) = (self.rest.u16()?, self.rest.u16()?);
        self.fields = Fields(self.rest.take(length.into())?);
        Ok(Some(kind))
    }

    /// A long record goes on in further ones. This moves to the next of those, if there is one.
    fn go_on(&mut self) -> Result<bool, Error> {
        while self.rest.0.starts_with(&CONTINUE.to_le_bytes()) {
            self.next()?;
            if !self.fields.0.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads a text of BIFF 8, whose length is known. Its flags say whether a character takes one byte or two, and they
    /// are given anew wherever the characters go on in a further record. Fonts and pronunciation follow the characters.
    fn unicode_text(&mut self, length: usize) -> Result<String, Error> {
        if length == 0 && self.fields.0.is_empty() {
            return Ok(String::new());
        }
        let mut flags = self.fields.u8()?;
        let fonts = if flags & 8 == 0 { 0 } else { usize::from(self.fields.u16()?) * 4 };
        let mut trailer = fonts.saturating_add(if flags & 4 == 0 { 0 } else { self.fields.u32()? as usize });
        let mut units = Vec::new();
        loop {
            let width = 1 + usize::from(flags & 1);
            let bytes = self.fields.take(((length - units.len()) * width).min(self.fields.0.len()))?;
            match width {
                1 => units.extend(bytes.iter().copied().map(u16::from)),
                _ => units.extend(utf16_units(bytes)),
            }
            if units.len() == length {
                break;
            }
            flags = if self.go_on()? { self.fields.u8()? } else { return Err(cut_short()) };
        }
        loop {
            trailer -= self.fields.take(trailer.min(self.fields.0.len()))?.len();
            if trailer == 0 || !self.go_on()? {
                return Ok(String::from_utf16_lossy(&units));
            }
        }
    }
}

/// What the workbook says once for all its sheets.
struct Book {
    /// BIFF 8 has its texts in UTF-16, and BIFF 5 has them in `encoding`.
    is_unicode: bool,
    encoding: &'static Encoding,
    styles: Styles,
}

impl Book {
    fn text(&self, records: &mut Records<'_>, length: u16) -> Result<String, Error> {
        if self.is_unicode { records.unicode_text(length.into()) } else { self.encoded_text(records, length) }
    }

    fn encoded_text(&self, records: &mut Records<'_>, length: u16) -> Result<String, Error> {
        Ok(self.encoding.decode_without_bom_handling(records.fields.take(length.into())?).0.into_owned())
    }

    /// Returns the offset and the name of each worksheet.
    fn read_description(
        &mut self,
        records: &mut Records<'_>,
        builder: &mut Builder<'_>,
    ) -> Result<Vec<(usize, String)>, Error> {
        let mut sheets = Vec::new();
        while let Some(kind) = records.next()? {
            let fields = &mut records.fields;
            match kind {
                END | START => break,
                PASSWORD => return Err(encrypted()),
                DATE_SYSTEM if fields.u8()? == 1 => builder.epoch = Epoch::Of1904,
                CODE_PAGE if !self.is_unicode => self.encoding = encoding_of(fields.u16()?)?,
                STYLE => {
                    fields.take(2)?;
                    self.styles.add_style(fields.u16()?.into());
                }
                FORMAT => {
                    let id = fields.u16()?;
                    let length = if self.is_unicode { fields.u16()? } else { fields.u8()?.into() };
                    let code = self.text(records, length)?;
                    self.styles.define_format(id.into(), &code);
                }
                SHEET => {
                    let (start, [_, content, length]) = (fields.u32()?, fields.array()?);
                    if content == 0 {
                        sheets.push((start as usize, self.text(records, length.into())?));
                    }
                }
                SHARED_TEXTS => {
                    fields.take(4)?;
                    // The stated count is wrong in some files, so the texts that are there are read.
                    let stated = fields.u32()?;
                    let mut count = 0;
                    while !records.fields.0.is_empty() || records.go_on()? {
                        match records.fields.u16().and_then(|length| records.unicode_text(length.into())) {
                            Ok(text) => builder.share(&text)?,
                            Err(_) if count >= stated => break,
                            Err(error) => return Err(error),
                        }
                        count += 1;
                    }
                }
                _ => {}
            }
        }
        Ok(sheets)
    }

    fn read_sheet(&self, records: &mut Records<'_>, builder: &mut Builder<'_>) -> Result<(), Error> {
        // A chart on the sheet has its own start and end, and between them cells that are not the sheet's.
        let mut charts = 0_usize;
        // The text that a formula gave is in a later record.
        let mut awaits_text = None;
        while let Some(kind) = records.next()? {
            let fields = &mut records.fields;
            match kind {
                START => charts += 1,
                END if charts == 0 => break,
                END => charts -= 1,
                _ if charts > 0 => {}
                UNCALCULATED => builder.asks_for_calculation = true,
                MERGED => {
                    for _ in 0..fields.u16()? {
                        let (first_row, last_row, column, _) =
                            (fields.u16()?, fields.u16()?, fields.u16()?, fields.u16()?);
                        builder.merge((first_row.into(), column.into()), last_row.into());
                    }
                }
                SHORT_NUMBERS => {
                    let (row, mut column) = place(fields)?;
                    while fields.0.len() >= 6 {
                        let format = self.styles.format(fields.u16()?.into());
                        builder.add((row, column), fields.short_number()?, format, false)?;
                        column += 1;
                    }
                }
                FORMULA | FORMULA_OF_BIFF_3 | FORMULA_OF_BIFF_4 => {
                    let (place, format) = (place(fields)?, self.styles.format(fields.u16()?.into()));
                    let value = match fields.array::<8>()? {
                        [0, .., 0xff, 0xff] => Value::Uncalculated,
                        [1, _, truth, .., 0xff, 0xff] => Value::Bool(truth != 0),
                        [2, _, code, .., 0xff, 0xff] => error_value(code),
                        [3, .., 0xff, 0xff] => Value::Text(""),
                        bytes => Value::Number(f64::from_le_bytes(bytes)),
                    };
                    if let Some(earlier) = awaits_text.take() {
                        builder.add(earlier, Value::Uncalculated, format, true)?;
                    }
                    match value {
                        Value::Uncalculated => awaits_text = Some(place),
                        _ => builder.add(place, value, format, true)?,
                    }
                }
                FORMULA_TEXT => {
                    let length = fields.u16()?;
                    if let Some(place) = awaits_text.take() {
                        builder.add(place, Value::Text(&self.text(records, length)?), self.styles.format(0), true)?;
                    }
                }
                OLD_INTEGER | OLD_NUMBER | OLD_TEXT | NUMBER | SHORT_NUMBER | TEXT | RICH_TEXT | SHARED_TEXT
                | BOOL_OR_ERROR => self.read_cell(kind, records, builder)?,
                _ => {}
            }
        }
        awaits_text.map_or(Ok(()), |place| builder.add(place, Value::Uncalculated, self.styles.format(0), true))
    }

    fn read_cell(&self, kind: u16, records: &mut Records<'_>, builder: &mut Builder<'_>) -> Result<(), Error> {
        let fields = &mut records.fields;
        let place = place(fields)?;
        let style = if kind <= OLD_TEXT {
            fields.array().map(|[style, _, _]| u16::from(style & 0x3f))?
        } else {
            fields.u16()?
        };
        let text;
        let value = match kind {
            OLD_INTEGER => Value::Number(fields.u16()?.into()),
            NUMBER | OLD_NUMBER => fields.number()?,
            SHORT_NUMBER => fields.short_number()?,
            SHARED_TEXT => return builder.add_shared(place, fields.u32()? as usize),
            BOOL_OR_ERROR => match fields.array()? {
                [truth, 0] => Value::Bool(truth != 0),
                [code, _] => error_value(code),
            },
            OLD_TEXT => {
                let length = fields.u8()?;
                text = self.encoded_text(records, length.into())?;
                Value::Text(&text)
            }
            _ => {
                let length = fields.u16()?;
                text = self.text(records, length)?;
                Value::Text(&text)
            }
        };
        builder.add(place, value, self.styles.format(style.into()), false)
    }
}

fn place(fields: &mut Fields<'_>) -> Result<Place, Error> {
    Ok((fields.u16()?.into(), fields.u16()?.into()))
}

fn encoding_of(code_page: u16) -> Result<&'static Encoding, Error> {
    match code_page {
        // These stand for no code page, ASCII, UTF-16 (which BIFF 5 cannot hold) and Excel's own number for 1252.
        0 | 367 | 1200 | 0x8001 => Ok(WINDOWS_1252),
        0x8000 => Ok(encoding_rs::MACINTOSH),
        _ => codepage::to_encoding(code_page)
            .ok_or_else(|| not_read(format!("an Excel 95 workbook in code page {code_page}"))),
    }
}
