//! The values that rules compute with.

use std::sync::Arc;

use crate::step::dataset::Id;
use crate::template::plan::time::{Elapsed, TimeInterval};

#[derive(Debug, Clone, Default)]
pub enum Datum {
    /// There is no such value, or a fault that is already reported hides it.
    #[default]
    Unknown,
    Text(Arc<str>),
    Number(f64),
    Date(TimeInterval),
    Duration(Elapsed),
    /// The instance that names it.
    Class(Id),
    Instance(Id),
    /// What `has` gives.
    Presence(bool),
    /// The classes of one instance, or its identifiers. A test is true if it is of any.
    AnyOf(Arc<[Datum]>),
}
