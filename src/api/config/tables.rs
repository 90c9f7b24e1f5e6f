//! Reads the `[[table]]` sections of `plcs.toml`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::File;
use crate::base::error::Error;
use crate::base::text::{Location, Span};
use crate::source::NamedEncoding;
use crate::table::settings::{DateOrder, DecimalMark, DurationUnit, Key, Locale, LogKeys, Mapping, Zone};
use crate::table::{Pattern, time};

type ByName<T> = BTreeMap<Spanned<String>, T>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Section {
    files: Option<Spanned<Texts>>,
    sheet: Option<String>,
    table: Option<Spanned<String>>,
    #[serde(default)]
    columns: ByName<Texts>,
    #[serde(default)]
    values: ByName<Given>,
    zone: Option<Zone>,
    dates: Option<DateOrder>,
    decimal: Option<DecimalMark>,
    encoding: Option<NamedEncoding>,
    #[serde(default)]
    build: ByName<String>,
    #[serde(default)]
    skip: ByName<Texts>,
    #[serde(default)]
    only: ByName<Texts>,
    missing: Option<Texts>,
    #[serde(default)]
    replace: ByName<BTreeMap<String, Given>>,
    #[serde(default)]
    overnight: bool,
    duration_unit: Option<DurationUnit>,
    #[serde(default)]
    formats: ByName<String>,
    #[serde(default)]
    header: Vec<String>,
    until: Option<Spanned<String>>,
    #[serde(default)]
    also: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text in quotes, or a list of them")]
enum Texts {
    One(Given),
    Several(Vec<Given>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text in quotes")]
enum Given {
    Text(String),
    Integer(i64),
}

impl Given {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Integer(number) => number.to_string(),
        }
    }
}

impl Texts {
    fn list(&self) -> Vec<String> {
        match self {
            Self::One(text) => vec![text.text()],
            Self::Several(texts) => texts.iter().map(Given::text).collect(),
        }
    }
}

impl File {
    fn key(&self, name: &Spanned<String>) -> Key {
        let at = Location::of(&self.0.path, &self.0.text, Span::new(name.span().start, name.span().end));
        Key { name: name.get_ref().clone(), at }
    }

    fn log_keys(&self, section: &Section) -> Result<LogKeys, Error> {
        let refuse =
            |at: &Spanned<String>, message: String, help: &str| self.place(Error::new(message).with_help(help), at);
        let lists = |lists: &ByName<Texts>| lists.iter().map(|(name, texts)| (self.key(name), texts.list())).collect();
        let pattern = |(name, text): (&Spanned<String>, &String)| match Pattern::parse(text) {
            _ if section.columns.keys().any(|it| it.get_ref() == name.get_ref()) => {
                Err(refuse(name, format!("the column {name} is under both columns and build"), "remove one of them"))
            }
            Some(pattern) => Ok((self.key(name), pattern)),
            None => {
                let help = "put each header in braces, as in {Tail}-{n}; write {{ or }} for a brace itself";
                Err(refuse(name, format!("a brace in the pattern for {name} has no partner"), help))
            }
        };
        let format = |(name, text): (&Spanned<String>, &String)| match time::format_fault(text) {
            Some(cause) => {
                let help = "write it as for strptime, such as \"%d/%m/%Y %H:%M\"";
                Err(refuse(name, format!("the format for {name} cannot be used: {cause}"), help))
            }
            None => Ok((self.key(name), text.clone())),
        };
        if let Some(until) = section.until.as_ref().filter(|it| it.get_ref().trim().is_empty()) {
            return Err(refuse(
                until,
                "every row starts with an empty text".to_owned(),
                "write how the row after the table starts",
            ));
        }
        let replacements = |(name, texts): (_, &BTreeMap<String, Given>)| {
            (self.key(name), texts.iter().map(|(old, new)| (old.trim().to_owned(), new.text())).collect())
        };
        Ok(LogKeys {
            build: section.build.iter().map(pattern).collect::<Result<_, _>>()?,
            skip: lists(&section.skip),
            only: lists(&section.only),
            missing: section.missing.as_ref().map(Texts::list).unwrap_or_default(),
            replace: section.replace.iter().map(replacements).collect(),
            overnight: section.overnight,
            duration_unit: section.duration_unit,
            formats: section.formats.iter().map(format).collect::<Result<_, _>>()?,
            header: section.header.clone(),
            until: section.until.as_ref().map(|text| text.get_ref().trim().to_owned()),
            also: section.also,
        })
    }

    pub(super) fn mapping(&self, section: &Section, root: &Path) -> Result<Mapping, Error> {
        let key = |name: &Spanned<String>| self.key(name);
        let lists = section.columns.iter().map(|(name, headers)| (name, headers.list()));
        if let Some((name, _)) =
            lists.clone().find(|(_, it)| it.is_empty() || it.iter().any(|it| it.trim().is_empty() || it == "…"))
        {
            let error = Error::new(format!("the column {name} has no header yet"));
            return Err(
                self.place(error.with_help("write the header that your table has for it, or remove it here"), name)
            );
        }
        if let Some((name, _)) = section.values.iter().find(|(_, given)| given.text() == "…") {
            let error = Error::new(format!("the column {name} has no value yet"));
            return Err(self.place(error.with_help("write what holds for all rows in place of the …"), name));
        }
        let patterns = section
            .files
            .iter()
            .flat_map(|files| files.get_ref().list().into_iter().map(|pattern| Spanned::new(files.span(), pattern)));
        Ok(Mapping {
            files: self.patterns(&patterns.collect::<Vec<_>>(), root)?,
            sheet: section.sheet.clone(),
            table: section.table.as_ref().map(|name| (name.get_ref().clone(), key(name).at)),
            columns: lists.map(|(name, headers)| (key(name), headers)).collect(),
            values: section.values.iter().map(|(name, given)| (key(name), given.text())).collect(),
            log: self.log_keys(section)?,
            locale: Locale {
                zone: section.zone.clone(),
                dates: section.dates,
                decimal: section.decimal,
                encoding: section.encoding,
            },
        })
    }
}
