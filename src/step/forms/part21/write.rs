//! Writes a data set as an exchange file of edition 2, in ASCII.

use rayon::prelude::*;

use super::strings;
use crate::step::dataset::Scalar;
use crate::step::dataset::{Data, Dataset, Id, Spelling, Value};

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
    let numbers = Numbers::of(dataset)?;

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
        let mut out = String::new();
        run.try_for_each(|id| numbers.push_record(&mut out, dataset, id)).map(|()| out)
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

/// Writes a simple value.
pub fn push_scalar(out: &mut String, scalar: Scalar, text: &str) {
    match scalar {
        Scalar::String => strings::encode(text, out),
        Scalar::Enumeration => out.extend([".", &text.to_ascii_uppercase(), "."]),
        Scalar::Binary => out.extend(["\"", &text.to_ascii_uppercase(), "\""]),
        Scalar::Real => out.push_str(&proper_real(text)),
        _ => out.push_str(text),
    }
}

/// Writes a record's values, a typed value, or with no keyword a list. `push_member` may refuse a member.
pub fn push_list<T>(
    out: &mut String,
    keyword: &str,
    members: impl Iterator<Item = T>,
    mut push_member: impl FnMut(&mut String, T) -> Option<()>,
) -> Option<()> {
    out.extend(keyword.chars().map(|letter| letter.to_ascii_uppercase()));
    out.push('(');
    for (index, member) in members.enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        push_member(out, member)?;
    }
    out.push(')');
    Some(())
}

/// The number that each instance is written under.
pub struct Numbers(Vec<u128>);

impl Numbers {
    pub fn of(dataset: &Dataset<'_>) -> Option<Self> {
        let number_of = |id: Id| {
            let name = dataset.name(id)?;
            name.strip_prefix('#')?.parse::<u128>().ok().filter(|number| *number > 0)
        };
        let kept: Vec<Option<u128>> = dataset.runs().flat_map_iter(|run| run.map(number_of)).collect();
        let mut unused = kept.iter().flatten().max().map_or(Some(1), |highest| highest.checked_add(1))?..u128::MAX;
        kept.into_iter().map(|kept| kept.or_else(|| unused.next())).collect::<Option<_>>().map(Self)
    }

    pub fn get(&self, id: Id) -> Option<u128> {
        self.0.get(id.index()).copied()
    }

    fn push_name(&self, out: &mut String, id: Id) -> Option<()> {
        out.extend(["#", itoa::Buffer::new().format(self.get(id)?)]);
        Some(())
    }

    fn push_record(&self, out: &mut String, dataset: &Dataset<'_>, id: Id) -> Option<()> {
        let (kind, mut values) = (Some(dataset.kind(id)).filter(|kind| !kind.is_broken)?, dataset.values(id));
        let push_value = |out: &mut String, value| self.push_value(out, value);
        self.push_name(out, id)?;
        out.push('=');
        match &kind.spelling {
            Spelling::Simple(entity) => push_list(out, entity, values, push_value)?,
            Spelling::Complex(parts) => {
                out.push('(');
                for (entity, count) in parts {
                    push_list(out, entity, values.by_ref().take(*count), push_value)?;
                }
                out.push(')');
            }
        }
        out.push_str(";\n");
        Some(())
    }

    /// Recurses no deeper than the reader lets lists nest.
    fn push_value(&self, out: &mut String, value: Value<'_>) -> Option<()> {
        let push_member = |out: &mut String, member| self.push_value(out, member);
        match value.data() {
            Data::Unset => out.push('$'),
            Data::Derived => out.push('*'),
            Data::Faulty | Data::Dangling => return None,
            Data::Reference(target) => self.push_name(out, target)?,
            Data::Integer(digits) => push_scalar(out, Scalar::Integer, digits),
            Data::Real(digits) => push_scalar(out, Scalar::Real, digits),
            Data::String(text) => push_scalar(out, Scalar::String, text),
            Data::Enumeration(word) => push_scalar(out, Scalar::Enumeration, word),
            Data::Binary(digits) => push_scalar(out, Scalar::Binary, digits),
            Data::List(members) => push_list(out, "", members, push_member)?,
            Data::Typed(name, inner) => push_list(out, name, std::iter::once(inner), push_member)?,
        }
        Some(())
    }
}
