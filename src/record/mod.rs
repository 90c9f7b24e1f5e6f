//! Records: what a data set says, apart from its file, its form and its model.
//!
//! A template's match is a tree of instances. A [`Record`] is that match read as a sortie, a job or a reading: its
//! kind, its key, and a value for each field. `rules/kinds/` says which fields each kind has, and where each template
//! keeps them. Whatever asks what a record says reads it here: the rules on a kind, the comparison of deliveries, the
//! summary, the export, and the tables that are written.
//!
//! | File | Job |
//! | --- | --- |
//! | [`value`], [`fields`] | The values of a record, and the fields that are worked out from them |
//! | [`names`] | What a product, a method or a person is called |
//! | [`field_reader`] | From a match to its fields |
//! | [`parameters`] | From a match to the parameters that no field holds |
//! | [`reader`] | From a data set to its records |
//! | [`period`] | The days that a delivery is for |
//! | [`comparison`] | Whether a later copy of a record is the same |

mod comparison;
mod field_reader;
mod fields;
mod names;
mod parameters;
mod period;
mod reader;
mod value;

use std::borrow::Cow;
use std::sync::Arc;

pub use comparison::{Comparison, Difference};
pub use field_reader::FieldReader;
pub use fields::{Entry, Fields, month};
pub use parameters::ParameterField;
pub use period::ReportingPeriod;
pub use reader::{Extent, RecordReader, Records};
pub use value::{Named, Value};

use crate::step::dataset::Id;
use crate::template::definition::FIELDS;
use crate::template::definition::{FieldId, RecordKind};
use crate::template::recognize::Identity;

/// One business record. It holds nothing of its file's text, so it outlives that.
#[derive(Debug, Clone)]
pub struct Record {
    pub layout: Arc<Layout>,
    /// Its first instance, in the data set that it was read from.
    pub root: Id,
    /// Two records that share an alias of their keys are copies of one record, in whichever forms they came.
    pub key: Identity,
    pub fields: Fields,
    /// Each value with the index of its parameter in the layout.
    pub parameters: Box<[(u16, Value)]>,
    /// A fault may be the reason why a value is absent.
    pub has_faults: bool,
}

/// What all records of one template have in common.
#[derive(Debug)]
pub struct Layout {
    /// With none, the template is a kind of its own, whose fields are its parameters.
    pub kind: Option<&'static RecordKind>,
    pub template: String,
    /// The name of the parameter that holds a field, for each field that is just one parameter.
    pub field_parameters: Vec<(FieldId, String)>,
    /// The parameters that no field holds.
    pub parameters: Vec<ParameterField>,
}

impl Layout {
    pub fn kind_name(&self) -> &str {
        self.kind.map_or(&self.template, |kind| &kind.name)
    }

    pub fn parameter_of(&self, field: FieldId) -> Option<&str> {
        self.field_parameters.iter().find(|(held, _)| *held == field).map(|(_, name)| name.as_str())
    }
}

impl Record {
    /// Its identifier. For a record that is a kind of its own, that is the first part of its key.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        let of_key = || self.parameter(self.layout.parameters.iter().position(|it| it.is_key)?).next();
        self.fields.stated(FIELDS.id).first().map(|entry| &entry.value).or_else(of_key)?.text()
    }

    /// The values of one of the layout's parameters.
    pub fn parameter(&self, index: usize) -> impl Iterator<Item = &Value> + Clone {
        self.parameters.iter().filter(move |(of, _)| usize::from(*of) == index).map(|(_, value)| value)
    }

    /// Whether it has each field without which a record of its kind cannot be counted.
    pub fn is_countable(&self) -> bool {
        self.layout.kind.is_none_or(|kind| kind.needs.iter().all(|field| !self.fields.stated(*field).is_empty()))
    }
}
