//! What is found while a table is read: in its encoding, its header, its rows and its cells.
//!
//! `row` is a row's number, `subject` is its record or else the row, and `called` is what a column is called.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TableFact {
    /// The facts of encodings also hold for a file of calls.
    BadBytes {
        encoding: String,
    },
    GuessedEncoding {
        encoding: String,
        sample: String,
        is_table: bool,
    },
    GarbledLetters {
        letters: String,
        is_table: bool,
    },

    RepeatedHeader {
        header: String,
    },
    /// Any one of `headers` would do. `has_slip` says that the finding is on a header that is nearly right.
    AbsentColumn {
        column: String,
        headers: Vec<String>,
        is_mapped: bool,
        has_slip: bool,
    },
    /// The table may go without the column, but a rule pack asks for its value.
    DemandedColumn {
        column: String,
    },
    /// `open` are the columns that the sheet does not have.
    UnusedColumn {
        header: String,
        meant: Option<String>,
        open: Vec<String>,
    },
    /// The header resembles `column` of the table `other`.
    ColumnOfOtherTable {
        header: String,
        table: String,
        other: String,
        column: String,
    },
    /// A section for `table` fits the file, and would read `header`, but another section holds.
    UnusedSection {
        table: String,
        header: String,
    },
    ColumnWithoutHeader {
        letters: String,
    },

    RowAboveHeader {
        subject: String,
        header_row: u32,
    },
    TableAboveHeader {
        rows: usize,
    },
    SecondHeader {
        row: u32,
        header_row: u32,
    },
    /// The row is a total, or else a note. `noun` is what the table calls a record.
    NoRecord {
        row: u32,
        is_total: bool,
        noun: String,
    },
    UnreadRow {
        row: u32,
    },
    UnclosedQuote {
        row: u32,
    },
    TooManyCells {
        row: u32,
        cells: u32,
        headers: u32,
        delimiter: u8,
        has_split_number: bool,
    },
    SplitCell {
        row: u32,
        delimiter: u8,
    },
    CutOffRow {
        row: u32,
    },
    RowInsideCell {
        row: u32,
    },

    /// The row must fill one of `columns`, whose cells are `cells`.
    EmptyCell {
        subject: String,
        columns: Vec<String>,
        cells: Vec<String>,
    },
    FormulaWithoutValue {
        subject: String,
        called: String,
    },
    RefusedCell {
        subject: String,
        called: String,
        text: String,
        fault: BadCell,
    },
    /// The cell is read in one way, and may mean something else.
    AssumedCell {
        called: String,
        text: String,
        assumption: Assumption,
    },
    /// Two cells show different orders of day and month.
    MixedDateOrders {
        order: &'static str,
        other: &'static str,
    },
    /// `numbers` are the first two of the date, and `months` their names as months.
    UnknownDateOrder {
        text: String,
        numbers: [i32; 2],
        months: [String; 2],
    },
    NoTimeZone {
        called: String,
    },
}

/// Why a cell cannot be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum BadCell {
    SpreadsheetError,
    DateForNumber,
    AmbiguousNumber,
    NoNumber,
    NoDuration,
    NoRevision,
    NoFlag,
    NotOfFormat {
        format: String,
    },
    NumberForDate,
    NoDate,
    UnknownOffset {
        may_be_period: bool,
    },
    /// In the order that is `given`, the date has no such month. It would have one in the order that it `shows`.
    NoSuchMonth {
        month: i32,
        given: &'static str,
        shows: &'static str,
    },
    /// `before` and `after` are the time with the zone's offset before and after the clocks changed.
    SkippedTime {
        zone: String,
        before: String,
    },
    RepeatedTime {
        zone: String,
        before: String,
        after: String,
    },
}

/// How a cell was read. `day` is the day that it was taken for, in words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Assumption {
    Identifier(IdentifierDoubt),
    ShortYear { day: String },
    NoTimeOfDay(MissingTime),
    DayForNone { day: String },
    OffsetNotPeriod,
    DayAndMonthNotSwapped { day: String },
    PointsAreDayFirst { day: String },
}

/// What an identifier looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IdentifierDoubt {
    Date,
    Exponent,
    Number,
    Time,
    Placeholder,
    Ditto,
}

/// What becomes of a date that has no time of day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MissingTime {
    Unstated,
    StartOfDay,
    EndOfDay,
}

impl TableFact {
    pub fn code(&self) -> Code {
        match self {
            Self::BadBytes { .. }
            | Self::SecondHeader { .. }
            | Self::UnclosedQuote { .. }
            | Self::TooManyCells { .. } => Code::InvalidSyntax,
            Self::GuessedEncoding { is_table: false, .. } | Self::GarbledLetters { is_table: false, .. } => {
                Code::Nonconforming
            }
            Self::GuessedEncoding { .. }
            | Self::GarbledLetters { .. }
            | Self::TableAboveHeader { .. }
            | Self::UnreadRow { .. }
            | Self::SplitCell { .. }
            | Self::CutOffRow { .. }
            | Self::RowInsideCell { .. }
            | Self::AssumedCell { .. } => Code::Assumed,
            Self::AbsentColumn { .. }
            | Self::DemandedColumn { .. }
            | Self::NoRecord { .. }
            | Self::EmptyCell { .. } => Code::MissingParameter,
            Self::UnusedColumn { .. } | Self::ColumnOfOtherTable { .. } | Self::ColumnWithoutHeader { .. } => {
                Code::UnusedColumn
            }
            Self::UnusedSection { .. } => Code::UnusedSection,
            Self::RowAboveHeader { .. } => Code::StrayRow,
            Self::RefusedCell { fault: BadCell::NoSuchMonth { .. } | BadCell::SkippedTime { .. }, .. } => {
                Code::ImpossibleDate
            }
            Self::RepeatedHeader { .. }
            | Self::FormulaWithoutValue { .. }
            | Self::RefusedCell { .. }
            | Self::MixedDateOrders { .. }
            | Self::UnknownDateOrder { .. } => Code::InvalidValue,
            Self::NoTimeZone { .. } => Code::AssumedUtc,
        }
    }
}
