//! The reverse of expansion: a data set as the calls that would make it.

mod call;
mod choice;
mod claims;
mod dates;
mod further;
mod lister;
mod losses;
mod order;
mod rows;
mod values;

use crate::template::definition::Model;
use crate::template::ids::TemplateId;
use crate::template::recognize::MatchContext;
use crate::template::recognize::RecordRoot;
use lister::Lister;

pub use dates::{DateReader, Dates};
pub use losses::{Loss, Losses};
pub use rows::{Item, Row, Rows};

pub struct Listing<'a> {
    pub rows: Rows<'a>,
    /// The instances that no row stands for.
    pub unlisted: usize,
    pub losses: Losses,
}

/// With `only`, the records of that template, with their characterizations and all that they refer to.
pub fn list<'a>(context: &'a MatchContext<'a>, records: &[RecordRoot], only: Option<TemplateId>) -> Listing<'a> {
    let plan_of = |record: &RecordRoot| Some((context.templates.plan(record.template).ok()?, record.root));
    let (shared, own): (Vec<_>, Vec<_>) =
        records.iter().filter_map(plan_of).partition(|(plan, _)| context.templates.definition(plan).is_shared);
    let mut lister = Lister::new(context, &shared);
    lister.add_all(&own);
    lister.supply(0);
    // What is shared is made by the calls that use it. It gets a call of its own only if none does.
    for (plan, root) in shared.iter().filter(|(plan, _)| only == Some(plan.template)) {
        lister.add(plan, *root, None, false);
    }
    shared.iter().for_each(|(plan, root)| lister.mark_shared(plan, *root));
    if context.templates.model() == Model::Ap239 {
        further::add_calls(&mut lister);
        lister.leftovers(&shared);
        further::add_calls(&mut lister);
    }
    let Lister { entries, offers, claims, mut losses, .. } = lister;
    let (order, unlisted) = rayon::join(
        || order::order(context, &entries, &offers, only),
        || {
            losses.add_unclaimed(context, &claims);
            context.dataset.ids().filter(|id| !claims.has(*id)).count()
        },
    );
    Listing { rows: Rows { context, entries, offers, order, only }, unlisted, losses }
}
