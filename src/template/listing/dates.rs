//! A record's dates as values, for a reader who does not want to follow further calls.

use crate::rdl::{ClassId, STD};
use crate::step::dataset::Id;
use crate::template::ids::ParameterId;
use crate::template::plan::conventions::Field;
use crate::template::plan::rules::anchor;
use crate::template::plan::{Plan, TimeInterval};
use crate::template::recognize::{MatchContext, Matcher, Mode};

/// Each is a time in UTC, or a day where the data gives no time.
#[derive(Default)]
pub struct Dates {
    /// The first actual start.
    pub start: Option<String>,
    /// The last actual end.
    pub end: Option<String>,
    /// In the order of time, each after its class.
    pub all: Vec<(Option<String>, String)>,
}

pub struct DateReader<'a> {
    context: &'a MatchContext<'a>,
    matcher: Matcher<'a>,
    /// The template of a date's assignment, and the field that leads from there to the record.
    plan: &'a Plan,
    item: ParameterId,
    items: Field,
    start: Option<ClassId>,
    end: Option<ClassId>,
}

impl<'a> DateReader<'a> {
    /// Nothing for a schema that has no dates.
    pub fn new(context: &'a MatchContext<'a>) -> Option<Self> {
        let templates = context.templates;
        let parts = &templates.conventions().parts;
        let plan = templates.plan_named(&parts.get("date")?.template)?;
        let (item, items) = anchor(plan, templates.definition(plan), &[], templates.schema)?;
        let class = |part: &str| templates.rdl.lookup(templates.rdl.library(STD)?, parts.get(part)?.class.as_ref()?);
        let matcher = Matcher::new(context, Mode::Thorough);
        Some(Self { context, matcher, plan, item, items, start: class("start_date"), end: class("end_date") })
    }

    pub fn read(&mut self, record: Id) -> Dates {
        let mut found: Vec<(TimeInterval, Option<ClassId>, Option<String>)> = Vec::new();
        for assignment in self.context.referring(record, self.items) {
            let Some(matched) = self.matcher.follow_some(self.plan, assignment, |it| !it.binds.contains(self.item))
            else {
                continue;
            };
            let (root, class) = (matched.root(), matched.root().class());
            let time = self.plan.parameters.keys().next().and_then(|first| root.time(first));
            let name = class.map(|class| class.name.to_owned());
            found.extend(time.map(|time| (time, class.and_then(|class| class.resolution.class()), name)));
        }
        found.sort_by_key(|(time, ..)| time.earliest());
        let rdl = self.context.templates.rdl;
        let bound = |wanted: Option<ClassId>, is_end: bool| {
            let fitting = found.iter().filter(|(_, class, _)| class.zip(wanted).is_some_and(|(a, b)| rdl.is_a(a, b)));
            fitting.map(|(time, ..)| *time).min_by_key(|time| time.rank_as_bound(is_end)).map(written)
        };
        let named = |(time, class, name): &(TimeInterval, Option<ClassId>, Option<String>)| {
            (class.map(|class| rdl.name(class).to_owned()).or_else(|| name.clone()), written(*time))
        };
        Dates { start: bound(self.start, false), end: bound(self.end, true), all: found.iter().map(named).collect() }
    }
}

fn written(time: TimeInterval) -> String {
    time.in_utc_form().filter(|_| time.has_zone()).unwrap_or_else(|| time.to_string())
}
