//! What can be referred to in the place of an instance.

use crate::step::dataset::Id;
use crate::template::recognize::MatchContext;

/// The instance, and all that stands for it: a person as an organization's member, a product's versions and their views.
pub fn representatives(context: &MatchContext<'_>, instance: Id) -> Vec<Id> {
    let mut found = vec![instance];
    for field in context.templates.conventions().stands_for.iter().rev() {
        let referring = |target: &Id| context.referring(*target, *field);
        found.extend(found.iter().flat_map(referring).collect::<Vec<_>>());
    }
    found
}
