//! CSV, or where the bytes start with `<`, the one sheet of a workbook. A fuzzer would never get a zip's checksums right.

#![no_main]

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

const BOOK: &str = r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
    <sheets><sheet name="usage" sheetId="1" r:id="one"/></sheets></workbook>"#;
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs>
    </styleSheet>"#;

fn link(kind: &str, target: &str) -> String {
    let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
    format!(r#"<Relationships><Relationship Id="one" Type="{kind}" Target="{target}"/></Relationships>"#)
}

fn workbook(sheet: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let (to_book, to_sheet) = (link("officeDocument", "xl/workbook.xml"), link("worksheet", "worksheets/sheet1.xml"));
    let members = [
        ("[Content_Types].xml", b"<Types/>".as_slice()),
        ("_rels/.rels", to_book.as_bytes()),
        ("xl/workbook.xml", BOOK.as_bytes()),
        ("xl/_rels/workbook.xml.rels", to_sheet.as_bytes()),
        ("xl/styles.xml", STYLES.as_bytes()),
        ("xl/worksheets/sheet1.xml", sheet),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::run(|checker| match bytes.first() {
    Some(b'<') => plcs_fuzz::check(checker, "fuzz.xlsx", workbook(bytes).expect("a zip in memory")),
    _ => plcs_fuzz::check(checker, "fuzz.csv", bytes),
}));
