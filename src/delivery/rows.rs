//! Places a row of a query's answer on its record, in the file that holds that.

use rayon::prelude::*;

use super::describe::Description;
use crate::base::threads::with_tools;
use crate::check::records::Cause;
use crate::finding::Finding;
use crate::record::Record;
use crate::step::dataset::Id;
use crate::template::definition::{FIELDS, FieldType};
use crate::template::naming::{RecordName, full_identity};
use crate::template::recognize::{Identities, MatchContext, Matcher, Mode};
use crate::template::values::Place;

/// A finding that has all but its place.
pub struct RowOnRecord {
    finding: Finding,
    template: String,
    root: Id,
    value: Option<Place>,
}

impl RowOnRecord {
    /// A field that the record does not have leaves the finding on the record as a whole.
    pub fn new(mut finding: Finding, record: &Record, field: Option<&str>) -> Self {
        let (layout, mut value) = (&record.layout, None);
        if let Some(field) = layout.kind.zip(field).and_then(|(kind, name)| kind.field(name)) {
            let entries = record.fields.get(field);
            // `hours` has no cell of its own, so the finding names the field that it was worked out from.
            let stated = entries.first().filter(|_| field != FIELDS.product_owner).map_or(field, |entry| entry.field);
            finding = finding.parameter(layout.parameter_of(stated).unwrap_or(stated.name()));
            let is_shared = matches!(
                stated.value_type(),
                FieldType::Name | FieldType::Owner | FieldType::Product | FieldType::Class
            );
            value = entries.first().filter(|_| !is_shared).map(|entry| entry.place);
        } else if let Some(name) = field.filter(|name| layout.parameters.iter().any(|it| it.name == *name)) {
            finding = finding.parameter(name);
        }
        Self { finding, template: layout.template.clone(), root: record.root, value }
    }
}

/// One for each row, but for a record that cannot be matched again. As with a rule on a kind, a finding on a value that
/// other records may share is at the record.
pub fn place<'a>(context: &'a MatchContext<'a>, rows: &[RowOnRecord]) -> Vec<Option<Description>> {
    let tools = || (Matcher::new(context, Mode::Thorough), Identities::new(context));
    let one = with_tools(tools, |(matcher, identities), row: &RowOnRecord| {
        let plan = context.templates.plan(context.templates.catalog.find(&row.template)?).ok()?;
        let matched = matcher.follow(plan, row.root)?;
        let is_own =
            |place: &Place| !matched.all().any(|it| it.instance() == place.holder && !it.node().pattern.is_own);
        let place = row.value.filter(is_own).unwrap_or(Place::of(row.root));
        let users = vec![full_identity(matched, identities).into()];
        let finding = Finding { span: place.span(context.dataset), users, ..row.finding.clone() }.on(place.holder);
        let finding = RecordName::of(matched).claim(finding, row.finding.rule.as_deref().unwrap_or_default());
        Some(Description { cause: Cause::new(finding.code, row.root), finding, record: None })
    });
    rows.par_iter().map(one).collect()
}
