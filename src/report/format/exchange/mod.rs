//! Writes an exchange file: the instances of a data set, or its records in a domain model.

mod ap239e3;
mod document;
mod packing;
mod plcslib;

use std::path::Path;

pub use packing::Packing;

use crate::base::error::Error;
use crate::record::Record;
use crate::step::forms::part21::Heading;
use crate::table::write::Uncarried;
use crate::template::recognize::MatchContext;

/// The form of an exchange file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ExchangeForm {
    /// The instances, as ISO 10303-21 text
    #[default]
    Part21,
    /// The same instances, as ISO 10303-28 XML
    Part28,
    /// The records, as PLCSlib XML
    Plcslib,
    /// The records, as XML of AP239 edition 3
    Ap239e3,
}

impl ExchangeForm {
    /// The form that a file's name stands for, under any `.gz` or `.zip`.
    pub(crate) fn by_ending(path: &Path) -> Result<Self, Error> {
        let inner = Packing::by_ending(path).map_or_else(|| path.to_owned(), |_| path.with_extension(""));
        match inner.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "p28" => Ok(Self::Part28),
            Some(ending) if ending == "xml" => Err(Error::new("the ending .xml could mean three forms")
                .with_help("add --to part28, --to plcslib or --to ap239e3")
                .in_file(&path.display().to_string())),
            _ => Ok(Self::Part21),
        }
    }

    pub(crate) fn ending(self) -> &'static str {
        match self {
            Self::Part21 => "stp",
            Self::Part28 => "p28",
            Self::Plcslib | Self::Ap239e3 => "xml",
        }
    }

    /// Whether the form holds the fields of records, and not the instances that they were read from.
    pub(crate) fn holds_records(self) -> bool {
        matches!(self, Self::Plcslib | Self::Ap239e3)
    }
}

/// Writes records in a form that [holds them](ExchangeForm::holds_records). Returns the pieces of the file, and the
/// number of records in it.
pub fn write_records(
    form: ExchangeForm,
    records: &[Record],
    context: &MatchContext<'_>,
    heading: &Heading<'_>,
    uncarried: &mut Uncarried,
) -> (Vec<String>, usize) {
    let document = document::Document::new(context, uncarried);
    match form {
        ExchangeForm::Ap239e3 => ap239e3::write(document, records, heading),
        _ => plcslib::write(document, records, heading),
    }
}
