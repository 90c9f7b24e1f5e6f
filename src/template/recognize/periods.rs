//! Reads a record's starts, or its ends.

use smallvec::SmallVec;

use super::matches::{Binding, Match};
use super::score::ClassFit;
use crate::rdl::ClassId;
use crate::step::dataset::Id;
use crate::template::plan::PeriodBound;
use crate::template::plan::TimeInterval;

pub struct PeriodDate<'m> {
    pub assignment: Id,
    pub time: TimeInterval,
    /// What kind of start or end it is: its class, and its code if it has one.
    pub class: Option<(ClassId, Option<&'m str>)>,
}

/// An assignment with two such classes is there twice.
pub fn period_dates<'m>(matched: Match<'m>, bound: &PeriodBound) -> SmallVec<[PeriodDate<'m>; 2]> {
    let rdl = matched.context.templates.rdl;
    let mut dates = SmallVec::new();
    for part in matched.root().children().filter(|part| part.leads_to(bound.parameter)) {
        let mut classes: SmallVec<[_; 2]> = SmallVec::new();
        match &bound.class {
            // A date that a narrower restriction rules out as the mandatory one is still a start or an end.
            Some(restrictions) => part.find_all(bound.parameter, &mut |_, binding| {
                if let Binding::Class(class) = binding
                    && let Some(known) = class.resolution.class().filter(|known| restrictions.admit(*known, rdl))
                {
                    classes.push(Some((rdl.canonical(known), class.code)));
                }
            }),
            None if part.fit() == ClassFit::Fits => {
                classes
                    .push(part.class().and_then(|class| Some((rdl.canonical(class.resolution.class()?), class.code))));
            }
            None => {}
        }
        if !classes.is_empty()
            && let Some(time) = part.time(bound.parameter)
        {
            dates.extend(classes.into_iter().map(|class| PeriodDate { assignment: part.instance(), time, class }));
        }
    }
    dates
}
