//! Tells a file's form from its content.

use crate::source::WorkbookKind;

/// The forms in which a data set may be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Part21,
    Calls,
    PlcslibXml,
    Ap239e3Xml,
    /// The XML of a domain model whose XSD was given.
    DomainXml,
    Part28,
    Csv,
    Workbook(WorkbookKind),
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Self::Part21 => "part21",
            Self::Calls => "calls",
            Self::PlcslibXml => "plcslib-xml",
            Self::Ap239e3Xml => "ap239e3-xml",
            Self::DomainXml => "domain-xml",
            Self::Part28 => "part28",
            Self::Csv => "csv",
            Self::Workbook(WorkbookKind::Xlsx) => "xlsx",
            Self::Workbook(WorkbookKind::Xlsb) => "xlsb",
            Self::Workbook(WorkbookKind::Xls) => "xls",
            Self::Workbook(WorkbookKind::Ods) => "ods",
        }
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Workbook(_))
    }
}

/// What the first characters tell. Which kind of XML a file is takes a reader to tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Part21,
    Calls,
    Xml,
}

impl Syntax {
    /// A text of no known form counts as Part 21, whose reader says what is wrong with it.
    pub fn of(text: &str) -> Self {
        let text = text.trim_start();
        let opening = &text[..text.floor_char_boundary(4096)];
        let is_record = opening.starts_with('#') && !opening.starts_with("# ");
        if opening.starts_with('<') {
            Self::Xml
        } else if is_call(opening) {
            Self::Calls
        } else if opening.starts_with("/*")
            || is_record
            || opening.contains("ISO-10303-21") && !opening.starts_with("--")
        {
            Self::Part21
        } else if opening.starts_with("--") || opening.split(['\n', '\r']).any(|line| is_call(line.trim_start())) {
            Self::Calls
        } else if opening.contains("<?xml") {
            // Something stands before the document, and the XML reader says so.
            Self::Xml
        } else {
            Self::Part21
        }
    }
}

fn is_call(text: &str) -> bool {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    match text.split_at_checked(1) {
        Some(("@", label)) => label.starts_with(is_word),
        Some(("/", call)) => {
            let after_name = call.trim_start().strip_prefix(is_word).map(|rest| rest.trim_start_matches(is_word));
            after_name.is_some_and(|rest| rest.trim_start().starts_with('('))
        }
        _ => false,
    }
}
