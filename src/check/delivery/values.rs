//! What a record says, apart from its file and its form, so that it can be held against an earlier delivery's.

use crate::check::naming::{called, content};
use crate::dataset::Id;
use crate::finding::quoted;
use crate::template::definition::Type;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::{Check, PeriodBound};
use crate::template::recognize::{
    Binding, Identities, Identity, KeyHash, Match, MatchCursor, TimeInterval, identity_of, period_dates,
};

pub struct RecordValues {
    pub parts: Vec<Part>,
    /// A fault may be why a part is absent.
    pub has_faults: bool,
}

/// The values of one parameter, or the dates of one class.
pub struct Part {
    /// The same for the same part of another record, even of another template.
    pub id: String,
    pub parameter: String,
    pub called: String,
    pub values: Vec<PartValue>,
    /// The values are ways to name one shared thing, as an owner's name and code are. So any one in common will do.
    pub are_aliases: bool,
}

pub struct PartValue {
    pub shown: String,
    meaning: Meaning,
}

enum Meaning {
    Simple(KeyHash),
    Number(f64),
    Time(TimeInterval),
    /// By its identifiers or names, if it has any, and by what its attributes say.
    Instance(Identity, String),
}

impl PartValue {
    /// A time that is given more precisely, and an instance that has gained an identifier, still agree.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (&self.meaning, &other.meaning) {
            (Meaning::Simple(one), Meaning::Simple(other)) => one == other,
            (Meaning::Number(one), Meaning::Number(other)) => one == other,
            (Meaning::Time(one), Meaning::Time(other)) => !one.differs_from(*other),
            (Meaning::Instance(one, says), Meaning::Instance(other, other_says)) => {
                if one.0.is_empty() || other.0.is_empty() { says == other_says } else { one.is_same_as(other) }
            }
            _ => false,
        }
    }
}

impl RecordValues {
    /// Without the first key, which is what has shown two records to be one.
    pub fn of(matched: Match<'_>, identities: &mut Identities<'_>) -> Self {
        let mut values = Self { parts: Vec::new(), has_faults: !matched.is_perfect() };
        let mut done: ParameterSet =
            matched.plan.keys.iter().take(1).flat_map(|key| &key.parameters).copied().collect();
        for check in &matched.plan.checks {
            if let Check::Period { start, end } = check {
                values.add_period(matched, start, "start");
                values.add_period(matched, end, "end");
                done.insert(start.parameter);
                done.insert(end.parameter);
            }
        }
        let of_dates = date_parameters(matched);
        for (index, edge) in matched.plan.root().pattern.edges.iter().enumerate() {
            let is_new_date = |parameter: &ParameterId| of_dates.contains(*parameter) && !edge.binds.intersects(done);
            if let Some(parameter) = edge.binds.iter().find(is_new_date) {
                values.add_dates(matched.root(), index, parameter);
            }
        }
        for (id, parameter) in matched.definition().parameters.iter_enumerated() {
            if !done.union(of_dates).contains(id) && !matches!(parameter.kind, Type::Library) {
                values.add_parameter(matched, id, identities);
            }
        }
        values
    }

    /// An engine start is held against an engine start, and a take-off against a take-off.
    fn add_period(&mut self, matched: Match<'_>, bound: &PeriodBound, noun: &str) {
        let rdl = matched.context.templates.rdl;
        for date in period_dates(matched, bound) {
            let is_plain =
                |class| bound.class.as_ref().is_none_or(|it| it.classes().any(|it| rdl.canonical(it) == class));
            let called = match date.class {
                Some((_, Some(code))) => format!("{noun} {}", quoted(code)),
                Some((class, None)) if !is_plain(class) => format!("{noun} ({})", rdl.name(class)),
                _ => noun.to_owned(),
            };
            self.add(matched, called.clone(), bound.parameter, &called, PartValue::of_time(date.time));
        }
    }

    fn add_dates(&mut self, root: MatchCursor<'_>, edge: usize, parameter: ParameterId) {
        let matched = root.matched;
        let declared = &matched.definition().parameters[parameter];
        let is_whole_date = matches!(declared.kind, Type::Entity(_) | Type::DateTime);
        let called = if is_whole_date { called(matched.plan, matched.definition(), parameter) } else { "date" };
        for time in root.candidates(edge).filter(|part| root.counts(*part)).filter_map(|part| part.time(parameter)) {
            self.add(matched, declared.name.text.clone(), parameter, called, PartValue::of_time(time));
        }
    }

    fn add_parameter(&mut self, matched: Match<'_>, parameter: ParameterId, identities: &mut Identities<'_>) {
        let definition = matched.definition();
        let called = called(matched.plan, definition, parameter);
        matched.root().find_all(parameter, &mut |holder, binding| {
            let value = PartValue::of(holder, binding, identities);
            let part = self.add(matched, definition.parameters[parameter].name.text.clone(), parameter, called, value);
            part.are_aliases = !holder.node().pattern.is_own && matches!(binding, Binding::Value(_));
        });
    }

    fn add(
        &mut self,
        matched: Match<'_>,
        id: String,
        parameter: ParameterId,
        called: &str,
        value: PartValue,
    ) -> &mut Part {
        let index = self.parts.iter().rposition(|part| part.id == id).unwrap_or_else(|| {
            let parameter = matched.definition().parameters[parameter].property().to_owned();
            self.parts.push(Part { id, parameter, called: called.to_owned(), values: Vec::new(), are_aliases: false });
            self.parts.len() - 1
        });
        let part = &mut self.parts[index];
        part.values.push(value);
        part
    }
}

impl PartValue {
    fn of_time(time: TimeInterval) -> Self {
        Self { shown: time.to_string(), meaning: Meaning::Time(time) }
    }

    fn of(holder: MatchCursor<'_>, binding: Binding<'_>, identities: &mut Identities<'_>) -> Self {
        let context = holder.matched.context;
        if let Some(number) = binding.number() {
            return Self { shown: number.to_string(), meaning: Meaning::Number(number) };
        }
        let shown = match binding {
            Binding::Instance(instance) => return Self::of_instance(holder, instance, identities),
            Binding::Class(class) => class.code.unwrap_or(class.name).to_owned(),
            _ => quoted(binding.text().unwrap_or_default()),
        };
        Self { shown, meaning: Meaning::Simple(identity_of(&[binding], identities, context.templates.rdl).id()) }
    }

    fn of_instance(holder: MatchCursor<'_>, instance: Id, identities: &mut Identities<'_>) -> Self {
        let context = holder.matched.context;
        let base = Identities::chain(context, instance).last().copied().unwrap_or(instance);
        let mut identity = identities.of(instance);
        identity.0.retain(|alias| *alias != context.instance_alias(base));
        let says = content(context.dataset, base);
        let shown = identities.name(instance).map_or_else(|| says.clone(), |name| quoted(&name));
        Self { shown, meaning: Meaning::Instance(identity, says) }
    }
}

/// The parameters that are dates, or parts of one. They are compared as times, so that a zone makes no difference.
fn date_parameters(matched: Match<'_>) -> ParameterSet {
    let calendar = &matched.context.templates.conventions().calendar;
    let fields = [calendar.date, calendar.time, calendar.offset].into_iter().flatten().flatten();
    let entities: Vec<_> = fields.chain(calendar.date_time.into_iter().flatten()).map(|field| field.entity).collect();
    let of_calendar = matched.plan.nodes.iter().filter(|node| node.entities.iter().any(|it| entities.contains(it)));
    let declared = matched.definition().parameters.iter_enumerated();
    let texts = declared.filter(|(_, parameter)| matches!(parameter.kind, Type::DateTime)).map(|(id, _)| id).collect();
    of_calendar.map(|node| node.pattern.own_parameters).fold(texts, ParameterSet::union)
}
