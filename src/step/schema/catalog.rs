//! The schemas that a file can name: the user's, and the built-in AP239 model.

use std::sync::LazyLock;

use super::model::Schema;
use super::{compact, express};
use crate::base::error::Error;
use crate::base::text::TextError;
use crate::source::Source;

const AP239_NAMES: [&str; 2] = ["AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", "PRODUCT_LIFE_CYCLE_SUPPORT"];

static AP239: LazyLock<Schema> = LazyLock::new(|| built_in().expect("the built-in model is sound"));

fn built_in() -> Result<Schema, TextError> {
    let mut declarations = compact::model(include_str!("../../../rules/ap239/model.txt"))?;
    compact::add_rules(&mut declarations, include_str!("../../../rules/ap239/rules.txt"))?;
    Schema::build(&declarations)
}

/// What PLCS data writes in an attribute whose value an assignment carries.
pub const NO_VALUE: &str = "/IGNORE";

fn names_ap239(name: &str) -> bool {
    AP239_NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
}

impl Schema {
    /// Whether this is an edition of AP239.
    pub fn is_ap239(&self) -> bool {
        self.all_names().any(names_ap239)
    }

    fn is_named(&self, name: &str) -> bool {
        self.all_names().any(|known| known.eq_ignore_ascii_case(name))
    }
}

/// One file of schemas that the user adds.
pub struct SchemaText {
    /// A further name for its first schema.
    pub name: Option<String>,
    /// The text, or why it could not be had.
    pub source: Result<Source, Error>,
}

impl SchemaText {
    /// The text, if it is an XML schema and not EXPRESS.
    pub fn xsd(&self) -> Option<&Source> {
        self.source.as_ref().ok().filter(|it| it.path.ends_with(".xsd") || it.text.trim_start().starts_with('<'))
    }
}

#[derive(Debug, Default)]
pub struct Schemas {
    given: Vec<Schema>,
    warnings: Vec<Error>,
}

impl Schemas {
    pub fn load(texts: Vec<SchemaText>) -> Result<Self, Error> {
        let mut schemas = Self::default();
        for SchemaText { name, source } in texts.into_iter().filter(|text| text.xsd().is_none()) {
            let source = source?;
            let place = |cause| Error::of_text(cause, &source.path, &source.text);
            let slips = schemas.add(&source.text, name).map_err(place)?;
            schemas.warnings.extend(Error::warnings(slips, &source.path, &source.text));
        }
        Ok(schemas)
    }

    /// Adds the long forms of a text, and returns its slips.
    fn add(&mut self, text: &str, mut further_name: Option<String>) -> Result<Vec<TextError>, TextError> {
        let (short, long): (Vec<_>, Vec<_>) = express::parse(text)?.into_iter().partition(|it| it.interface.is_some());
        let mut slips = Vec::new();
        if let Some((first, span)) = short.first().and_then(|it| Some((it.name.text, it.interface?))) {
            if long.is_empty() {
                let error = TextError::at(span, "this schema takes declarations from another one");
                return Err(error.help("give its long form, which holds all that it needs"));
            }
            let others = if short.len() > 1 { format!(", with {} more", short.len() - 1) } else { String::new() };
            slips.push(TextError::at(span, format!("the schema {first} is no long form, and is left out{others}")));
        }
        for declarations in long {
            let mut schema = Schema::build(&declarations)?;
            let undeclared = schema.program().undeclared.iter().cloned();
            slips.extend(
                undeclared.map(|it| TextError { message: it.message + ", so data that needs it is not checked", ..it }),
            );
            // Of two with one name the later stands, as a flag wins over the configuration.
            let replaced = self.given.extract_if(.., |earlier| declarations.name.is(earlier.name()));
            schema.further_names =
                replaced.flat_map(|earlier| earlier.further_names).chain(further_name.take()).collect();
            self.given.push(schema);
        }
        Ok(slips)
    }

    fn given(&self, name: &str) -> Option<&Schema> {
        self.given.iter().rfind(|schema| schema.is_named(name))
    }

    fn given_ap239(&self) -> Option<&Schema> {
        AP239_NAMES.iter().find_map(|name| self.given(name))
    }

    pub fn find(&self, name: &str) -> Option<&Schema> {
        self.given(name).or_else(|| names_ap239(name).then(|| self.ap239()))
    }

    /// What PLCS data is checked as when it names no known schema.
    pub fn ap239(&self) -> &Schema {
        self.given_ap239().unwrap_or_else(|| &AP239)
    }

    /// The slips in the given schemas, which were loaded all the same.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// All the names of the schemas that the user gave.
    pub fn given_names(&self) -> impl Iterator<Item = &str> {
        self.given.iter().flat_map(Schema::all_names)
    }

    pub fn all(&self) -> impl Iterator<Item = &Schema> {
        self.given.iter().chain(self.given_ap239().is_none().then(|| &*AP239))
    }
}
