//! Reads the `[[table]]` sections of `plcs.toml`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::File;
use crate::base::error::Error;
use crate::base::text::{Location, Span};
use crate::source::NamedEncoding;
use crate::table::settings::{DateOrder, DecimalMark, Key, Locale, Mapping, Zone};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    files: Option<Spanned<Texts>>,
    sheet: Option<String>,
    table: Option<Spanned<String>>,
    #[serde(default)]
    columns: BTreeMap<Spanned<String>, Texts>,
    #[serde(default)]
    values: BTreeMap<Spanned<String>, Given>,
    zone: Option<Zone>,
    dates: Option<DateOrder>,
    decimal: Option<DecimalMark>,
    encoding: Option<NamedEncoding>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text in quotes, or a list of them")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text in quotes")]
enum Given {
    Text(String),
    Integer(i64),
}

impl Texts {
    fn list(&self) -> Vec<String> {
        match self {
            Self::One(text) => vec![text.clone()],
            Self::Several(texts) => texts.clone(),
        }
    }
}

impl File {
    pub(super) fn mapping(&self, section: &Section, path: &Path) -> Result<Mapping, Error> {
        let at = |name: &Spanned<String>| {
            Location::of(&self.0.path, &self.0.text, Span::new(name.span().start, name.span().end))
        };
        let key = |name: &Spanned<String>| Key { name: name.get_ref().clone(), at: at(name) };
        let lists = section.columns.iter().map(|(name, headers)| (name, headers.list()));
        if let Some((name, _)) =
            lists.clone().find(|(_, it)| it.is_empty() || it.iter().any(|it| it.trim().is_empty() || it == "…"))
        {
            let error = Error::new(format!("the column {name} has no header yet"));
            return Err(
                self.place(error.with_help("write the header that your table has for it, or remove it here"), name)
            );
        }
        let patterns = section
            .files
            .iter()
            .flat_map(|files| files.get_ref().list().into_iter().map(|pattern| Spanned::new(files.span(), pattern)));
        let value = |given: &Given| match given {
            Given::Text(text) => text.clone(),
            Given::Integer(number) => number.to_string(),
        };
        Ok(Mapping {
            files: self.patterns(&patterns.collect::<Vec<_>>(), path)?,
            sheet: section.sheet.clone(),
            table: section.table.as_ref().map(|name| (name.get_ref().clone(), at(name))),
            columns: lists.map(|(name, headers)| (key(name), headers)).collect(),
            values: section.values.iter().map(|(name, given)| (key(name), value(given))).collect(),
            locale: Locale {
                zone: section.zone.clone(),
                dates: section.dates,
                decimal: section.decimal,
                encoding: section.encoding,
            },
        })
    }
}
