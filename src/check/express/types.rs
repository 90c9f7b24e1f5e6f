//! Checks each value against the WHERE rules of its type, and against the bounds that are expressions.

use super::examiner::{Examiner, Ledger};
use super::passed::Signature;
use super::task::Task;
use super::wording;
use crate::base::bitset::BitSet;
use crate::check::structure::wording::{found, subject};
use crate::check::structure::{miscounted_length, miscounted_members, size_range};
use crate::finding::{Code, Finding};
use crate::step::dataset::{Data, Id, Instance, Value};
use crate::step::evaluate::{Machine, World};
use crate::step::schema::model::{Domain, Extent, Named, RuleId, Select, Type, TypeId, Underlying};
use crate::step::schema::program::Logical;
use crate::step::schema::{AttrId, Constrained, Layout};

pub fn check<'a>(world: &'a World<'a>, ledger: &'a Ledger, allowed: &[String]) {
    let schema = world.schema;
    let constrained = schema.constrained();
    let plan = |layout: &Layout| -> Vec<(usize, AttrId)> {
        let slots = layout.slots.iter().enumerate().filter(|(_, slot)| !schema.is_derived(slot));
        let declarations = slots.flat_map(|(position, slot)| slot.declarations.iter().map(move |it| (position, *it)));
        declarations.filter(|(_, declaration)| constrained.covers(&schema[*declaration].ty)).collect()
    };
    let plans: Vec<_> =
        world.dataset.kinds.iter().map(|kind| kind.sound_layout().map(plan).unwrap_or_default()).collect();
    ledger.visit(world, &plans, |examiner, Instance { id, values, .. }, plan| {
        for &(position, declaration) in plan {
            if let Some(value) = { values }.nth(position).filter(|value| !value.is_unset()) {
                examiner.unless_passed(Signature::of(declaration.0, [value]), |examiner| {
                    Walk { examiner, constrained, allowed, id, declaration, is_member: false }
                        .value(value, &schema[declaration].ty);
                });
            }
        }
    });
}

/// Goes through one attribute's value and its type, side by side.
struct Walk<'w, 'a> {
    examiner: &'w mut Examiner<'a>,
    constrained: &'w Constrained,
    allowed: &'w [String],
    id: Id,
    declaration: AttrId,
    is_member: bool,
}

impl<'a> Walk<'_, 'a> {
    /// Whether the value is sound. The rules of a type are not asked about a value that is not of its underlying type.
    fn value(&mut self, value: Value<'a>, ty: &Type) -> bool {
        if value.is_unset() || value.is_faulty() || !self.constrained.covers(ty) {
            return true;
        }
        // Where a redeclaration has narrowed a select, the value still names its type.
        let is_select = matches!(self.examiner.world.schema.domain(ty), Domain::Select(_));
        let value = if is_select { value } else { value.untyped() };
        match ty {
            Type::Defined(defined) => self.defined(value, *defined, &mut BitSet::default()),
            Type::Aggregate(aggregate) => {
                let was_member = std::mem::replace(&mut self.is_member, true);
                let is_faulty =
                    |member: &Value<'a>| crate::base::stack::with_room(|| !self.value(*member, &aggregate.member));
                let faults = value.members().filter(is_faulty).count();
                self.is_member = was_member;
                let miscount =
                    |low, high| miscounted_members(value.members().count(), size_range(aggregate.kind, low, high));
                self.extent(Code::Aggregate, value, aggregate.bounds, miscount) && faults == 0
            }
            Type::String(width) | Type::Binary(width) => {
                self.extent(Code::WrongType, value, *width, |low, high| miscounted_length(value.data(), (low, high)))
            }
            _ => true,
        }
    }

    /// `entered` holds the selects on the way here, which may contain one another.
    fn defined(&mut self, value: Value<'a>, ty: TypeId, entered: &mut BitSet) -> bool {
        let defined = &self.examiner.world.schema[ty];
        let is_sound = match &defined.underlying {
            Underlying::Plain(Type::Defined(next)) => {
                crate::base::stack::with_room(|| self.defined(value, *next, entered))
            }
            Underlying::Plain(plain) => self.value(value, plain),
            Underlying::Select(select) if entered.insert(ty.0 as usize) => {
                crate::base::stack::with_room(|| self.selected(value, select, entered))
            }
            Underlying::Select(_) | Underlying::Enumeration(_) => true,
        };
        if !is_sound {
            return false;
        }
        let mut broken = defined.rules.iter().filter(|rule| !self.holds(value, ty, **rule));
        // A select is narrowed by one rule for each entity, and an instance breaks those of its supertypes too.
        if value.reference().is_some() { broken.next().is_none() } else { broken.count() == 0 }
    }

    fn selected(&mut self, value: Value<'a>, select: &Select, entered: &mut BitSet) -> bool {
        let World { schema, dataset, .. } = self.examiner.world;
        let layout = value.reference().and_then(|id| dataset.kind(id).sound_layout());
        let typed = match value.data() {
            Data::Typed(name, inner) => schema.selected(select, name).map(|ty| (ty, inner)),
            _ => None,
        };
        let leads_to_value = |member: &&Named| match (**member, layout, typed) {
            (Named::Entity(entity), Some(layout), _) => layout.is_a(entity),
            (Named::Type(ty), Some(layout), _) => schema.domain_of(ty).admits(layout),
            (Named::Type(ty), _, Some((named, _))) => {
                ty == named || matches!(schema.domain_of(ty), Domain::Select(inner) if inner.types.contains(&named))
            }
            _ => false,
        };
        // Of several ways into the select, the value need pass only one: that with no rules, if there is one.
        let is_constrained = |member: &&Named| matches!(member, Named::Type(ty) if self.constrained.has(*ty));
        match (select.members.iter().filter(leads_to_value).min_by_key(is_constrained), typed) {
            (Some(Named::Type(way)), Some((named, inner))) if *way == named => self.value(inner, &Type::Defined(named)),
            (Some(Named::Type(way)), _) if self.constrained.has(*way) => self.defined(value, *way, entered),
            _ => true,
        }
    }

    fn subject(&self) -> String {
        let World { schema, dataset, .. } = self.examiner.world;
        subject(dataset, self.id, schema.attribute_name(self.declaration), self.is_member)
    }

    #[inline]
    fn holds(&mut self, value: Value<'a>, ty: TypeId, rule: RuleId) -> bool {
        let (World { schema, dataset, .. }, id) = (self.examiner.world, self.id);
        let evaluate = |machine: &mut Machine<'a>| {
            machine.load(id, value, &Type::Defined(ty)).and_then(|own| machine.verdict(schema[rule].formula, own))
        };
        if self.examiner.attempt(Task::Rule(rule), id, evaluate) != Some(Logical::False) {
            return true;
        }
        let subject = format!("{}, {},", self.subject(), found(dataset, value.untyped()));
        let finding = wording::broken(&schema[rule], &subject, value.span(), self.examiner.read_by(id, evaluate));
        let aspect = format!("{} {}", schema.attribute_name(self.declaration), schema[rule].name);
        let finding = finding.on(id).aspect(aspect);
        // No report will show this finding, so it must not keep other rules from the value.
        let is_allowed = self.allowed.iter().any(|name| name.eq_ignore_ascii_case(&schema[rule].name));
        if is_allowed {
            self.examiner.report(Task::Rule(rule), id, finding);
        } else {
            self.examiner.reject(Task::Rule(rule), id, value.address(), finding);
        }
        is_allowed
    }

    fn extent(
        &mut self,
        code: Code,
        value: Value<'a>,
        extent: Extent,
        miscount: impl FnOnce(Option<i64>, Option<i64>) -> Option<(String, String)>,
    ) -> bool {
        let (task, id) = (Task::Attribute(self.declaration), self.id);
        let bounds = |it: &mut Machine<'a>| Ok((it.bound_of(id, extent.low)?, it.bound_of(id, extent.high)?));
        let known = extent.is_computed().then(|| self.examiner.attempt(task, id, bounds)).flatten();
        let Some((predicate, help)) = known.and_then(|(low, high)| miscount(low, high)) else { return true };
        let help = wording::with_readings(help, self.examiner.read_by(id, bounds));
        let finding = Finding::new(code, value.span(), format!("{} {predicate}", self.subject())).help(help);
        let aspect = self.examiner.world.schema.attribute_name(self.declaration);
        self.examiner.reject(task, id, value.address(), finding.on(id).aspect(aspect));
        false
    }
}
