//! Compares two copies of one record, field by field.
//!
//! The later copy is the same if every field of the earlier one has the same value in it. It may have more fields.

use super::Record;
use super::fields::{Entry, Fields};
use super::value::Value;
use crate::template::definition::{FIELDS, FieldId, FieldType};

/// How a later copy of a record stands to an earlier one.
#[derive(Debug, Clone, Default)]
pub struct Comparison {
    pub changes: Vec<Difference>,
    /// What a message calls each field to which the later copy only adds.
    pub additions: Vec<String>,
}

/// One field, or one parameter that no field holds, whose values differ.
#[derive(Debug, Clone)]
pub struct Difference {
    /// What a message calls it.
    pub called: String,
    /// The parameter of the later copy's template that holds it, or else the name of the field.
    pub parameter: String,
    /// What a baseline knows it by.
    pub identity: String,
    pub earlier: Vec<Value>,
    pub later: Vec<Value>,
}

impl Comparison {
    pub fn of(earlier: &Record, later: &Record) -> Self {
        let mut comparison = Self::default();
        // The key has shown the two to be one record, and the revision says which of them stands.
        // An owner belongs to an identifier, so a record that is now called by a further identifier may have another.
        let is_compared = |field: &FieldId| {
            ![FIELDS.id, FIELDS.revision, FIELDS.withdrawn].contains(field)
                && !field.is_worked_out()
                && (*field != FIELDS.owner || earlier.name() == later.name())
        };
        for field in FieldId::all().filter(is_compared) {
            comparison.add_field(field, earlier, later);
        }
        comparison.add_parameters(earlier, later);
        if earlier.layout.kind != later.layout.kind {
            let [earlier, later] = [earlier, later].map(|it| vec![Value::Text(it.layout.kind_name().into())]);
            let name = || "kind".to_owned();
            comparison.changes.push(Difference { called: name(), parameter: name(), identity: name(), earlier, later });
        }
        comparison
    }

    pub fn is_same(&self) -> bool {
        self.changes.is_empty()
    }

    fn add_field(&mut self, field: FieldId, earlier: &Record, later: &Record) {
        let [before, now] = [earlier, later].map(|record| values(&record.fields, field));
        let called = || field.name().to_owned();
        if before.is_empty() {
            return self.additions.extend((!now.is_empty()).then(called));
        }
        let is_period = matches!(field.value_type(), FieldType::Start | FieldType::End);
        let is_same = if now.is_empty() {
            later.has_faults
        } else if let Some(unit) = field.unit() {
            amounts_are_kept(&earlier.fields, &later.fields, field, unit)
        } else {
            // A record may gain a later start beside its first, but a second product makes it another record.
            let counted =
                |record: &Record| record.fields.get(field).iter().map(|it| it.value.clone()).collect::<Vec<_>>();
            let adds_nothing = || now.iter().all(|it| before.iter().any(|old| old.is_kept_by(it)));
            are_kept(&before, &now)
                && if is_period { are_kept(&counted(earlier), &counted(later)) } else { adds_nothing() }
        };
        if !is_same {
            let parameter = later.layout.parameter_of(field).unwrap_or(field.name()).to_owned();
            let identity = if is_period { called() } else { parameter.clone() };
            self.changes.push(Difference { called: called(), parameter, identity, earlier: before, later: now });
        } else if !are_kept(&now, &before) {
            self.additions.push(called());
        }
    }

    /// A parameter is compared only where both templates have it, since the other form may have no room for it.
    fn add_parameters(&mut self, earlier: &Record, later: &Record) {
        for (index, field) in later.layout.parameters.iter().enumerate().filter(|(_, field)| !field.is_key) {
            let Some(theirs) = earlier.layout.parameters.iter().position(|it| it.name == field.name) else { continue };
            if self.changes.iter().any(|change| change.called == field.called) {
                continue;
            }
            let before: Vec<Value> = earlier.parameter(theirs).cloned().collect();
            let now: Vec<Value> = later.parameter(index).cloned().collect();
            if !(are_kept(&before, &now) || now.is_empty() && later.has_faults) {
                let (called, parameter, identity) = (field.called.clone(), field.property.clone(), field.name.clone());
                self.changes.push(Difference { called, parameter, identity, earlier: before, later: now });
            } else if !are_kept(&now, &before) && !self.additions.contains(&field.called) {
                self.additions.push(field.called.clone());
            }
        }
    }
}

/// A thing with no identifier gives its field no value, unless it is a product, which a record cannot do without.
fn values(fields: &Fields, field: FieldId) -> Vec<Value> {
    let all = fields.stated(field).iter().map(|entry| entry.value.clone());
    let is_anonymous = |value: &Value| value.named().is_some_and(|named| named.name().is_none());
    all.filter(|value| field == FIELDS.product || !is_anonymous(value)).collect()
}

/// Whether each earlier value is among the later ones. Values mostly come in the same order, so each search starts at
/// the value's own position.
fn are_kept(earlier: &[Value], later: &[Value]) -> bool {
    earlier.iter().enumerate().all(|(index, value)| {
        let (front, back) = later.split_at(index.min(later.len()));
        back.iter().chain(front).any(|it| value.is_kept_by(it))
    })
}

/// Whether each earlier amount is among the later ones, in its own unit. A lone amount is compared as it stands, since
/// a change of its unit is told under the unit.
fn amounts_are_kept(earlier: &Fields, later: &Fields, field: FieldId, unit: FieldId) -> bool {
    let unit_of = |fields: &Fields, amount: &Entry| {
        fields.stated(unit).iter().find(|it| it.pair == amount.pair).map(|it| it.value.clone())
    };
    let (before, now) = (earlier.stated(field), later.stated(field));
    let is_same_unit = |old: &Entry, new: &Entry| {
        (before.len(), now.len()) == (1, 1)
            || unit_of(earlier, old).zip(unit_of(later, new)).is_some_and(|(old, new)| old.is_kept_by(&new))
    };
    before.iter().all(|old| now.iter().any(|new| old.value.is_kept_by(&new.value) && is_same_unit(old, new)))
}

impl Difference {
    /// The values of one side that the other lacks. It is empty where the other side has them all, and more.
    pub fn only_in(&self, is_later: bool) -> Vec<&Value> {
        let is_in_later = |old: &Value| self.later.iter().any(|new| old.is_kept_by(new));
        let is_in_earlier = |new: &Value| self.earlier.iter().any(|old| old.is_kept_by(new));
        match is_later {
            true => self.later.iter().filter(|new| !is_in_earlier(new)).collect(),
            false => self.earlier.iter().filter(|old| !is_in_later(old)).collect(),
        }
    }
}
