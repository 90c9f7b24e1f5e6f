//! Tells what kind of file an output would replace, so that a user's data is not lost to a slip on the command line.
//!
//! The content decides. The name decides only where the content tells nothing, as in a file that is damaged.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use quick_xml::events::Event;

use crate::api::{Content, is_own_report};
use crate::database;
use crate::finding::Code;
use crate::report::Verdict;
use crate::report::format::summary::verdict_word;
use crate::source::{self, Allowance, Source, Unpacked};
use crate::step::forms::Syntax;
use crate::table::write::is_as_written;

/// A text is judged by this much of its start.
const OPENING_BYTES: usize = 256 << 10;
const ZIP: &[u8] = b"PK";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// What a file holds, or what a command writes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    /// Part 21, or any form of XML.
    Exchange,
    /// An exchange file that is to be packed. No existing file is of this kind, since an archive may hold anything.
    PackedExchange,
    Calls,
    /// A CSV file with this header.
    Csv(Vec<String>),
    /// A workbook that is still as `plcs` wrote it.
    OwnWorkbook,
    /// Any other workbook.
    Workbook,
    /// A SQLite file that is still as `plcs` wrote it.
    OwnDatabase,
    /// Any other SQLite file.
    Database,
    /// A zip, or a file that is compressed in any other way.
    Archive,
    TurtleLibrary,
    /// A library in any other syntax.
    Library,
    /// Rules, templates or the definition of a table.
    Pack,
    /// A report, a baseline or anything else that is no data of the user's.
    Other,
}

impl From<Content> for Kind {
    fn from(content: Content) -> Self {
        match content {
            Content::Calls => Self::Calls,
            Content::Csv(header) => Self::Csv(header),
            Content::Workbook => Self::OwnWorkbook,
            Content::Database => Self::OwnDatabase,
            Content::Other => Self::Other,
        }
    }
}

impl Kind {
    /// The path must be that of an ordinary file, since reading a pipe would empty it.
    pub fn of_file(path: &Path) -> Self {
        let mut bytes = Vec::new();
        let opening = File::open(path).and_then(|file| file.take(OPENING_BYTES as u64).read_to_end(&mut bytes));
        match opening {
            Err(_) => by_name(path, ""),
            Ok(_) if bytes.starts_with(ZIP) => {
                source::read_file(path).map_or(Self::Archive, |whole| Self::of_bytes(path, &whole))
            }
            Ok(_) => Self::of_bytes(path, &bytes),
        }
    }

    /// A zip must be given whole. Of any other file the start is enough.
    pub fn of_bytes(path: &Path, bytes: &[u8]) -> Self {
        let unpack = |bytes: &[u8]| source::unpack(bytes.to_vec(), 0, &Allowance::for_size(bytes.len()));
        let opening = bytes.get(..OPENING_BYTES).unwrap_or(bytes);
        if database::is_database(bytes) {
            if database::is_as_written(bytes) { Self::OwnDatabase } else { Self::Database }
        } else if bytes.starts_with(COMPOUND_FILE) {
            Self::Workbook
        } else if bytes.starts_with(ZIP) && source::is_packed(bytes) {
            match is_as_written(bytes) {
                true if Source::from_bytes("", bytes.to_vec()).is_ok_and(|it| is_own_report(&it.text)) => Self::Other,
                true => Self::OwnWorkbook,
                false if matches!(unpack(bytes), Ok(Unpacked::Plain(_))) => Self::Workbook,
                false => Self::Archive,
            }
        } else if source::is_packed(bytes) || unpack(opening).is_err() {
            Self::Archive
        } else {
            let text = decoded(opening);
            by_content(text.trim_start()).unwrap_or_else(|| by_name(path, &text))
        }
    }

    /// Says what would be lost if this output replaced the existing file, or `None` if it may do so.
    pub fn loss_in_replacing(&self, existing: &Self) -> Option<&'static str> {
        Some(match existing {
            Self::Other => return None,
            Self::Workbook if *self == Self::OwnWorkbook => "a workbook that was made or saved by another program",
            Self::Workbook => "a workbook",
            Self::Database => "a database that was made or changed by another program",
            _ if existing == self => return None,
            Self::OwnWorkbook => "a workbook",
            Self::OwnDatabase => "a database",
            Self::Exchange | Self::PackedExchange => "an exchange file",
            Self::Calls => "a file of template calls",
            Self::Csv(_) if matches!(self, Self::Csv(_)) => "a CSV file with another header",
            Self::Csv(_) => "a CSV file",
            Self::Archive => "an archive",
            Self::TurtleLibrary | Self::Library => "a reference data library",
            Self::Pack => "part of a rule pack",
        })
    }
}

fn decoded(opening: &[u8]) -> String {
    // A character that is cut in two at the end must not make UTF-8 look like another encoding.
    let whole = match str::from_utf8(opening) {
        Err(cut) if cut.error_len().is_none() => opening.get(..cut.valid_up_to()).unwrap_or(opening),
        _ => opening,
    };
    Source::from_unpacked("", whole.to_vec()).map_or_else(|_| String::from_utf8_lossy(whole).into(), |it| it.text)
}

fn by_content(text: &str) -> Option<Kind> {
    let lines = || text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let is_record = |line: &str| line.strip_prefix('#').is_some_and(|id| id.starts_with(|c: char| c.is_ascii_digit()));
    let is_comment = |line: &str| line.starts_with("--") || line.starts_with('#') && !is_record(line);
    let starts = |line: &str, words: &[&str]| {
        words.iter().any(|word| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)))
    };
    if text.is_empty() {
        return Some(Kind::Other);
    }
    if starts(text, &["plcs-rules ", "-- plcs-rules "]) {
        return Some(Kind::Pack);
    }
    let first = lines().find(|line| !is_comment(line))?;
    let opens_with =
        |bracket, next: [char; 2]| text.strip_prefix(bracket).is_some_and(|it| it.trim_start().starts_with(next));
    let is_triple = starts(first, &["<http", "<urn:", "_:"]) && first.contains("> ");
    Some(if starts(first, &["@prefix ", "@base ", "base <"]) || is_triple || is_sparql_prefix(first) {
        // A SHACL report is Turtle too.
        if is_own_report(text) { Kind::Other } else { Kind::TurtleLibrary }
    } else if text.starts_with('<') {
        return of_xml(text);
    } else if opens_with('{', ['"', '}']) || opens_with('[', ['{', ']']) {
        if text.contains("\"@context\":") || text.contains("\"@id\":") { Kind::Library } else { Kind::Other }
    } else if starts(first, &["plcs-rules "]) || lines().any(|line| line == "[[column]]") {
        Kind::Pack
    } else if is_record(first) && first.contains('=') || lines().any(|line| starts(line, &["ISO-10303-21;"])) {
        Kind::Exchange
    } else if first.starts_with(['@', '/']) && Syntax::of(first) == Syntax::Calls {
        Kind::Calls
    } else if is_prose_report(first, lines()) {
        Kind::Other
    } else {
        return is_delimited(text).then(|| Kind::Csv(header(text)));
    })
}

fn is_sparql_prefix(line: &str) -> bool {
    line.split_once(' ').is_some_and(|(word, rest)| word.eq_ignore_ascii_case("prefix") && rest.contains(": <"))
}

/// A report for people starts with a finding's code, or has a line that gives the verdict.
fn is_prose_report<'a>(first: &str, mut lines: impl Iterator<Item = &'a str>) -> bool {
    let verdicts = [Verdict::Passed, Verdict::Failed, Verdict::Incomplete].map(verdict_word);
    let is_tally = |rest: &str| rest.contains(" error") && rest.contains(" warning") || rest.starts_with("no file");
    Code::ALL.iter().any(|code| first.contains(code.name()))
        || lines
            .any(|line| line.split_once(": ").is_some_and(|(word, rest)| verdicts.contains(&word) && is_tally(rest)))
}

/// The root element tells, by its name or by a namespace that it declares.
fn of_xml(text: &str) -> Option<Kind> {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut start = 0;
    let root = loop {
        match reader.read_event() {
            Ok(Event::Start(_) | Event::Empty(_)) => break text.get(start..reader.buffer_position() as usize)?,
            // The text is damaged before its root, so all of it is searched.
            Ok(Event::Eof) | Err(_) => break text,
            Ok(_) => start = reader.buffer_position() as usize,
        }
    };
    let root = root.to_ascii_lowercase();
    let name = root.split(|c: char| c.is_whitespace() || c == '>').next()?.rsplit(['<', ':']).next()?;
    let has_any = |marks: &[&str]| marks.iter().any(|mark| root.contains(mark));
    match name {
        "testsuites" | "testsuite" => Some(Kind::Other),
        "html" if text.contains("PLCS validation report") => Some(Kind::Other),
        "rdf" | "ontology" => Some(Kind::Library),
        "uos" => Some(Kind::Exchange),
        _ if has_any(&["office:spreadsheet", "opendocument.spreadsheet"]) => Some(Kind::Workbook),
        _ if has_any(&["10303", "plcs", "ap239", "asd-europe", "s-series"]) => Some(Kind::Exchange),
        _ => None,
    }
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok)
}

/// `plcs` writes commas, so a header with any other delimiter is never the same as one of its own.
fn header(text: &str) -> Vec<String> {
    rows(text, b',').next().iter().flatten().map(str::to_owned).collect()
}

/// Whether most of the first rows have the same three or more cells. Columns that are lined up with spaces are prose.
fn is_delimited(text: &str) -> bool {
    b",;\t|".iter().any(|delimiter| {
        let rows: Vec<_> = rows(text, *delimiter).take(20).collect();
        let Some(middle) = rows.get(rows.len() / 2).filter(|row| row.len() >= 3) else { return false };
        let alike: Vec<_> = rows.iter().filter(|row| row.len() == middle.len()).collect();
        let is_header = |row: &&csv::StringRecord| row.iter().all(|cell| !cell.trim().contains("  "));
        alike.len() >= 2 && alike.len() * 2 > rows.len() && alike.first().is_some_and(is_header)
    })
}

fn by_name(path: &Path, text: &str) -> Kind {
    let name = path.to_string_lossy().to_ascii_lowercase();
    match name.rsplit_once('.').map_or("", |(_, ending)| ending) {
        "stp" | "step" | "p21" | "p28" | "stpx" | "ifc" => Kind::Exchange,
        "calls" => Kind::Calls,
        "csv" | "tsv" => Kind::Csv(header(text)),
        "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => Kind::Workbook,
        "zip" | "gz" | "stpz" | "stpxz" => Kind::Archive,
        "ttl" => Kind::TurtleLibrary,
        "owl" | "rdf" | "rdfs" | "n3" | "nt" | "jsonld" | "owx" | "ofn" | "omn" | "obo" => Kind::Library,
        "tpl" => Kind::Pack,
        _ if crate::table::is_definition(&name) => Kind::Pack,
        _ => Kind::Other,
    }
}
