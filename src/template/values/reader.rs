//! Follows paths from a record to their values.

use std::borrow::Cow;

use foldhash::HashMap;

use super::parts;
use super::rows::Row;
use super::value::{Found, Place, Value, Values};
use crate::step::dataset::{Id, Referrers};
use crate::template::definition::TemplateKind;
use crate::template::ids::TemplateId;
use crate::template::plan::conventions::Field;
use crate::template::plan::rules::{AssignedPart, Datum, Source, Step, ValueSource, ValueType, Variable};
use crate::template::recognize::{Identities, MOST_ALIASES, Match, MatchContext, Matcher, Mode, identified};

/// What has fewer is seldom asked about again, so its parts are not kept.
const FEW_REFERRERS: usize = 8;

pub struct Reader<'a> {
    context: &'a MatchContext<'a>,
    matcher: Matcher<'a>,
    /// The parts of the present record itself, by their index. Several rules ask for the same.
    own: Vec<Option<Found>>,
    /// The parts of what many records refer to, by itself and with what it stands for.
    hubs: HashMap<(TemplateId, usize, Id), Found>,
    chains: HashMap<(TemplateId, usize, Id), Found>,
    /// The slips in classes that the paths have met since this was last cleared.
    pub slips: Vec<Id>,
    /// The instances of which a limit has left something out.
    pub truncated: Vec<Id>,
}

impl<'a> Reader<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let matcher = Matcher::new(context, Mode::Thorough);
        let (own, hubs, chains, slips, truncated) = Default::default();
        Self { context, matcher, own, hubs, chains, slips, truncated }
    }

    pub fn begin_record(&mut self, parts: &[AssignedPart]) {
        self.own.clear();
        self.own.resize(parts.len(), None);
    }

    /// There is at least one, which is unknown if the path leads nowhere.
    pub fn values(&mut self, matched: Match<'_>, parts: &[AssignedPart], variable: &Variable, row: &Row) -> Values {
        let root = matched.root().instance();
        let of_root = |datum| Values::from([Value::new(datum, Place::of(root))]);
        if let (Source::Record, [step], Some(reduction)) = (&variable.source, &variable.steps[..], variable.reduction)
            && let found = self.follow(matched, parts, step, root)
            && found.slips.is_empty()
        {
            return [found.reduce(reduction, || root)].into();
        }
        let mut values = match (&variable.source, variable.reduction.filter(|_| variable.steps.is_empty())) {
            // Fields are themselves read by paths, so no path starts at one.
            (Source::Field(..), _) => Values::new(),
            (Source::Record, _) => of_root(Datum::Instance(root)),
            (Source::TimeStamp, None) => of_root(self.context.time_stamp.map_or(Datum::Unknown, Datum::Date)),
            (Source::TimeStamp, Some(reduction)) => {
                let mut found = Found::default();
                let stamp = self.context.time_stamp;
                stamp.into_iter().for_each(|it| found.add(Value::new(Datum::Date(it), Place::of(root))));
                [found.reduce(reduction, || root)].into()
            }
            (Source::Own(reading), Some(reduction)) => {
                [parts::read(matched, reading).reduce(reduction, || root)].into()
            }
            (Source::Own(ValueSource::Parameter(parameter, _)), None) => {
                row.iter().filter(|(id, _)| id == parameter).map(|(_, value)| value.clone()).collect()
            }
            (Source::Own(reading), None) => parts::read(matched, reading).values,
        };
        for (index, step) in variable.steps.iter().enumerate() {
            let reduction = variable.reduction.filter(|_| index + 1 == variable.steps.len());
            for value in std::mem::take(&mut values) {
                let Datum::Instance(instance) = value.datum else { continue };
                let (context, mut slips) = (self.context, std::mem::take(&mut self.slips));
                let found = self.follow(matched, parts, step, instance);
                slips.extend(&found.slips);
                match reduction {
                    Some(reduction) => values.push(found.reduce(reduction, || owner(context, step, instance, root))),
                    None => values.extend(found.values.iter().cloned()),
                }
                self.slips = slips;
            }
            if (index > 0 || !matches!(step, Step::Part(_))) && values.len() > MOST_ALIASES {
                self.truncated.push(root);
                values.truncate(MOST_ALIASES);
            }
        }
        if values.is_empty() { of_root(Datum::Unknown) } else { values }
    }

    /// Everything that a path leads to. Unlike [`Self::values`], it gives no value for a path that leads nowhere.
    pub fn all(&mut self, matched: Match<'_>, parts: &[AssignedPart], variable: &Variable) -> Found {
        let root = matched.root().instance();
        let (mut found, steps) = match (&variable.source, variable.steps.split_first()) {
            (Source::Own(reading), _) => (parts::read(matched, reading), &variable.steps[..]),
            (Source::Record, Some((first, rest))) => (self.follow(matched, parts, first, root).into_owned(), rest),
            _ => return Found::default(),
        };
        for step in steps {
            let mut further = Found { is_doubtful: found.is_doubtful, slips: found.slips, ..Found::default() };
            for value in found.values.iter().take(MOST_ALIASES) {
                if let Datum::Instance(instance) = value.datum {
                    further.append(&self.follow(matched, parts, step, instance));
                }
            }
            self.truncated.extend((found.values.len() > MOST_ALIASES).then_some(root));
            found = further;
        }
        self.slips.extend(&found.slips);
        found
    }

    fn follow(&mut self, matched: Match<'_>, parts: &[AssignedPart], step: &Step, instance: Id) -> Cow<'_, Found> {
        let index = match step {
            Step::Attribute(fields, value_type) => return Cow::Owned(self.attribute(fields, value_type, instance)),
            Step::Part(index) => *index,
        };
        let (context, part) = (self.context, &parts[index]);
        if instance == matched.root().instance() {
            let own = self.own[index].get_or_insert_with(|| {
                let is_whole_match = matched.definition().kind != TemplateKind::Base;
                let known = is_whole_match.then(|| parts::find_in_match(matched, part)).flatten();
                known.unwrap_or_else(|| parts::find(context, &mut self.matcher, part, instance))
            });
            return Cow::Borrowed(own);
        }
        let key = (matched.plan.template, index, instance);
        if context.referrers.all(instance).len() < FEW_REFERRERS {
            return Cow::Owned(self.find_along_chain(key, part));
        }
        if !self.chains.contains_key(&key) {
            let found = self.find_along_chain(key, part);
            self.chains.insert(key, found);
        }
        Cow::Borrowed(self.chains.entry(key).or_default())
    }

    /// The parts of an instance, and of what it stands for.
    fn find_along_chain(&mut self, (template, index, instance): (TemplateId, usize, Id), part: &AssignedPart) -> Found {
        let context = self.context;
        let chain = Identities::chain(context, instance);
        let holders = if part.is_identifier { identified(context, instance).collect() } else { chain.clone() };
        let mut all = Found::default();
        for holder in holders {
            if !Referrers::are_many(context.referrers.all(holder)) {
                all.append(&self.find_bounded(part, holder));
                continue;
            }
            let key = (template, index, holder);
            if !self.hubs.contains_key(&key) {
                let found = self.find_bounded(part, holder);
                self.hubs.insert(key, found);
            }
            self.hubs.get(&key).into_iter().for_each(|found| all.append(found));
        }
        // A version whose product is a faulty reference may well have had the part there.
        let is_faulty = |field: &Field| {
            chain.iter().any(|link| field.of(context.dataset, *link).is_some_and(|value| value.is_faulty()))
        };
        all.is_doubtful |= all.count == 0 && context.templates.conventions().stands_for.iter().any(is_faulty);
        all
    }

    /// Every record that refers to the instance pays for each of its values.
    fn find_bounded(&mut self, part: &AssignedPart, instance: Id) -> Found {
        let mut found = parts::find(self.context, &mut self.matcher, part, instance);
        if found.values.len() > MOST_ALIASES {
            self.truncated.push(instance);
            found.values.truncate(MOST_ALIASES);
        }
        found.slips.truncate(MOST_ALIASES);
        found
    }

    fn attribute(&self, fields: &[Field], value_type: &ValueType, holder: Id) -> Found {
        let dataset = self.context.dataset;
        let mut found = Found { is_doubtful: dataset.kind(holder).is_broken, ..Found::default() };
        let Some((field, value)) = fields.iter().find_map(|field| Some((field, field.of(dataset, holder)?))) else {
            return found;
        };
        for member in value.members() {
            found.is_doubtful |= member.is_faulty();
            let value = Value::of_attribute(self.context, member, value_type, Place { holder, attr: Some(field.attr) });
            value.into_iter().for_each(|value| found.add(value));
        }
        found
    }
}

/// What lacks a part, if it is missing: the product, by whichever version or view a record names it.
fn owner(context: &MatchContext<'_>, step: &Step, instance: Id, root: Id) -> Id {
    match step {
        Step::Part(_) if instance != root => Identities::chain(context, instance).pop().unwrap_or(instance),
        _ => instance,
    }
}
