//! Checks one value against its type, and says what is wrong with it.

use super::hints::Hints;
use super::laxity::Laxity;
use super::meant;
use super::members::{allows, fixed_size_range, is_within, miscounted_members, repeats, without_repeats};
use super::redeclared::{Encoding, encoding};
use super::wording::{count_of, entities_of, expected, few_of, found, range, subject};
use crate::base::text::Span;
use crate::finding::{Code, Finding, Findings, Patch, one_of, with_article};
use crate::step::dataset::{Address, Data, Dataset, Id, NewValue, Scalar, TextEdit, Value, Values};
use crate::step::schema::model::{Aggregate, AggregateKind, Domain, Extent, Type, TypeId};
use crate::step::schema::{AttrId, NO_VALUE, Schema};

#[derive(Default)]
pub struct Inspection {
    pub findings: Findings,
    pub spoiled: Vec<Address>,
    pub tolerated: Vec<(Address, Finding)>,
    /// Integers where a real is due.
    pub bare_integers: Laxity,
    /// Values of a narrowed select that lack their type's name.
    pub unmarked: Laxity,
}

pub struct Inspector<'a> {
    dataset: &'a Dataset<'a>,
    schema: &'a Schema,
    hints: &'a Hints<'a>,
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
    pub fn new(dataset: &'a Dataset<'a>, schema: &'a Schema, hints: &'a Hints<'a>) -> Self {
        Self { dataset, schema, hints, inspection: Inspection::default() }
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
                let finding = finding.help("write * in Part 21, and leave it out in XML");
                let patch =
                    self.setting(place(slot.attr), finding.span, &NewValue::Derived).map(|edit| Patch::guessed([edit]));
                self.reject(value, finding.patch(patch));
            }
        } else if !(value.is_unset() && schema.is_optional(slot)) {
            let before = self.fault_count();
            for &declaration in &slot.declarations {
                let is_narrowed = declaration != slot.attr && self.dataset.notation.ignores_redeclarations;
                let written_by = is_narrowed.then(|| &schema[slot.attr].ty);
                self.encoded(place(declaration), written_by, &schema[declaration].ty, value);
                if self.fault_count() != before {
                    break;
                }
            }
        }
    }

    fn fault_count(&self) -> usize {
        self.inspection.findings.len() + self.inspection.spoiled.len() + self.inspection.tolerated.len()
    }

    /// Holds a value against a type, where it may be written by another, which that one narrows.
    fn encoded(&mut self, place: ValueSite, written_by: Option<&Type>, ty: &Type, value: Value<'a>) {
        let Some(written_by) = written_by else { return self.value(place, ty, value) };
        if let (Data::List(members), Domain::Plain(Type::Aggregate(wide)), Domain::Plain(Type::Aggregate(narrow))) =
            (value.data(), self.schema.domain(written_by), self.schema.domain(ty))
        {
            return crate::base::stack::with_room(|| self.aggregate(place, Some(&wide.member), narrow, value, members));
        }
        match encoding(self.schema, written_by, ty, value) {
            Encoding::Same => self.value(place, ty, value),
            Encoding::Sound => {}
            Encoding::Marked(inner) => self.value(place, ty, inner),
            Encoding::As(other) => self.value(place, &other, value),
            Encoding::Unmarked(mark) => {
                let before = self.fault_count();
                self.value(place, ty, value);
                if self.fault_count() == before {
                    self.unmarked(place, value, mark);
                }
            }
        }
    }

    fn unmarked(&mut self, place: ValueSite, value: Value<'_>, mark: TypeId) {
        let (span, keyword) = (value.span(), (self.dataset.notation.keyword)(&self.schema[mark].name));
        let edits = [(Span::at(span.start as usize), format!("{keyword}(")), (Span::at(span.end as usize), ")".into())];
        let mut unmarked = std::mem::take(&mut self.inspection.unmarked);
        unmarked.note(span, edits, || {
            self.finding(Code::Nonconforming, place, value, "lacks the name of its type")
                .help(format!("write {keyword}(…) around it: the supertype declares it as a select"))
        });
        self.inspection.unmarked = unmarked;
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
                self.reject(value, self.with_required_value(finding, place, ty));
            }
            (Data::Derived, _) => {
                let finding = self.finding(Code::WrongType, place, value, "is marked as derived, which it is not");
                let is_optional = !place.is_member && self.schema[place.declaration].is_optional;
                let finding = if is_optional {
                    self.with_value(finding.help(self.advice(ty) + ", or leave it unset"), place, Some(NewValue::Unset))
                } else {
                    self.with_required_value(finding, place, ty)
                };
                self.reject(value, finding);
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
                crate::base::stack::with_room(|| self.aggregate(place, None, aggregate, value, members));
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
        let says_nothing = value.scalar_text().is_some_and(|text| text.trim().is_empty() || text == NO_VALUE);
        let meant = if says_nothing && !place.is_member && self.schema[place.declaration].is_optional {
            Some(NewValue::Unset)
        } else {
            meant::value(self.dataset, self.schema, ty, value)
        };
        self.reject(value, self.with_value(self.wrong_type(place, ty, value), place, meant));
    }

    /// The edit that puts a value in the place of another.
    fn setting(&self, place: ValueSite, span: Span, new: &NewValue) -> Option<TextEdit> {
        let Dataset { text, notation, .. } = self.dataset;
        let (start, name) = (self.dataset.start(place.id) as usize, self.schema.attribute_name(place.declaration));
        (notation.writer?.set)(text, start, span, name, new)
    }

    /// With the value that was meant as its help and its repair, where the form can write it.
    fn with_value(&self, finding: Finding, place: ValueSite, meant: Option<NewValue>) -> Finding {
        let Some(edit) = meant.and_then(|meant| self.setting(place, finding.span, &meant)) else { return finding };
        finding.help(format!("write {}", edit.1)).patch(Patch::guessed([edit]))
    }

    /// In PLCS data most required texts say nothing, since an assignment carries the value.
    fn with_required_value(&self, finding: Finding, place: ValueSite, ty: &Type) -> Finding {
        let (schema, name) = (self.schema, self.schema.attribute_name(place.declaration));
        let holder = self.dataset.kind(place.id).sound_layout();
        let is_text = matches!(schema.domain(ty), Domain::Plain(Type::String(_))) && !place.is_member;
        let may_ignore = is_text
            && schema.is_ap239()
            && holder.is_some_and(|holder| !self.hints.is_read(holder, schema[place.declaration].root));
        let ignore = NewValue::Simple(Scalar::String, NO_VALUE.to_owned());
        let edit = may_ignore.then(|| self.setting(place, finding.span, &ignore)).flatten();
        let help = match (finding.span.of(self.dataset.text), &edit) {
            (written @ ("$" | "*"), Some((_, new))) => format!("replace {written} with {new}, or with the {name}"),
            (written @ ("$" | "*"), None) if is_text => format!("replace {written} with the {name}, in apostrophes"),
            (_, Some((_, new))) => {
                let element =
                    new.strip_prefix('>').and_then(|new| new.rsplit_once("</")).map_or(&**new, |(own, _)| own);
                format!("add {element} to it, or the same with the {name}")
            }
            _ => self.advice(ty),
        };
        finding.help(help).patch(edit.map(|edit| Patch::guessed([edit])))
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
                if self.hints.tolerates(self.schema[place.declaration].root, layout) {
                    self.inspection.tolerated.push((value.address(), finding));
                } else {
                    self.reject(value, finding);
                }
            }
            _ => {}
        }
    }

    fn bare_integer(&mut self, place: ValueSite, value: Value<'_>, digits: &str) {
        let span = value.span();
        let (_, real) = (self.dataset.notation.rewrite)(self.dataset.text, span, &format!("{digits}."));
        let mut bare_integers = std::mem::take(&mut self.inspection.bare_integers);
        bare_integers.note(span, [(span, real.clone())], || {
            self.finding(Code::Nonconforming, place, value, "is a real, but is written as an integer")
                .help(format!("write {real}, and so every real: with a decimal point"))
        });
        self.inspection.bare_integers = bare_integers;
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
        if let Some(NewValue::Simple(scalar, meant)) = meant::value(self.dataset, self.schema, ty, value) {
            let Dataset { text, notation, .. } = self.dataset;
            let edit = (notation.rewrite)(text, finding.span, &meant);
            finding = finding
                .label(format!("did you mean {}?", (notation.literal)(scalar, &meant)))
                .patch(Patch::guessed([edit]));
        }
        self.reject(value, finding);
    }

    fn aggregate(
        &mut self,
        place: ValueSite,
        members_by: Option<&Type>,
        aggregate: &Aggregate,
        value: Value<'a>,
        members: Values<'a>,
    ) {
        let mut count = 0;
        for member in members {
            count += 1;
            if !(aggregate.has_optional_members && member.is_unset()) {
                self.encoded(ValueSite { is_member: true, ..place }, members_by, &aggregate.member, member);
            }
        }
        let repeats = if aggregate.is_unique && count > 1 { repeats(members, count) } else { Vec::new() };
        if let Some((first, repeat)) = repeats.first() {
            let predicate = format!("holds {} more than once", found(self.dataset, *first));
            let finding = self.finding(Code::Aggregate, place, value, &predicate);
            let help = format!("its members must all differ: remove {}", count_of(repeats.len(), "repeat"));
            let is_set = aggregate.kind == AggregateKind::Set;
            let removal = without_repeats(self.dataset.text, members, &repeats)
                .filter(|_| allows(aggregate, count - repeats.len()));
            let patch = removal.map(if is_set { Patch::safe } else { Patch::guessed });
            self.inspection.findings.push(finding.related(repeat.span(), "repeated here").help(help).patch(patch));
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
        let (schema, notation) = (self.schema, &self.dataset.notation);
        let literal = |word: &str| (notation.literal)(Scalar::Enumeration, word);
        match schema.domain(ty) {
            Domain::Enumeration(values) => format!("write {}", one_of(values.iter().map(|value| literal(value)))),
            Domain::Plain(Type::Boolean) => format!("write {}", one_of(["T", "F"].map(literal))),
            Domain::Plain(Type::Logical) => format!("write {}", one_of(["T", "F", "U"].map(literal))),
            Domain::Plain(Type::Entity(_)) => format!("refer to {}", expected(schema, ty)),
            Domain::Plain(Type::Aggregate(aggregate)) => {
                format!(
                    "write {} in which each member is {}",
                    expected(schema, ty),
                    expected(schema, &aggregate.member)
                )
            }
            Domain::Plain(_) => format!("write {}", expected(schema, ty)),
            Domain::Select(select) => {
                let types: Vec<String> = select.types.iter().map(|ty| (notation.keyword)(&schema[*ty].name)).collect();
                let types = few_of(types.iter().map(String::as_str));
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
