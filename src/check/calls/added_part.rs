//! A part that a rule pack adds is found missing only in the data set, since a further call may give it.

use crate::finding::{Code, Finding};
use crate::template::definition::Catalog;

/// Stored baselines know such a finding as they know a call's missing argument.
pub fn identify_added_part(finding: &mut Finding, catalog: &Catalog) {
    if finding.code == Code::MissingParameter
        && let (Some(template), Some(parameter), Some(record)) =
            (&finding.template, &finding.parameter, &finding.record)
        && let Some(definition) = catalog.find(template).map(|template| &catalog.definitions[template])
        && definition.parameter(parameter).is_some_and(|id| definition.parameters[id].is_added)
    {
        finding.identity = Some(format!("{record}: {parameter}"));
    }
}
