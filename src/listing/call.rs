//! A call that a listing will hold.

use typed_index_collections::TiVec;

use crate::dataset::Id;
use crate::template::ids::ParameterId;
use crate::template::plan::Plan;

/// For each parameter, its values.
pub type Arguments = TiVec<ParameterId, Vec<ListedValue>>;

/// One call, before it has a place and a label.
pub struct ListedCall<'a> {
    pub plan: &'a Plan,
    pub root: Id,
    pub record: Option<String>,
    pub values: Arguments,
    /// The entry that this one is printed with: before it if it supplies it, else after it.
    pub anchor: Option<usize>,
    pub is_supply: bool,
}

#[derive(PartialEq, Eq)]
pub enum ListedValue {
    Text(String),
    /// The system of a code that a further call gives.
    CodeSystem(String),
    Instance(Id),
}

impl ListedCall<'_> {
    pub fn instances(&self) -> impl Iterator<Item = Id> {
        self.values.iter().flatten().filter_map(|value| match value {
            ListedValue::Instance(instance) => Some(*instance),
            ListedValue::Text(_) | ListedValue::CodeSystem(_) => None,
        })
    }
}
