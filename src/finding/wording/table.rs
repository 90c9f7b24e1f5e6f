//! Words what is found while a table is read.

use super::audience::Front;
use super::words::{Words, say};
use crate::finding::fact::{Assumption, BadCell, IdentifierDoubt, MissingTime, TableFact};
use crate::finding::{one_of, quoted};

const FIRST_CELL: &str = "the first such cell";
const FIRST_ROW: &str = "the first such row";
const SPLIT_PERIOD: &str = "if it is a period, put its start and its end in columns of their own";

/// Returns the help for a file in which no table was found. A section of `plcs.toml` follows it.
pub fn no_table_help(front: Front) -> &'static str {
    front.choose(
        "name the columns as `plcs new` does, or say in plcs.toml what your own headers mean; `plcs init` writes this guess:",
        "rename the columns, or add a file plcs.toml that says what your own headers mean, starting from this:",
    )
}

pub fn words(fact: &TableFact, front: Front) -> Words {
    let or_allow = front.choose(", or pass --allow table/unused-column", ", or allow table/unused-column in plcs.toml");
    match fact {
        TableFact::BadBytes { encoding } => {
            let way = front.choose("with --encoding or in plcs.toml", "in plcs.toml");
            say(format!("the file holds bytes that are no character in {encoding}")).help(format!("name its true encoding {way}, or save it as UTF-8"))
        }
        TableFact::GuessedEncoding { encoding, sample, .. } => {
            let way = front.choose(format!("pass --encoding {encoding}"), format!("set encoding = \"{encoding}\" in plcs.toml"));
            say(format!("the file is not in UTF-8, and its encoding was guessed to be {encoding}"))
                .help(format!("if {} is right, {way}; else name the true one, or save it as UTF-8", quoted(sample)))
        }
        TableFact::GarbledLetters { letters, .. } => {
            let way = front.choose(", as in --encoding windows-1251", " in plcs.toml");
            say(format!("the file is not in UTF-8, and {} may be garbled by reading it as windows-1252", quoted(letters)))
                .help(format!("name its encoding{way}, or save it as UTF-8"))
        }

        TableFact::RepeatedHeader { header } => {
            say(format!("two columns have the header {}", quoted(header))).note("the first").help("remove one of them, or give it another header")
        }
        TableFact::AbsentColumn { column, headers, is_mapped, has_slip } => {
            let wanted = one_of(headers.iter().map(|header| quoted(header)));
            let words = if *is_mapped {
                say(format!("the table has no column {wanted}, which plcs.toml names for the {column}"))
                    .help("add that column, or correct its header here or in plcs.toml")
            } else {
                say(format!("the table has no column {wanted}")).help(format!(
                    "add a column with that header; a [[table]] section of plcs.toml can instead name one of yours, or give one {column} for all rows"
                ))
            };
            if *has_slip { words.help(format!("if this is that column, change its header to {wanted}")) } else { words }
        }
        TableFact::DemandedColumn { column } => say(format!("the table has no column '{column}'")).help("add a column with that header"),
        TableFact::UnusedColumn { header, meant, open } => say(unused(header)).help(match meant {
            Some(meant) => format!("did you mean {meant}?"),
            None if open.is_empty() => format!("remove it{or_allow}"),
            None => format!("if it holds the {}, change its header to that; else remove it{or_allow}", one_of(open)),
        }),
        TableFact::ColumnOfOtherTable { header, table, other, column } => {
            say(format!("{}; it resembles {column} of the table {other}, but the rows are read as {table}", unused(header)))
                .help(format!("if the rows are {other}, that table needs the header {column}; else remove the column{or_allow}"))
        }
        TableFact::UnusedSection { table, header } => {
            say(format!("the [[table]] section for {table} fits this file and is not applied, so {} is not delivered", quoted(header)))
                .help("only one section holds for a table; add also = true to that section, so that it applies beside the other")
        }
        TableFact::ColumnWithoutHeader { letters } => say(format!("column {letters} has no header, so its cells are not delivered"))
            .note("its first cell")
            .help("give it a header, or empty it"),

        TableFact::RowAboveHeader { subject, header_row } => say(format!("{subject} is above the header, so it is not read"))
            .help(format!("move the header from row {header_row} to above the first record")),
        TableFact::TableAboveHeader { rows } => say(format!("{rows} rows above the header look like another table, and are taken for a title"))
            .label(FIRST_ROW)
            .help("if they are records, give them a sheet or a file of their own"),
        TableFact::SecondHeader { row, header_row } => {
            say(format!("row {row} is a header that differs from row {header_row}, so the rows under it are not read"))
                .help("give each table a sheet or a file of its own, or give both the same columns in the same order")
        }
        TableFact::NoRecord { row, is_total, noun } => {
            let what = if *is_total { "seems to be a total" } else { "has only one cell" };
            say(format!("row {row} {what}, and is no {noun}")).help("fill in the row if it is a record; else remove it, or leave it out with skip or until in plcs.toml")
        }
        TableFact::UnreadRow { row } => say(format!("row {row} is taken for empty, since it has nothing in the columns that are read"))
            .label(FIRST_ROW)
            .help("fill in the row if it is a record; else remove it"),
        TableFact::UnclosedQuote { row } => say(format!("a cell of row {row} opens with a double quote that is not closed"))
            .help("end the cell with a double quote, and write each one inside it twice"),
        TableFact::TooManyCells { row, cells, headers, delimiter, has_split_number } => {
            let words = say(format!("row {row} has {cells} cells, and the header has only {headers}"));
            if *has_split_number {
                return words.help("if this number has a comma in it, put it in double quotes, or write it as in 1204.5");
            }
            let name = delimiter_name(*delimiter);
            words.help(format!("if a cell holds a {name}, put it in double quotes; else give the further column a header"))
        }
        TableFact::SplitCell { row, delimiter } => {
            let name = delimiter_name(*delimiter);
            say(format!("row {row} has more cells than the header, so a {name} may have split one"))
                .label(FIRST_ROW)
                .help(format!("if a cell holds a {name}, put it in double quotes"))
        }
        TableFact::CutOffRow { row } => say(format!("the file ends within row {row}, whose other cells are taken as empty"))
            .help("if the file was cut off, copy it again; else end the row with a line break"),
        TableFact::RowInsideCell { row } => say(format!("a cell of row {row} holds a line that looks like another row, and is taken as text"))
            .help("if that is a row, a double quote is astray: close the cell, and write each quote inside it twice"),

        TableFact::EmptyCell { subject, columns, cells } => {
            let help = if cells.is_empty() { "give one in plcs.toml".to_owned() } else { format!("fill in {}", one_of(cells)) };
            say(format!("{subject} has no {}", one_of(columns))).label("empty").help(help)
        }
        TableFact::FormulaWithoutValue { subject, called } => say(format!("the {called} of {subject} is a formula with no stored value"))
            .help("open the workbook in a spreadsheet and save it, which stores the value of each formula"),
        TableFact::RefusedCell { subject, called, text, fault } => {
            let why = refusal(fault, text, front);
            Words { message: format!("{subject} has {} as its {called}, {}", quoted(text), why.message), ..why }
        }
        TableFact::AssumedCell { called, text, assumption } => assumed(called, &quoted(text), assumption, front).label(FIRST_CELL),
        TableFact::MixedDateOrders { order, other } => {
            let way = front.choose("--dates day-first or --dates month-first", "choosing an order of dates in the settings");
            say("some dates of this table have the day first, and others the month")
                .label(*order)
                .note(*other)
                .help(format!("write all in one way; {way} shows each that is not"))
        }
        TableFact::UnknownDateOrder { text, numbers: [first, second], months: [first_month, second_month] } => {
            let (one, other) = (format!("{first} {second_month}"), format!("{first_month} {second}"));
            say(format!("{} may be {one} or {other}, and no date of this table shows which", quoted(text))).label(FIRST_CELL).help(front.choose(
                format!("pass --dates day-first for {one}, or --dates month-first for {other}"),
                format!("in the settings, choose the day first for {one}, or the month first for {other}"),
            ))
        }
        TableFact::NoTimeZone { called } => say(format!("the column {called} gives no time zone, so UTC is assumed")).label(FIRST_CELL).help(front.choose(
            "pass --zone UTC if that is right, or the zone that the times are in, such as --zone Europe/London",
            "in the settings, give UTC as the time zone if that is right, or the zone that the times are in, such as Europe/London",
        )),
    }
}

fn unused(header: &str) -> String {
    format!("nothing reads the column {}, so its cells are not delivered", quoted(header))
}

fn delimiter_name(delimiter: u8) -> String {
    match delimiter {
        b',' => "comma".to_owned(),
        b';' => "semicolon".to_owned(),
        b'\t' => "tab".to_owned(),
        other => format!("'{}'", char::from(other)),
    }
}

/// The message is the clause that follows the cell's text.
fn refusal(fault: &BadCell, text: &str, front: Front) -> Words {
    match fault {
        BadCell::SpreadsheetError => {
            say("which is an error of the spreadsheet").help("correct the formula in this cell, or type its value")
        }
        BadCell::DateForNumber => say("which is a date or a time, and no number")
            .help("format the column as a number, and type the value again, such as 1204.5"),
        BadCell::AmbiguousNumber => {
            let (whole, sign) = (text.replace([',', '.'], ""), if text.contains(',') { "comma" } else { "point" });
            say(format!("which is ambiguous: nothing in its column shows whether the {sign} marks decimals or thousands")).help(format!(
                "write {whole} if it marks thousands, or {text}0 if it marks decimals; or set decimal = \",\" or \".\" in plcs.toml"
            ))
        }
        BadCell::NoNumber => say("which is no number").help("write the number alone, such as 1204.5 or 1204,5"),
        BadCell::NoRevision => say("which is no revision").help("write a whole number: 2 for a first correction"),
        BadCell::NoFlag => say("which is neither yes nor no").help("write yes, or leave the cell empty"),
        BadCell::NoDuration => {
            say("which is no length of time").help("write hours as in 1.3, or hours and minutes as in 1:18")
        }
        BadCell::NotOfFormat { format } => say(format!("which does not fit the format {}", quoted(format)))
            .help("correct the cell, or the format in plcs.toml"),
        BadCell::NumberForDate => say("which is a number, and no date")
            .help("format the column as a date and a time, and save the file again"),
        BadCell::NoDate => say("which cannot be read as a date and a time")
            .help("write it as in 2024-03-04 09:30, or with its zone as in 2024-03-04T09:30+01:00"),
        BadCell::UnknownOffset { may_be_period } => say("which ends in an offset from UTC that no time zone has")
            .help(if *may_be_period { SPLIT_PERIOD } else { "correct the offset, such as +01:00" }),
        BadCell::NoSuchMonth { month, given, shows } => {
            let way = front.choose(format!("pass --dates {shows}"), format!("choose {shows} dates in the settings"));
            say(format!("which has no month {month} when it is read {given}"))
                .help(format!("correct the date, or if the table is written so, {way}"))
        }
        BadCell::SkippedTime { zone, before } => {
            say(format!("which does not exist in {zone}: the clocks went forward then"))
                .help(format!("correct the time, or if the clock had not been put forward, write {before}"))
        }
        BadCell::RepeatedTime { zone, before, after } => {
            say(format!("which exists twice in {zone}: the clocks went back then"))
                .help(format!("write {before} for the first, or {after} for the second"))
        }
    }
}

/// `text` is the cell's text, in quotes.
fn assumed(called: &str, text: &str, assumption: &Assumption, front: Front) -> Words {
    match assumption {
        Assumption::Identifier(doubt) => {
            let (doubt, help) = identifier_doubt(*doubt);
            say(format!("the {called} is taken as {text}, though {doubt}")).help(help)
        }
        Assumption::ShortYear { day } => {
            say(format!("the {called} {text} has a year of two digits, and is taken as {day}"))
                .help("write the year in full")
        }
        Assumption::NoTimeOfDay(time) => {
            let outcome = match time {
                MissingTime::Unstated => "it is written as a day, and adds no hours",
                MissingTime::StartOfDay => "00:00 is assumed",
                MissingTime::EndOfDay => "23:59 is assumed",
            };
            say(format!("the {called} {text} has no time of day, so {outcome}"))
                .help("add the time, as in 2024-03-04 09:30")
        }
        Assumption::DayForNone { day } => {
            say(format!("the {called} is taken as {day}, though programs write that day where they have none"))
                .help("write the real date, or leave the cell empty")
        }
        Assumption::OffsetNotPeriod => say(format!(
            "the {called} {text} is taken as one time with its offset from UTC, though it looks like a period"
        ))
        .help(format!("{SPLIT_PERIOD}; if it is an offset, write a T between the date and the time")),
        Assumption::DayAndMonthNotSwapped { day } => {
            say(format!("the {called} is taken as {day}, but the spreadsheet may have swapped its day and month")).help(
                "the dates of this column with a day past 12 were left as text, as happens when a file is opened with \
                 another country's order; check the others against their source",
            )
        }
        Assumption::PointsAreDayFirst { day } => say(format!(
            "{text} is taken as {day}, although {} is month-first",
            front.choose("--dates", "the setting for dates")
        ))
        .help("a date with points is read day first; write it as in 2024-03-04 to leave no doubt"),
    }
}

/// Returns the reason for the doubt, and the help.
fn identifier_doubt(doubt: IdentifierDoubt) -> (&'static str, &'static str) {
    const RETYPE: &str = "if that is not the identifier, format the column as text and type it again";
    match doubt {
        IdentifierDoubt::Date => ("a spreadsheet seems to have made it a date", RETYPE),
        IdentifierDoubt::Exponent => ("a spreadsheet has made it a number, and may have dropped digits", RETYPE),
        IdentifierDoubt::Number => ("a spreadsheet seems to have made it a number", RETYPE),
        IdentifierDoubt::Time => {
            ("it is a date and a time", "if a cell of this row is missing, move the others to their columns")
        }
        IdentifierDoubt::Placeholder => ("that seems to stand for none", "write the real one, or leave the cell empty"),
        IdentifierDoubt::Ditto => ("that seems to stand for the cell above", "write it out in each row"),
    }
}
