//! Checks one value against its type, and says what is wrong with it.

use super::members::{fixed_size_range, is_within, miscounted_members, repeats};
use super::wording::{count_of, entities_of, expected, few_of, found, range, subject};
use crate::dataset::{Address, Data, Dataset, Id, Value, Values};
use crate::finding::{Code, Finding, Findings, one_of, with_article};
use crate::schema::Layout;
use crate::schema::model::{Aggregate, Domain, Extent, Type};
use crate::schema::{AttrId, NO_VALUE, Schema};
use crate::util::suggest;

/// Accepts a reference, in an attribute, to an instance that the schema does not allow there.
pub type Tolerance<'t> = &'t (dyn Fn(AttrId, &Layout) -> bool + Sync);

#[derive(Default)]
pub struct Inspection {
    pub findings: Findings,
    pub spoiled: Vec<Address>,
    pub tolerated: Vec<(Address, Finding)>,
    /// The first integer where a real is due.
    pub bare_integer: Option<Finding>,
}

pub struct Inspector<'a> {
    dataset: &'a Dataset<'a>,
    schema: &'a Schema,
    tolerance: Tolerance<'a>,
    pub inspection: Inspection,
}

/// Where in a record a value is.
#[derive(Clone, Copy)]
struct ValueSite {
    id: Id,
    declaration: AttrId,
    is_member: bool,
}

/// What to say, after the attribute's name, of a string or a binary of the wrong length; and the help.
pub fn miscounted_length(data: Data<'_>, lengths: (Option<i64>, Option<i64>)) -> Option<(String, String)> {
    let (length, unit) = match data {
        Data::String(text) => (text.chars().count(), "character"),
        Data::Binary(digits) => {
            let unused = digits.chars().next().and_then(|digit| digit.to_digit(4)).unwrap_or(0);
            ((digits.len().saturating_sub(1) * 4).saturating_sub(unused as usize), "bit")
        }
        _ => return None,
    };
    (!is_within(length, lengths)).then(|| {
        let remedy = if is_within(length, (lengths.0, None)) { "shorten it" } else { "write it in full" };
        (format!("has {}, but must have {}", count_of(length, unit), range(lengths, unit)), remedy.to_owned())
    })
}

impl<'a> Inspector<'a> {
    pub fn new(dataset: &'a Dataset<'a>, schema: &'a Schema, tolerance: Tolerance<'a>) -> Self {
        Self { dataset, schema, tolerance, inspection: Inspection::default() }
    }

    #[inline(never)]
    pub fn attribute(&mut self, id: Id, position: usize, value: Value<'a>) {
        let schema = self.schema;
        let Some(slot) = self.dataset.kind(id).sound_layout().and_then(|layout| layout.slots.get(position)) else {
            return;
        };
        let place = |declaration: AttrId| ValueSite { id, declaration, is_member: false };
        if schema.is_derived(slot) {
            if !matches!(value.data(), Data::Derived | Data::Faulty) {
                let finding = self.finding(Code::WrongType, place(slot.attr), value, "is derived, and takes no value");
                self.reject(value, finding.help("write * in Part 21, and leave it out in XML"));
            }
        } else if !(value.is_unset() && schema.is_optional(slot)) {
            let before =
                (self.inspection.findings.len(), self.inspection.spoiled.len(), self.inspection.tolerated.len());
            for declaration in &slot.declarations {
                self.value(place(*declaration), &schema[*declaration].ty, value);
                if before
                    != (self.inspection.findings.len(), self.inspection.spoiled.len(), self.inspection.tolerated.len())
                {
                    break;
                }
            }
        }
    }

    fn finding(&self, code: Code, place: ValueSite, value: Value<'_>, predicate: &str) -> Finding {
        let name = self.schema.attribute_name(place.declaration);
        let message = format!("{} {predicate}", subject(self.dataset, place.id, name, place.is_member));
        Finding::new(code, value.span(), message).on(place.id).aspect(name)
    }

    fn reject(&mut self, value: Value<'_>, finding: Finding) {
        self.inspection.spoiled.push(value.address());
        self.inspection.findings.push(finding);
    }

    fn value(&mut self, place: ValueSite, ty: &Type, value: Value<'a>) {
        let is_among = |word: &str, all: &[&str]| all.iter().any(|other| other.eq_ignore_ascii_case(word));
        match (value.data(), self.schema.domain(ty)) {
            (Data::Faulty, _) => {}
            (Data::Unset, _) => {
                let finding = self.finding(Code::MissingValue, place, value, "is unset, but is required");
                let help = self.advice(ty);
                self.reject(value, finding.help(help));
            }
            (Data::Derived, _) => {
                let finding = self.finding(Code::WrongType, place, value, "is marked as derived, which it is not");
                let is_optional = !place.is_member && self.schema[place.declaration].is_optional;
                let help = self.advice(ty) + if is_optional { ", or leave it unset" } else { "" };
                self.reject(value, finding.help(help));
            }
            (Data::Dangling, _) if self.dataset.is_partial => self.inspection.spoiled.push(value.address()),
            (Data::Dangling, _) => {
                let predicate = format!("refers to {}, which is not in the file", found(self.dataset, value));
                let finding = self.finding(Code::DanglingReference, place, value, &predicate);
                let help = format!("add that instance, or refer to one that is {}", expected(self.schema, ty));
                self.reject(value, finding.help(help));
            }
            (Data::Reference(target), domain) => self.reference(place, ty, domain, value, target),
            (Data::Integer(digits), Domain::Plain(Type::Real)) => self.bare_integer(place, value, digits),
            (Data::Integer(_), Domain::Plain(Type::Integer | Type::Number))
            | (Data::Real(_), Domain::Plain(Type::Real | Type::Number))
            | (_, Domain::Plain(Type::Generic)) => {}
            (Data::String(_), Domain::Plain(Type::String(width)))
            | (Data::Binary(_), Domain::Plain(Type::Binary(width))) => self.length(place, value, *width),
            (Data::Enumeration(word), Domain::Plain(Type::Boolean)) if is_among(word, &["T", "F"]) => {}
            (Data::Enumeration(word), Domain::Plain(Type::Logical)) if is_among(word, &["T", "F", "U"]) => {}
            (Data::Enumeration(word), Domain::Enumeration(values)) => self.enumeration(place, ty, value, word, values),
            (Data::List(members), Domain::Plain(Type::Aggregate(aggregate))) => {
                crate::util::stack::with_room(|| self.aggregate(place, aggregate, value, members));
            }
            (Data::Typed(name, inner), Domain::Select(select)) => match self.schema.selected(select, name) {
                Some(selected) => self.value(place, &Type::Defined(selected), inner),
                None => self.mismatch(place, ty, value),
            },
            _ => self.mismatch(place, ty, value),
        }
    }

    fn wrong_type(&self, place: ValueSite, ty: &Type, value: Value<'_>) -> Finding {
        let predicate = format!("must be {}, not {}", expected(self.schema, ty), found(self.dataset, value));
        self.finding(Code::WrongType, place, value, &predicate).help(self.advice(ty))
    }

    fn mismatch(&mut self, place: ValueSite, ty: &Type, value: Value<'_>) {
        let finding = self.wrong_type(place, ty, value);
        self.reject(value, finding);
    }

    fn reference(&mut self, place: ValueSite, ty: &Type, domain: Domain<'_>, value: Value<'_>, target: Id) {
        let takes_instances = matches!(domain, Domain::Select(_) | Domain::Plain(Type::Entity(_) | Type::Generic));
        let layout = self.dataset.kind(target).sound_layout();
        match layout {
            _ if !takes_instances => self.mismatch(place, ty, value),
            Some(layout) if !domain.admits(layout) => {
                if self.dataset.ambiguous.contains(&target) {
                    return self.inspection.spoiled.push(value.address());
                }
                let finding = self.wrong_type(place, ty, value).label(with_article(&layout.name));
                if (self.tolerance)(self.schema[place.declaration].root, layout) {
                    self.inspection.tolerated.push((value.address(), finding));
                } else {
                    self.reject(value, finding);
                }
            }
            _ => {}
        }
    }

    fn bare_integer(&mut self, place: ValueSite, value: Value<'_>, digits: &str) {
        if self.inspection.bare_integer.as_ref().is_none_or(|first| value.start() < first.span.start) {
            let finding = self.finding(Code::Nonconforming, place, value, "is a real, but is written as an integer");
            let (span, real) = (self.dataset.notation.rewrite)(self.dataset.text, finding.span, &format!("{digits}."));
            let help = "write every real with a decimal point, as in 3. or 3.0; only the first is reported";
            self.inspection.bare_integer = Some(finding.help(help).safe_patch(span, real));
        }
    }

    fn length(&mut self, place: ValueSite, value: Value<'_>, width: Extent) {
        if width != Extent::default()
            && let Some((predicate, help)) = miscounted_length(value.data(), (width.low.fixed(), width.high.fixed()))
        {
            self.reject(value, self.finding(Code::WrongType, place, value, &predicate).help(help));
        }
    }

    fn enumeration(&mut self, place: ValueSite, ty: &Type, value: Value<'_>, word: &str, values: &[String]) {
        if values.iter().any(|known| known.eq_ignore_ascii_case(word)) {
            return;
        }
        let mut finding = self.wrong_type(place, ty, value);
        if let Some(meant) = suggest::nearest(word, values.iter().map(String::as_str)) {
            finding = finding.label(format!("did you mean {meant}?"));
            if suggest::is_slip(word, meant) {
                let (span, replacement) = (self.dataset.notation.rewrite)(self.dataset.text, finding.span, meant);
                finding = finding.unsafe_patch(span, replacement);
            }
        }
        self.reject(value, finding);
    }

    fn aggregate(&mut self, place: ValueSite, aggregate: &Aggregate, value: Value<'a>, members: Values<'a>) {
        let mut count = 0;
        for member in members {
            count += 1;
            if !(aggregate.has_optional_members && member.is_unset()) {
                self.value(ValueSite { is_member: true, ..place }, &aggregate.member, member);
            }
        }
        let repeats = if aggregate.is_unique && count > 1 { repeats(members, count) } else { Vec::new() };
        if let Some((first, repeat)) = repeats.first() {
            let predicate = format!("holds {} more than once", found(self.dataset, *first));
            let finding = self.finding(Code::Aggregate, place, value, &predicate);
            let help = format!("its members must all differ: remove {}", count_of(repeats.len(), "repeat"));
            self.inspection.findings.push(finding.related(repeat.span(), "repeated here").help(help));
            self.inspection.spoiled.extend(repeats.iter().map(|(_, repeat)| repeat.address()));
        }
        let sizes = fixed_size_range(aggregate);
        if let Some((predicate, help)) = miscounted_members(count, sizes)
            && !is_within(count - repeats.len(), sizes)
        {
            self.reject(value, self.finding(Code::Aggregate, place, value, &predicate).help(help));
        }
    }

    /// What to write for a type.
    fn advice(&self, ty: &Type) -> String {
        let schema = self.schema;
        match schema.domain(ty) {
            Domain::Enumeration(values) => format!("write {}", one_of(values)),
            Domain::Plain(Type::Entity(_)) => format!("refer to {}", expected(schema, ty)),
            Domain::Plain(Type::Aggregate(aggregate)) => {
                format!(
                    "write {} in which each member is {}",
                    expected(schema, ty),
                    expected(schema, &aggregate.member)
                )
            }
            Domain::Plain(Type::String(_)) if schema.is_ap239() => {
                format!("write a text, which is '{NO_VALUE}' where an assignment carries the value")
            }
            Domain::Plain(_) => format!("write {}", expected(schema, ty)),
            Domain::Select(select) => {
                let types = few_of(select.types.iter().map(|ty| schema[*ty].name.as_str()));
                let entities = few_of(entities_of(schema, select));
                let ways = [
                    (!entities.is_empty()).then(|| format!("refer to {}", with_article(&entities))),
                    (!types.is_empty()).then(|| format!("write a value marked with its type: {types}")),
                ];
                ways.into_iter().flatten().collect::<Vec<_>>().join("; or ")
            }
        }
    }
}
