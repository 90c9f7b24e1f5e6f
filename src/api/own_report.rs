//! Knows a report of `plcs` by its content. Last run's `report.xml` may lie among the data, and is no data set.

/// How each format starts, without its white space, and a text that it holds further on. A data set starts in none
/// of these ways, so none is taken for a report because of what it quotes.
const FORMATS: [(&str, &str); 11] = [
    ("severity,code,path,sheet,cell,line,column,record,message,", "help"),
    // The text of a workbook is that of its cells.
    ("severitycodepathsheetcelllinecolumnrecordmessage", "help"),
    (r#"<?xmlversion="1.0"encoding="UTF-8"?><testsuitesname="plcs""#, "</testsuites>"),
    (r#"{"version":1,"files":["#, r#""unchecked""#),
    (r#"{"$schema":"https://json.schemastore.org/sarif"#, r#""name": "plcs""#),
    (r#"[{"description":"#, r#""check_name""#),
    ("<!DOCTYPEhtml>", "PLCS validation report"),
    ("PREFIX", "<urn:plcs-validator:>"),
    ("::", "::notice title=plcs::"),
    ("id,owner,usages,usage_hours,work_done,", "reading_date"),
    ("id,owner,month,usages,usage_hours,work_done", "month"),
];
const LONGEST_START: usize = 128;

pub fn is_own_report(text: &str) -> bool {
    let start: String = text.chars().take(LONGEST_START).filter(|character| !character.is_whitespace()).collect();
    FORMATS.iter().any(|(opening, mark)| start.starts_with(opening) && text.contains(mark))
}
