//! What templates are compiled against.

use crate::rdl::ReferenceData;
use crate::step::schema::Schema;
use crate::template::definition::Catalog;

#[derive(Clone, Copy)]
pub struct PlanContext<'a> {
    pub catalog: &'a Catalog,
    pub schema: &'a Schema,
    pub rdl: &'a ReferenceData,
}
