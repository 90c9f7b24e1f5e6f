//! Reads the fields of a record from its match, by the places that its template declares.

use smallvec::{SmallVec, smallvec};

use super::fields::{Entry, Fields};
use super::names::{self, Names};
use super::value::Value;
use crate::rdl::ClassId;
use crate::step::dataset::Id;
use crate::template::definition::{FIELDS, FieldId, FieldSet, FieldType, hours_in};
use crate::template::ids::ParameterId;
use crate::template::plan::TimeInterval;
use crate::template::plan::rules::{Datum, FieldPlace, FieldPlaces, Source, Step, ValueSource, ValueType, Variable};
use crate::template::recognize::{Identities, Match, MatchContext};
use crate::template::values::{self, Found, Place, Reader, rows};

/// What one thread keeps from record to record.
pub struct FieldReader<'a> {
    context: &'a MatchContext<'a>,
    /// It also has the slips that the paths have met, and the instances of which a limit has left something out.
    pub paths: Reader<'a>,
    pub(super) names: Names<'a>,
    entries: Vec<Entry>,
    /// The fields of the last record in which a fault, which is already reported, may hide a value.
    pub doubtful: FieldSet,
}

/// A number and the classes of its unit.
type Amount = (values::Value, Option<values::Value>);

impl<'a> FieldReader<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let (entries, doubtful) = Default::default();
        Self { context, paths: Reader::new(context), names: Names::new(context), entries, doubtful }
    }

    pub fn read(&mut self, matched: Match<'_>, wanted: FieldSet, identities: &mut Identities<'_>) -> Fields {
        self.doubtful = FieldSet::default();
        let Ok(all) = self.context.templates.places(matched.plan) else { return Fields::default() };
        self.paths.begin_record(&all.parts);
        for (field, places) in all.fields.iter().filter(|(field, _)| wanted.contains(*field)) {
            let before = self.entries.len();
            for place in places {
                self.read_place(matched, all, *field, place, identities);
                if self.entries.len() > before {
                    break;
                }
            }
        }
        self.entries.sort_by_key(|entry| entry.field);
        Fields(self.entries.drain(..).collect())
    }

    fn read_place(
        &mut self,
        matched: Match<'_>,
        all: &FieldPlaces,
        field: FieldId,
        place: &FieldPlace,
        identities: &mut Identities<'_>,
    ) {
        let mut found = self.paths.all(matched, &all.parts, &place.value);
        if found.is_doubtful {
            self.doubtful.insert(field);
        }
        if !field.excepted_classes().is_empty() {
            found.values.retain(|value| !self.is_only_excepted(field, matched.root().instance(), value.place.holder));
        }
        if found.count == 0 && found.values.is_empty() {
            return;
        }
        let before = self.entries.len();
        match field.value_type() {
            FieldType::Text | FieldType::Name | FieldType::Product | FieldType::Start | FieldType::End => {
                for value in &found.values {
                    let converted = self.convert(field.value_type(), &value.datum, identities);
                    self.add(field, 0, converted, value.place);
                }
            }
            FieldType::Owner => {
                keep_owner_of_first_identifier(matched, all, &place.value, &mut found);
                self.read_owner(field, &found, identities);
            }
            FieldType::Time => {
                let times: SmallVec<[_; 2]> = found.values.iter().filter_map(values::Value::date).collect();
                let first = found.first.unwrap_or(Place::of(matched.root().instance()));
                self.add(field, 0, TimeInterval::agreed(&times).map(Value::Time), first);
            }
            FieldType::Class => self.read_classes(field, &found, own_classes(all, &place.value)),
            FieldType::Amount | FieldType::Hours => {
                let amounts = self.amounts(matched, all, place, found);
                self.read_amounts(field, &amounts);
            }
            FieldType::Revision => {
                let revisions = found.values.iter().filter_map(|it| Some((whole_number(&it.datum)?, it.place)));
                if let Some((revision, place)) = revisions.max_by_key(|(revision, _)| *revision) {
                    self.add(field, 0, Some(Value::Number(revision.into())), place);
                }
            }
            FieldType::Flag => found.first.into_iter().for_each(|it| self.add(field, 0, Some(Value::Flag(true)), it)),
        }
        if !matches!(field.value_type(), FieldType::Amount) {
            self.order_from(before, field);
        }
    }

    /// Whether a value is given to the record only by assignments of a class that the field leaves out.
    fn is_only_excepted(&self, field: FieldId, record: Id, holder: Id) -> bool {
        let of_record = || self.context.referrers.all(record).iter().map(|referrer| referrer.id());
        if !of_record().any(|assignment| self.is_excepted(field, assignment)) {
            return false;
        }
        let of_value = self.context.referrers.all(holder);
        let gives_it = |it: &Id| *it == holder || of_value.binary_search_by_key(it, |referrer| referrer.id()).is_ok();
        let mut assignments = of_record().filter(gives_it).peekable();
        assignments.peek().is_some() && assignments.all(|assignment| self.is_excepted(field, assignment))
    }

    fn is_excepted(&self, field: FieldId, assignment: Id) -> bool {
        let rdl = self.context.templates.rdl;
        let classes = self.context.classes_of(assignment).filter_map(|class| class.resolution.class());
        let mut lineage = classes.flat_map(|class| [class].into_iter().chain(rdl.ancestors(class)));
        lineage.any(|class| field.excepted_classes().iter().any(|name| name == rdl.name(class)))
    }

    fn add(&mut self, field: FieldId, pair: u16, value: Option<Value>, place: Place) {
        self.entries.extend(value.map(|value| Entry { field, pair, value, place }));
    }

    /// Sorts the values of one field and drops repeats, so that a record does not depend on the order of its file.
    fn order_from(&mut self, first: usize, field: FieldId) {
        if self.entries.len() - first < 2 {
            return;
        }
        let mut own = self.entries.split_off(first);
        own.sort_by(|a, b| (a.value.text().is_none(), a.value.text()).cmp(&(b.value.text().is_none(), b.value.text())));
        own.dedup_by(|a, b| match (&a.value, &b.value) {
            (Value::Named(one), Value::Named(other)) => one.identity.is_same_as(&other.identity),
            (one, other) => one.text() == other.text(),
        });
        // A record may have several identifiers, and is called by the least.
        own.truncate(if field == FIELDS.id { 1 } else { own.len() });
        self.entries.append(&mut own);
    }

    fn convert(&mut self, due: FieldType, datum: &Datum, identities: &mut Identities<'_>) -> Option<Value> {
        Some(match (datum, due) {
            (Datum::Instance(item), FieldType::Product) => {
                Value::Named(self.names.thing(self.names.product(*item)?, identities))
            }
            (Datum::Instance(instance), _) => Value::Named(self.names.thing(*instance, identities)),
            (Datum::Text(text), FieldType::Name) => Value::Named(names::of_texts(smallvec![(0, Box::from(&**text))])?),
            (Datum::Text(text), _) => Value::Text(text.clone()),
            (Datum::Date(time), _) => Value::Time(*time),
            _ => return None,
        })
    }

    /// An owner is an instance in one model, and in another the texts of that instance's identifiers.
    fn read_owner(&mut self, field: FieldId, found: &Found, identities: &mut Identities<'_>) {
        let Some(first) = found.values.first() else { return };
        let owner = match first.datum {
            Datum::Instance(instance) => Some(self.names.thing(instance, identities)),
            _ => self.names.owner(&found.values.iter().collect::<SmallVec<[_; 2]>>()),
        };
        self.add(field, 0, owner.filter(|owner| owner.name().is_some()).map(Value::Named), first.place);
    }

    /// `left_out` are the classes that every record of the template has, and that therefore say nothing.
    fn read_classes(&mut self, field: FieldId, found: &Found, left_out: impl Fn(ClassId) -> bool) {
        let all: SmallVec<[Datum; 2]> = found.values.iter().map(|value| value.datum.clone()).collect();
        for instance in self.most_specific(&all) {
            if !self.class_id(instance).is_some_and(&left_out) {
                let class = self.names.class(instance).map(Value::Class);
                self.add(field, 0, class, Place::of(instance));
            }
        }
    }

    /// A code is no class of its own, though it stands for that of its code system.
    fn class_id(&self, instance: Id) -> Option<ClassId> {
        let class = self.context.classes.of(instance).filter(|class| class.code.is_none())?;
        Some(self.context.templates.rdl.canonical(class.resolution.class()?))
    }

    /// The instances that name some classes. A unit that is a `kilometre` and a `Length_unit` is just a kilometre.
    fn most_specific(&self, classes: &[Datum]) -> SmallVec<[Id; 2]> {
        let members =
            classes.iter().flat_map(|it| if let Datum::AnyOf(all) = it { all } else { std::slice::from_ref(it) });
        let all: SmallVec<[Id; 2]> =
            members.filter_map(|it| if let Datum::Class(instance) = it { Some(*instance) } else { None }).collect();
        let is_below = |other: &Id, class: ClassId| {
            self.class_id(*other).is_some_and(|other| other != class && self.context.templates.rdl.is_a(other, class))
        };
        let has_subclass = |it: &Id| self.class_id(*it).is_some_and(|class| all.iter().any(|it| is_below(it, class)));
        all.iter().copied().filter(|instance| !has_subclass(instance)).collect()
    }

    /// Pairs each number with its unit.
    fn amounts(
        &mut self,
        matched: Match<'_>,
        all: &FieldPlaces,
        place: &FieldPlace,
        found: Found,
    ) -> SmallVec<[Amount; 1]> {
        let Some(unit) = &place.unit else { return SmallVec::new() };
        if let Some(pairs) = paired(matched, &place.value, unit) {
            return pairs;
        }
        // Both paths pass the same parts in the same order.
        let units = self.paths.all(matched, &all.parts, unit).values;
        let is_whole = units.len() == found.values.len();
        found.values.into_iter().zip(units).filter(|_| is_whole).map(|(value, unit)| (value, Some(unit))).collect()
    }

    /// Two numbers in one unit that differ are an error of their own, and neither of them counts.
    fn read_amounts(&mut self, field: FieldId, amounts: &[Amount]) {
        let mut read: SmallVec<[_; 1]> = SmallVec::new();
        for (amount, unit) in amounts {
            let (Datum::Number(number), Some(unit)) = (&amount.datum, unit) else { continue };
            let instances = self.most_specific(std::slice::from_ref(&unit.datum));
            let mut classes: SmallVec<[_; 1]> =
                instances.into_iter().filter_map(|it| self.names.unit(it, amount.place.holder)).collect();
            classes.sort_by(|a, b| a.name.cmp(&b.name));
            classes.dedup_by_key(|class| class.meaning);
            let meaning: SmallVec<[_; 1]> = classes.iter().map(|class| class.meaning).collect();
            read.extend((number.is_finite() && !classes.is_empty()).then_some((
                meaning,
                classes,
                *number,
                amount.place,
            )));
        }
        if field.adds_up() {
            let hours = read
                .iter()
                .map(|(_, classes, number, _)| classes.iter().find_map(|it| self.in_hours(*number, it.instance)));
            let sum: Option<f64> = hours.sum();
            return read.first().into_iter().for_each(|(.., place)| self.add(field, 0, sum.map(Value::Number), *place));
        }
        read.sort_by(|a, b| (&a.1[0].name, &a.0).cmp(&(&b.1[0].name, &b.0)));
        let is_one = read.len() == 1;
        for (same_unit, pair) in read.chunk_by(|a, b| a.0 == b.0).zip(1..=u16::MAX) {
            let [(_, classes, number, place), others @ ..] = same_unit else { continue };
            let pair = if is_one { 0 } else { pair };
            if others.iter().any(|(_, _, other, _)| other != number) {
                self.doubtful.insert(field);
            } else if let Some(unit) = field.unit() {
                self.add(field, pair, Some(Value::Number(*number)), *place);
                for class in classes {
                    self.add(unit, pair, Some(Value::Class(class.clone())), Place::of(class.instance));
                }
            } else if self.entries.last().is_none_or(|last| last.field != field) {
                let hours = classes.iter().find_map(|class| self.in_hours(*number, class.instance));
                self.add(field, 0, hours.map(Value::Number), *place);
            }
        }
    }

    fn in_hours(&self, number: f64, unit: Id) -> Option<f64> {
        let (rdl, class) = (self.context.templates.rdl, self.class_id(unit)?);
        let factor = [class].into_iter().chain(rdl.ancestors(class)).find_map(|class| hours_in(rdl.name(class)))?;
        // Dividing by 60 rounds once, and multiplying by a sixtieth would round twice.
        Some(if factor < 1.0 { number / factor.recip().round() } else { number * factor })
    }
}

/// The parameter that a path is, if it is no more than that.
fn as_parameter(variable: &Variable) -> Option<(ParameterId, &ValueType)> {
    match &variable.source {
        Source::Own(ValueSource::Parameter(parameter, value_type)) if variable.steps.is_empty() => {
            Some((*parameter, value_type))
        }
        _ => None,
    }
}

/// The values of two parameters, each of the first with the value of the second that lies in the same part.
fn paired(matched: Match<'_>, one: &Variable, other: &Variable) -> Option<SmallVec<[Amount; 1]>> {
    let both = [as_parameter(one)?, as_parameter(other)?];
    let type_of = |wanted| both.iter().find(|(parameter, _)| *parameter == wanted).map(|(_, value_type)| *value_type);
    let rows = rows(matched.root(), both.iter().map(|(parameter, _)| *parameter).collect(), &type_of)?;
    let pair = |row: &values::Row| {
        let [one, other] = both.map(|(wanted, _)| row.iter().find(|(it, _)| *it == wanted).map(|(_, it)| it.clone()));
        Some((one?, other))
    };
    Some(rows.iter().filter_map(pair).collect())
}

/// A record with several identifiers may have an owner for each. Its owner is that of the identifier that it is called by.
fn keep_owner_of_first_identifier(matched: Match<'_>, all: &FieldPlaces, owner: &Variable, found: &mut Found) {
    let identifier = all.fields.iter().find(|(field, _)| *field == FIELDS.id).and_then(|(_, places)| places.first());
    let Some(pairs) = identifier.filter(|_| found.values.len() > 1).and_then(|it| paired(matched, &it.value, owner))
    else {
        return;
    };
    let text = |value: &values::Value| if let Datum::Text(text) = &value.datum { Some(text.clone()) } else { None };
    let first = pairs.iter().filter_map(|(identifier, _)| text(identifier)).min();
    found.values = pairs.into_iter().filter(|(it, _)| text(it) == first).filter_map(|(_, owner)| owner).collect();
}

/// Tells the classes that the last step of a path asks for, as `class(Cumulative_product_usage)` does.
fn own_classes<'p>(all: &'p FieldPlaces, variable: &Variable) -> impl Fn(ClassId) -> bool + 'p {
    let part =
        variable.steps.last().and_then(|step| if let Step::Part(index) = step { all.parts.get(*index) } else { None });
    let classes = part.and_then(|part| part.class.as_ref());
    move |class| classes.is_some_and(|(_, classes)| classes.classes().any(|own| own == class))
}

fn whole_number(datum: &Datum) -> Option<u32> {
    match datum {
        Datum::Text(text) if text.trim().bytes().all(|byte| byte.is_ascii_digit()) => text.trim().parse().ok(),
        Datum::Number(number) if number.fract() == 0.0 && *number >= 0.0 => Some(*number as u32),
        _ => None,
    }
}
