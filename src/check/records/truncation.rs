//! Where a limit has kept values from being compared, a duplicate could go unseen. So that is an error.

use crate::finding::{Code, Finding};
use crate::step::dataset::{Dataset, Id};
use crate::template::recognize::{MOST_ALIASES, MOST_CANDIDATES, MOST_COMBINATIONS};

pub fn findings(dataset: &Dataset<'_>, mut truncated: Vec<Id>) -> impl Iterator<Item = Finding> {
    truncated.sort_unstable();
    truncated.dedup();
    truncated.into_iter().map(|instance| {
        let name = dataset.describe(instance);
        let message =
            format!("{name} has too many identifiers or values to compare all, so a duplicate could go unseen");
        let help = format!(
            "keep to the limits: {MOST_CANDIDATES} of one kind on an owner or on a part of a record, {MOST_ALIASES} \
             identifiers on a product or a person, and {MOST_COMBINATIONS} combinations in one key"
        );
        Finding::new(Code::NotChecked, dataset.head(instance), message).help(help).aspect("limit").on(instance)
    })
}
