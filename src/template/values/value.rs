//! A value that a path has led to, with the place that it came from.

use smallvec::SmallVec;

use crate::base::text::Span;
use crate::step::dataset::{self, Dataset, Id};
use crate::step::schema::AttrId;
use crate::template::definition::FieldId;
use crate::template::definition::argument::{self, NULL};
use crate::template::ids::ParameterId;
use crate::template::plan::TimeInterval;
use crate::template::plan::rules::{Datum, Reduction, ValueType};
use crate::template::recognize::{Binding, ClassFit, MatchContext, MatchCursor};

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub holder: Id,
    /// With none, the instance as a whole.
    pub attr: Option<AttrId>,
}

#[derive(Debug, Clone)]
pub struct Value {
    pub datum: Datum,
    pub place: Place,
    /// Where `has` is false, a part that would have done if it were whole.
    pub incomplete: Option<Incomplete>,
    /// For a rule on a kind: the field that states it, and the number that it shares with its unit or its amount.
    pub field: Option<(FieldId, u16)>,
}

pub type Values = SmallVec<[Value; 1]>;

#[derive(Debug, Clone, Copy)]
pub struct Incomplete {
    pub part: Id,
    /// Of the part's own template.
    pub parameter: Option<ParameterId>,
    /// The parameter is there, and wrong.
    pub is_wrong: bool,
}

/// All that one step leads to from one instance.
#[derive(Debug, Clone, Default)]
pub struct Found {
    pub values: Values,
    /// How many there are, and the first, by what counts for `has`.
    pub count: usize,
    pub first: Option<Place>,
    /// A fault that is already reported may hide another.
    pub is_doubtful: bool,
    pub incomplete: Option<Incomplete>,
    /// Unknown classes that look meant as the one that was sought.
    pub slips: Vec<Id>,
}

impl Place {
    pub fn of(holder: Id) -> Self {
        Self { holder, attr: None }
    }

    pub fn span(self, dataset: &Dataset<'_>) -> Span {
        let value = self.attr.and_then(|attr| dataset.get(self.holder, attr));
        value.map_or_else(|| dataset.head(self.holder), dataset::Value::span)
    }
}

impl Value {
    pub fn new(datum: Datum, place: Place) -> Self {
        Self { datum, place, incomplete: None, field: None }
    }

    /// Nothing for a value that is unset, unknown or faulty.
    pub fn of_attribute(
        context: &MatchContext<'_>,
        value: dataset::Value<'_>,
        value_type: &ValueType,
        place: Place,
    ) -> Option<Self> {
        if let Some(target) = value.reference() {
            return Self::of_instance(context, target, value_type);
        }
        let text = || value.untyped().scalar_text().filter(|text| argument::is_sent(text) && *text != NULL);
        let datum = match value_type {
            ValueType::Number => Datum::Number(Binding::Value(value).number()?),
            ValueType::Date => Datum::Date(TimeInterval::parse(text()?)?),
            ValueType::Choice(kind) => Datum::Text(argument::shown(kind, &argument::of(value)?).into_owned().into()),
            ValueType::Class => Datum::Class(place.holder),
            ValueType::Text | ValueType::Duration | ValueType::Instance(_) => Datum::Text(text()?.into()),
        };
        Some(Self::new(datum, place))
    }

    pub fn of_instance(context: &MatchContext<'_>, instance: Id, value_type: &ValueType) -> Option<Self> {
        let datum = match value_type {
            ValueType::Date => {
                Datum::Date(TimeInterval::of(instance, context.dataset, &context.templates.conventions().calendar)?)
            }
            _ => Datum::Instance(instance),
        };
        Some(Self::new(datum, Place::of(instance)))
    }

    /// Of what one candidate gives a parameter. A class that its template refuses has been reported as such.
    pub fn of_parameter(cursor: MatchCursor<'_>, parameter: ParameterId, value_type: &ValueType) -> Option<Self> {
        let (context, holder) = (cursor.matched.context, cursor.instance());
        let datum = match (cursor.own(parameter)?, value_type) {
            (Binding::Value(value), _) => {
                let read = cursor.node().pattern.reads.iter().find(|read| read.parameter == parameter)?;
                return Self::of_attribute(context, value, value_type, Place { holder, attr: Some(read.attr) });
            }
            (Binding::Instance(instance), _) => return Self::of_instance(context, instance, value_type),
            (Binding::Class(_), _) if matches!(cursor.fit(), ClassFit::Wrong | ClassFit::Missing) => return None,
            (Binding::Class(_), ValueType::Class) => Datum::Class(holder),
            // The last part of an IRI spells a space as `%20`.
            (Binding::Class(class), _) if class.library.is_none() && class.code.is_none() => {
                Datum::Text(percent_encoding::percent_decode_str(class.name).decode_utf8_lossy().into())
            }
            (Binding::Class(class), _) => Datum::Text(class.code.unwrap_or(class.name).into()),
            (Binding::Library(urn), _) => Datum::Text(urn.into()),
        };
        Some(Self::new(datum, Place::of(holder)))
    }

    pub fn date(&self) -> Option<TimeInterval> {
        if let Datum::Date(date) = self.datum { Some(date) } else { None }
    }
}

/// Nothing for no values.
pub fn any_of(values: &[Value]) -> Datum {
    match values {
        [] => Datum::Unknown,
        [only] => only.datum.clone(),
        _ => Datum::AnyOf(values.iter().map(|value| value.datum.clone()).collect()),
    }
}

impl Found {
    /// For a value that counts as soon as it is there.
    pub fn add(&mut self, value: Value) {
        self.add_whole(value.place);
        self.values.push(value);
    }

    pub fn add_whole(&mut self, place: Place) {
        self.count += 1;
        self.first.get_or_insert(place);
    }

    pub fn append(&mut self, other: &Self) {
        self.values.extend(other.values.iter().cloned());
        self.count += other.count;
        self.first = self.first.or(other.first);
        self.is_doubtful |= other.is_doubtful;
        self.incomplete = self.incomplete.or(other.incomplete);
        self.slips.extend(&other.slips);
    }

    /// `owner` gives the instance that the step started from.
    pub fn reduce(&self, reduction: Reduction, owner: impl Fn() -> Id) -> Value {
        let of_owner = |datum| Value::new(datum, Place::of(owner()));
        let order = |one: &&Value, other: &&Value| match (&one.datum, &other.datum) {
            (Datum::Number(one), Datum::Number(other)) => one.total_cmp(other),
            _ => one.date().map(TimeInterval::earliest).cmp(&other.date().map(TimeInterval::earliest)),
        };
        let value = match (reduction, self.first) {
            (Reduction::Has, Some(first)) => Some(Value::new(Datum::Presence(true), first)),
            (Reduction::Has | Reduction::Count, _) if self.is_doubtful => None,
            (Reduction::Has, None) => Some(Value { incomplete: self.incomplete, ..of_owner(Datum::Presence(false)) }),
            (Reduction::Count, _) => Some(of_owner(Datum::Number(self.count as f64))),
            (Reduction::Min, _) => self.values.iter().min_by(order).cloned(),
            (Reduction::Max, _) => self.values.iter().max_by(order).cloned(),
            (Reduction::AnyOf, _) => self.values.first().map(|first| Value::new(any_of(&self.values), first.place)),
        };
        value.unwrap_or_else(|| of_owner(Datum::Unknown))
    }
}
