//! Names the forms of text that programs export under a workbook's ending, because Excel opens them.

use super::not_read;
use crate::base::error::Error;

const ENDINGS: [&str; 6] = ["xls", "xlsx", "xlsm", "xlsb", "ods", "fods"];
/// The form is told from this many characters at the start of the text.
const START: usize = 4096;

/// Fails for such a form. The file is sound, so it must not be reported as faulty XML or as a faulty table.
pub fn refuse_other_form(path: &str, text: &str) -> Result<(), Error> {
    let ending = path.rsplit('.').next().unwrap_or_default();
    if !ENDINGS.iter().any(|it| it.eq_ignore_ascii_case(ending)) {
        return Ok(());
    }
    let start = text.trim_start().chars().take(START).collect::<String>().to_ascii_lowercase();
    let has_markup = |marks: &[&str]| start.starts_with('<') && marks.iter().any(|mark| start.contains(mark));
    Err(not_read(if has_markup(&["urn:schemas-microsoft-com:office:spreadsheet"]) && !has_markup(&["<html"]) {
        "an Excel 2003 XML spreadsheet"
    } else if has_markup(&["<office:document"]) {
        "a flat OpenDocument XML spreadsheet"
    } else if has_markup(&["<html", "<!doctype html", "<table", "<meta", "<style", "<body", "<div"]) {
        "an HTML table"
    } else if start.starts_with("mime-version:") {
        "an HTML table in a web archive (MHTML)"
    } else if start.starts_with("id;p") && start.contains("\nc;") {
        "a SYLK spreadsheet"
    } else {
        return Ok(());
    }))
}
