//! Makes the exchange file of a data set that has been analysed, and says what its form does not carry.

use std::io::{self, Write};

use super::{Checker, ExpandOptions, Remark};
use crate::base::error::Error;
use crate::check::engine::Analysis;
use crate::record::{Extent, Records};
use crate::report::format::exchange::{ExchangeForm, write_records};
use crate::report::format::listing::losses;
use crate::report::format::summary::counted;
use crate::step::forms::part21::{self, Heading};
use crate::step::forms::part28;
use crate::table::write::{self, Uncarried};
use crate::template::definition::Model;
use crate::template::listing;
use crate::template::recognize::{MatchContext, RecordRoot};

/// The text of an exchange file.
pub struct ExchangeFile {
    pieces: Vec<String>,
    /// How much it holds: `12 records`.
    pub amount: String,
    /// What the form does not carry.
    pub(super) remarks: Vec<Remark>,
    /// The form holds records, and none could be written.
    pub(super) is_empty: bool,
}

/// What the header says besides the options.
#[derive(Clone)]
pub struct Stamp {
    pub file_name: String,
    pub time: jiff::Timestamp,
}

impl ExchangeFile {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))
    }
}

impl Checker {
    /// `is_of_tables` says that the data set holds nothing but the rows of tables.
    pub(super) fn file_of(
        &self,
        context: &MatchContext<'_>,
        analysis: &Analysis<'_>,
        is_of_tables: bool,
        options: &ExpandOptions,
        stamp: &Stamp,
    ) -> Result<ExchangeFile, Error> {
        let (dataset, schema) = (analysis.dataset, context.templates.schema);
        let heading = Heading {
            file_name: &stamp.file_name,
            time_stamp: &stamp.time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
            authors: &options.authors,
            organizations: &options.organizations,
            schema: &schema.name().to_ascii_uppercase(),
        };
        let unwritable = || Error::new("the data refers to instances in other files, which cannot be carried over");
        let (mut amount, mut is_empty) = (format!("{} instances", dataset.len()), false);
        let (mut uncarried, mut lost) = (Uncarried::default(), Vec::new());
        let pieces = match options.form {
            ExchangeForm::Part21 => part21::write(dataset, &heading).ok_or_else(unwritable)?,
            ExchangeForm::Part28 => {
                let (pieces, losses) = part28::write(dataset, schema, &heading).ok_or_else(unwritable)?;
                for (what, ids) in losses {
                    ids.into_iter().for_each(|id| uncarried.add(what.to_owned(), Some(dataset.describe(id))));
                }
                pieces
            }
            form => {
                let records = Records::read(context, &analysis.records, Extent::Kinds);
                (uncarried, lost) = self.beyond_fields(context, &analysis.records, &records, is_of_tables)?;
                let (pieces, count) = write_records(form, &records.all, context, &heading, &mut uncarried);
                (amount, is_empty) = (counted(count, "record"), count == 0);
                pieces
            }
        };
        let lost = losses::of_rows(&uncarried).into_iter().chain(lost);
        Ok(ExchangeFile {
            pieces,
            amount,
            is_empty,
            remarks: lost.map(|it| Remark::LeftOut("Not carried", it)).collect(),
        })
    }

    /// What a data set holds besides the fields of its records. That is what the tables would not hold, and what they
    /// would hold in a column that is no field.
    fn beyond_fields(
        &self,
        context: &MatchContext<'_>,
        roots: &[RecordRoot],
        records: &Records,
        is_of_tables: bool,
    ) -> Result<(Uncarried, Vec<String>), Error> {
        let listing = listing::list(context, roots, None);
        let tables: Vec<_> = self.engine.tables.require_all()?.iter().collect();
        let (filled, mut uncarried) = write::fill(&tables, &records.all, &listing.rows.all(), &self.engine.rdl);
        for table in &filled {
            let is_field =
                |name: &str| records.all.iter().any(|it| it.layout.kind.and_then(|it| it.field(name)).is_some());
            for (index, column) in table.columns().into_iter().filter(|(_, column)| !is_field(&column.name)) {
                let rows = table.rows.iter().filter(|row| row[index].is_some());
                rows.for_each(|_| uncarried.add(format!("the {} of {}", column.name, table.table.name), None));
            }
        }
        let has_calls = context.templates.model() == Model::Ap239;
        let mut lines =
            if has_calls && !is_of_tables { losses::of_calls(&listing.losses, context) } else { Vec::new() };
        let unlisted = if has_calls { "of no template" } else { "of no template, but for the fields that they give" };
        let counts = [(listing.unlisted, "instance", unlisted), (records.lost, "record", "with nothing to count")];
        let counts = counts.into_iter().filter(|(count, ..)| *count > 0);
        lines.extend(counts.map(|(count, noun, which)| format!("{} {which}.", counted(count, noun))));
        Ok((uncarried, lines))
    }
}
