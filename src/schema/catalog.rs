//! The schemas that a file can name: the user's, and the built-in AP239 model.

use std::sync::LazyLock;

use super::model::Schema;
use super::{compact, express};
use crate::error::Error;
use crate::source::Source;
use crate::text::TextError;

const AP239_NAMES: [&str; 2] = ["AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", "PRODUCT_LIFE_CYCLE_SUPPORT"];

static AP239: LazyLock<Schema> = LazyLock::new(|| built_in().expect("the built-in model is sound"));

fn built_in() -> Result<Schema, TextError> {
    let mut declarations = compact::model(include_str!("../../rules/ap239/model.txt"))?;
    compact::add_rules(&mut declarations, include_str!("../../rules/ap239/rules.txt"))?;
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
        names_ap239(self.name())
    }
}

#[derive(Debug, Default)]
pub struct Schemas {
    given: Vec<Schema>,
}

impl Schemas {
    pub fn load(sources: Vec<Result<Source, Error>>) -> Result<Self, Error> {
        let mut schemas = Self::default();
        for source in sources {
            let source = source?;
            let place = |cause| Error::of_text(cause, &source.path, &source.text);
            for declarations in express::parse(&source.text).map_err(place)? {
                // Of two with one name the later stands, as a flag wins over the configuration.
                schemas.given.retain(|earlier| !declarations.name.is(earlier.name()));
                schemas.given.push(Schema::build(&declarations).map_err(place)?);
            }
        }
        Ok(schemas)
    }

    fn given(&self, name: &str) -> Option<&Schema> {
        self.given.iter().find(|schema| schema.name().eq_ignore_ascii_case(name))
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

    pub fn all(&self) -> impl Iterator<Item = &Schema> {
        self.given.iter().chain(self.given_ap239().is_none().then(|| &*AP239))
    }
}
