//! Writes a data set as an exchange file of edition 2, in ASCII.

use std::fmt::Write;

use rayon::prelude::*;

use super::strings;
use crate::dataset::{Data, Dataset, Id, Spelling, Value};

pub struct Heading<'a> {
    pub file_name: &'a str,
    pub time_stamp: &'a str,
    pub schema: &'a str,
    pub authors: &'a [String],
    pub organizations: &'a [String],
}

/// The file in pieces. Instances keep their names, and those with none are numbered on from the highest. There is
/// nothing to write if a record is broken or a value faulty.
pub fn write(dataset: &Dataset<'_>, heading: &Heading<'_>) -> Option<Vec<String>> {
    let number_of = |id: Id| dataset.name(id)?.strip_prefix('#')?.parse::<u128>().ok().filter(|number| *number > 0);
    let kept: Vec<Option<u128>> = dataset.runs().flat_map_iter(|run| run.map(number_of)).collect();
    let mut unused = kept.iter().flatten().max().map_or(Some(1), |highest| highest.checked_add(1))?..u128::MAX;
    let numbers: Vec<u128> = kept.into_iter().map(|kept| kept.or_else(|| unused.next())).collect::<Option<_>>()?;

    let [file_name, time_stamp, schema] = [heading.file_name, heading.time_stamp, heading.schema].map(strings::encoded);
    // The header's lists must not be empty.
    let [authors, organizations] = [heading.authors, heading.organizations].map(|names| match names {
        [] => strings::encoded(""),
        _ => names.iter().map(|name| strings::encoded(name)).collect::<Vec<_>>().join(","),
    });
    let header = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Expanded from template calls'),'2;1');\n\
         FILE_NAME({file_name},{time_stamp},({authors}),({organizations}),'plcs {}','','');\nFILE_SCHEMA(({schema}));\nENDSEC;\nDATA;\n",
        env!("CARGO_PKG_VERSION"),
    );
    let records = dataset.runs().map(|mut run| {
        let mut writer = Writer { out: String::new(), numbers: &numbers };
        run.try_for_each(|id| writer.record(dataset, id)).map(|()| writer.out)
    });
    let records: Vec<String> = records.collect::<Option<_>>()?;
    Some([header].into_iter().chain(records).chain(["ENDSEC;\nEND-ISO-10303-21;\n".to_owned()]).collect())
}

/// With the digits as written, so that none is lost: a sign, digits, a point, digits, and an exponent.
pub fn proper_real(written: &str) -> String {
    let (mantissa, exponent) = written.split_at(written.find(['e', 'E']).unwrap_or(written.len()));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let sign = if whole.starts_with('-') { "-" } else { "" };
    let whole = Some(whole.trim_start_matches(['-', '+', '0'])).filter(|digits| !digits.is_empty()).unwrap_or("0");
    format!("{sign}{whole}.{}{}", fraction.trim_end_matches('0'), exponent.to_ascii_uppercase())
}

struct Writer<'a> {
    out: String,
    numbers: &'a [u128],
}

impl Writer<'_> {
    fn name(&mut self, id: Id) -> Option<()> {
        write!(self.out, "#{}", self.numbers.get(id.index())?).ok()
    }

    fn record(&mut self, dataset: &Dataset<'_>, id: Id) -> Option<()> {
        let (kind, mut values) = (Some(dataset.kind(id)).filter(|kind| !kind.is_broken)?, dataset.values(id));
        self.name(id)?;
        self.out.push('=');
        match &kind.spelling {
            Spelling::Simple(entity) => self.list(entity, values)?,
            Spelling::Complex(parts) => {
                self.out.push('(');
                parts.iter().try_for_each(|(entity, count)| self.list(entity, values.by_ref().take(*count)))?;
                self.out.push(')');
            }
        }
        self.out.push_str(";\n");
        Some(())
    }

    fn list<'v>(&mut self, keyword: &str, values: impl Iterator<Item = Value<'v>>) -> Option<()> {
        self.out.push_str(&keyword.to_ascii_uppercase());
        self.out.push('(');
        for (index, value) in values.enumerate() {
            self.out.push_str(if index == 0 { "" } else { "," });
            self.value(value)?;
        }
        self.out.push(')');
        Some(())
    }

    /// Recurses no deeper than the reader lets lists nest.
    fn value(&mut self, value: Value<'_>) -> Option<()> {
        match value.data() {
            Data::Unset => self.out.push('$'),
            Data::Derived => self.out.push('*'),
            Data::Faulty | Data::Dangling => return None,
            Data::Reference(target) => self.name(target)?,
            Data::Integer(digits) => self.out.push_str(digits),
            Data::Real(digits) => self.out.push_str(&proper_real(digits)),
            Data::String(text) => strings::encode(text, &mut self.out),
            Data::Enumeration(word) => write!(self.out, ".{}.", word.to_ascii_uppercase()).ok()?,
            Data::Binary(digits) => write!(self.out, "\"{}\"", digits.to_ascii_uppercase()).ok()?,
            Data::List(members) => self.list("", members)?,
            Data::Typed(name, inner) => self.list(name, std::iter::once(inner))?,
        }
        Some(())
    }
}
