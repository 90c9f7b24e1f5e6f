//! Each kind of workbook gives the records of its twin in CSV, or is named for what it is.

use std::io::{Cursor, Write};

use crate::archives::{stored, zip};
use crate::support::{Project, Run};
use crate::tables::{cells, check};

const HEADER: [&str; 6] = ["id", "owner", "product", "method", "start", "end"];
/// In the workbooks, the owner is merged over both rows and the product is a number with a prefix in its format.
const TWIN: &str = "id,owner,product,method,start,end\n\
    A,O,SN-1042,M,2024-03-04T12:00Z,2024-03-05T00:00Z\nB,O,SN-1042,M,2024-03-05T12:00Z,2024-03-06T00:00Z\n";
const PREFIX: &str = "\"SN-\"General";
const UTC: &[&str] = &["--zone", "UTC"];

fn assert_same_as_twin(book: &[u8]) {
    let listed = |bytes: &[u8]| Project::new().pipe(&["list", "-", "-f", "csv", "--zone", "UTC"], bytes).stdout;
    assert_eq!(cells(&check(book, UTC)), [""; 0]);
    let rows = listed(book);
    assert!(rows.contains("SN-1042"), "{rows}");
    assert_eq!(rows, listed(TWIN.as_bytes()));
}

fn assert_refused(run: &Run, words: &str) {
    let message = run.stderr.replace('│', " ").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(run.status == 2 && message.contains(words), "{run:?}");
}

fn relationship(kind: &str, target: &str) -> String {
    format!("<Relationships><Relationship Id='r' Type='x/{kind}' Target='{target}'/></Relationships>")
}

fn xlsx(main: &str, id: &str, calculation: &str, products: [&str; 2]) -> Vec<u8> {
    let text = |text: &str| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let [a, o, m, b] = ["A", "O", "M", "B"].map(text);
    let [first, second] = products.map(|product| format!("<c s='2'>{product}</c>"));
    let sheet = format!(
        "<worksheet><sheetData><row>{}</row>\
         <row>{a}{o}{first}{m}<c s='1'><v>45355.5</v></c><c s='1' t='d'><v>2024-03-04T23:59:59.99999979045242400</v></c></row>\
         <row>{b}<c/>{second}{m}<c s='1'><v>45356.5</v></c><c s='1'><v>45357</v></c></row>\
         </sheetData><mergeCells><mergeCell ref='B2:B3'/></mergeCells></worksheet>",
        HEADER.map(text).concat()
    );
    let styles = format!(
        "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='{PREFIX}'/></numFmts>\
         <cellXfs><xf/><xf numFmtId='22'/><xf numFmtId='164'/></cellXfs></styleSheet>"
    );
    let sheets = format!("<sheet name='Log' r:id='{id}'/><sheet name='Module1' r:id=''/>");
    let target = if id == "r" { "worksheets/sheet1.xml" } else { "other.xml" };
    zip(&[
        stored("_rels/.rels", relationship("officeDocument", &format!("/xl/{main}"))),
        stored(&format!("xl/{main}"), format!("<workbook><sheets>{sheets}</sheets>{calculation}</workbook>")),
        stored(&format!("xl/_rels/{main}.rels"), relationship("worksheet", target)),
        stored("xl/styles.xml", styles),
        stored("xl/worksheets/sheet1.xml", sheet),
    ])
}

#[test]
fn an_xlsx_is_read_however_its_parts_are_named() {
    for (main, id) in [("workbook.xml", "r"), ("workbook2.xml", "r"), ("workbook.xml", "unknown")] {
        let mut book = xlsx(main, id, "", ["<v>1042</v>"; 2]);
        // The time in the first member's header now differs from that in the directory.
        book[10] = 7;
        assert_same_as_twin(&book);
    }
}

#[test]
fn zeros_of_a_workbook_that_was_never_calculated_are_no_values() {
    let (asks, zero) = ("<calcPr fullCalcOnLoad='1'/>", "<f>1042</f><v>0</v>");
    let findings = |calculation, second| cells(&check(xlsx("workbook.xml", "r", calculation, [zero, second]), UTC));
    assert_eq!(findings(asks, zero), ["template/invalid-value C2", "template/invalid-value C3"]);
    assert_eq!(findings(asks, "<f>1042</f><v>1042</v>"), [""; 0]);
    assert_eq!(findings("", zero), [""; 0]);
}

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn biff(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    [words(&[kind, parts.concat().len() as u16]), parts.concat()].concat()
}

fn xls(offset_slip: u16, further_cells: &[u8]) -> Vec<u8> {
    let text =
        |row, column, text: &str| biff(0x204, &[&words(&[row, column, 0, text.len() as u16]), &[0], text.as_bytes()]);
    let number = |row, column, style, value: f64| biff(0x203, &[&words(&[row, column, style]), &value.to_le_bytes()]);
    let mut stream = biff(0x809, &[&words(&[0x600, 5])]);
    stream.extend(biff(0x41e, &[&words(&[164, PREFIX.len() as u16]), &[0], PREFIX.as_bytes()]));
    stream.extend([0, 22, 164].into_iter().flat_map(|format| biff(0xe0, &[&words(&[0, format])])));
    // The shared text `owner` goes on, in UTF-16, after a further record that is empty.
    stream.extend(
        [biff(0xfc, &[&words(&[1, 0, 1, 0, 5]), b"\0own"]), biff(0x3c, &[]), biff(0x3c, &[b"\x01e\0r\0"])].concat(),
    );
    stream.extend(biff(0x85, &[&words(&[stream.len() as u16 + 19 + offset_slip, 0, 0, 3]), b"Log"]));
    stream.extend([biff(0x0a, &[]), biff(0x809, &[&words(&[0x600, 0x10])])].concat());
    stream.extend(HEADER.iter().zip(0..).filter(|it| it.1 != 1).flat_map(|(name, column)| text(0, column, name)));
    stream.extend(biff(0xfd, &[&words(&[0, 1, 0, 0, 0])]));
    for (row, id, start) in [(1, "A", 45355.5), (2, "B", 45356.5)] {
        stream.extend([text(row, 0, id), number(row, 2, 2, 1042.0), text(row, 3, "M")].concat());
        stream.extend([number(row, 4, 1, start), number(row, 5, 1, start + 0.5)].concat());
    }
    stream
        .extend([&text(1, 1, "O"), further_cells, &biff(0xe5, &[&words(&[1, 1, 2, 1, 1])]), &biff(0x0a, &[])].concat());
    compound_file("Workbook", &stream)
}

fn compound_file(name: &str, stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(name).unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn an_xls_has_formats_merged_cells_and_midnight() {
    assert_same_as_twin(&xls(0, &[]));
    assert_same_as_twin(&xls(20, &[]));
    let far = xls(0, &biff(0x204, &[&words(&[65535, 255, 0, 1]), b"\0x"]));
    assert!(cells(&check(far, UTC)).iter().any(|finding| finding.contains("IV")));
}

#[test]
fn an_xlsb_has_formats_merged_cells_and_midnight() {
    let record = |kind: u16, parts: &[&[u8]]| {
        let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 128, (kind >> 7) as u8] };
        [kind, vec![parts.concat().len() as u8], parts.concat()].concat()
    };
    let wide = |text: &str| [words(&[text.len() as u16, 0]), words(&text.encode_utf16().collect::<Vec<_>>())].concat();
    let text = |column, text: &str| record(6, &[&words(&[column, 0, 0, 0]), &wide(text)]);
    let number = |column, style, value: f64| record(5, &[&words(&[column, 0, style, 0]), &value.to_le_bytes()]);
    let mut sheet: Vec<u8> = HEADER.iter().zip(0..).flat_map(|(name, column)| text(column, name)).collect();
    for (row, id, owner, start) in [(1, "A", "O", 45355.5), (2, "B", "", 45356.5)] {
        sheet.extend([record(0, &[&words(&[row, 0])]), text(0, id), text(1, owner), number(2, 2, 1042.0)].concat());
        sheet.extend([text(3, "M"), number(4, 1, start), number(5, 1, start + 0.5)].concat());
    }
    sheet.extend([record(176, &[&words(&[1, 0, 2, 0, 1, 0, 1, 0])]), record(130, &[])].concat());
    let mut styles = [record(44, &[&words(&[164]), &wide(PREFIX)]), record(617, &[])].concat();
    styles.extend([0, 22, 164].into_iter().flat_map(|format| record(47, &[&words(&[0, format])])));
    assert_same_as_twin(&zip(&[
        stored("xl/workbook.bin", record(156, &[&[0; 8], &wide("r"), &wide("Log")])),
        stored("xl/_rels/workbook.bin.rels", relationship("worksheet", "log.bin")),
        stored("xl/styles.bin", styles),
        stored("xl/log.bin", sheet),
    ]));
}

fn ods_text(text: &str) -> String {
    format!("<table-cell><annotation><p>A comment</p></annotation><p>{text}</p></table-cell>")
}

fn ods(further_rows: &str) -> Vec<u8> {
    let date = |value: &str, shown: &str| {
        format!("<table-cell value-type='date' date-value='{value}'><p>{shown}</p></table-cell>")
    };
    let row = |id: &str, owner: &str, day: u8| {
        let product = "<table-cell value-type='float' value='1042'><p>SN-1042</p></table-cell>";
        let start = date(&format!("2024-03-0{day}T12:00:00"), &format!("{day}.3.24 12:00"));
        let end = date(&format!("2024-03-0{}", day + 1), &format!("{}.3.24 0:00", day + 1));
        format!("<table-row>{}{owner}{product}{}{start}{end}</table-row>", ods_text(id), ods_text("M"))
    };
    let content = format!(
        "<document-content><table name='Log'><table-row>{}</table-row>{}{}{further_rows}</table></document-content>",
        HEADER.map(ods_text).concat(),
        row("A", "<table-cell number-rows-spanned='2'><p>O</p></table-cell>", 4),
        row("B", "<covered-table-cell/>", 5),
    );
    zip(&[stored("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), stored("content.xml", content)])
}

#[test]
fn an_ods_has_formats_merged_cells_and_midnight() {
    let gap = "<table-cell number-columns-repeated='16383'/>";
    let empty = format!("<table-row number-rows-repeated='1048572'>{gap}</table-row>");
    assert_same_as_twin(&ods(&empty));
    let far = ods(&format!("{empty}<table-row>{gap}{}</table-row>", ods_text("stray")));
    assert!(cells(&check(far, UTC)).iter().any(|finding| finding.contains("XFD")));
}

#[test]
fn repeated_text_counts_towards_the_limit_on_unpacking() {
    for rows in [
        format!("<table-row number-rows-repeated='1000000'>{}</table-row>", ods_text(&"x".repeat(1000))),
        "<table-row><table-cell number-columns-repeated='99999999999'><p>x</p></table-cell></table-row>".to_owned(),
        format!("<table-row>{}</table-row>", ods_text("<s c='4000000000'/>")),
    ] {
        assert_refused(&Project::new().with("a.ods", ods(&rows)).run(&["check", "a.ods"]), "unpacked size limit");
    }
}

#[test]
fn a_form_that_is_not_read_is_named() {
    for (bytes, form) in [
        (
            b"<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'/>".to_vec(),
            "Excel 2003 XML",
        ),
        (b"\n<TABLE><tr><td>id".to_vec(), "HTML table"),
        (biff(0x009, &[&words(&[2, 0x10])]), "BIFF 2"),
        (biff(0x209, &[&words(&[0, 0x10, 0])]), "BIFF 3"),
        (biff(0x409, &[&words(&[0, 0x10, 0])]), "BIFF 4"),
        (compound_file("EncryptedPackage", b"secret"), "protected by a password"),
    ] {
        let run = Project::new().with("a.xls", bytes).run(&["check", "a.xls"]);
        assert_refused(&run, form);
        assert_refused(&run, ".xlsx");
    }
}
