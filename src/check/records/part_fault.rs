//! A fault in a record's parts: what it is, which parameter it is about, and what makes it the same as another.

use super::record_finding::{Cause, Detail, Missing, MissingPart, Remedy};
use crate::check::repairs::ClassPlace;
use crate::finding::Code;
use crate::rdl::ClassId;
use crate::step::dataset::{Id, Value};
use crate::template::definition::Type;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::{AttributeRead, Edge, Resolution};
use crate::template::recognize::MatchCursor;

#[derive(Clone, Copy)]
pub struct PartFault<'m> {
    /// The instance that has the fault.
    pub cursor: MatchCursor<'m>,
    pub problem: Problem<'m>,
    pub approach: Approach<'m>,
}

#[derive(Clone, Copy)]
pub enum Problem<'m> {
    NoValue(&'m AttributeRead),
    InvalidValue(&'m AttributeRead),
    NoPart(&'m Edge),
    /// The edge leads to this class, which has no name.
    NoClass(&'m Edge, MatchCursor<'m>),
    /// With the class.
    WrongClass(MatchCursor<'m>),
    /// With the first, which stands.
    TooMany(ParameterId, MatchCursor<'m>),
}

/// What is known of the way from the root to an instance.
#[derive(Clone, Copy)]
pub struct Approach<'m> {
    /// It goes through a part that data need not have, so only wrong classes and values count.
    pub is_lenient: bool,
    /// No other record can have come this way.
    pub is_exclusive: bool,
    /// The last edge on it that binds a parameter. It gives a name to what has none of its own.
    pub named_part: Option<&'m Edge>,
}

impl<'m> PartFault<'m> {
    /// Where the fault is.
    pub fn instance(&self) -> Id {
        match self.problem {
            Problem::NoClass(_, class) if self.is_in_class() => class.instance(),
            _ => self.cursor.instance(),
        }
    }

    /// A blank name is one fault, however many use the class. `'/NULL'` is a sound name that is put in the wrong place.
    pub fn is_in_class(&self) -> bool {
        let Problem::NoClass(_, class) = self.problem else { return false };
        class.class_ref().is_some_and(|class| class.resolution == Resolution::Blank)
    }

    pub fn cause(&self) -> Cause {
        let cause = |code| Cause::new(code, self.instance());
        match self.problem {
            Problem::NoValue(read) => cause(Code::MissingParameter).with(Detail::Attribute(read.attr)),
            Problem::InvalidValue(read) => cause(Code::InvalidValue).with(Detail::Attribute(read.attr)),
            Problem::NoClass(..) if self.is_in_class() => cause(Code::MissingParameter),
            Problem::NoPart(edge) | Problem::NoClass(edge, _) => cause(Code::MissingParameter).with(self.detail(edge)),
            Problem::WrongClass(_) => cause(Code::NotASubclass),
            Problem::TooMany(..) => cause(Code::InvalidValue),
        }
    }

    /// One record may lack two parts of one shape. What is shared has one fault, whatever each template calls it.
    fn detail(&self, edge: &Edge) -> Detail {
        let matched = self.cursor.matched;
        let attr = edge.branches.first().and_then(|branch| branch.attr);
        let is_own_root = self.cursor.instance() == matched.root().instance() && !matched.definition().is_shared;
        if is_own_root && let Some(parameter) = self.parameter() {
            return Detail::Part(attr, matched.definition().parameters[parameter].name.text.clone());
        }
        attr.map_or(Detail::None, Detail::Attribute)
    }

    pub fn missing(&self) -> Option<Missing> {
        let Problem::NoPart(edge) = self.problem else { return None };
        let template = self.cursor.matched.plan.template;
        let backward = edge.branches.iter().find(|branch| branch.is_backward);
        let part = backward.and_then(|branch| Some(MissingPart { template, node: branch.child, attr: branch.attr? }));
        Some(part.map_or(Missing::Target, Missing::Referrer))
    }

    pub fn remedy(&self) -> Option<Remedy> {
        match self.problem {
            Problem::NoPart(_) if self.code().is_some() => None,
            Problem::NoPart(edge) => Remedy::part(self.cursor, edge, ""),
            Problem::WrongClass(class) | Problem::NoClass(_, class)
                if !self.is_in_class() && !self.has_further_items() =>
            {
                let is_code = class.class_ref()?.code.is_some();
                let (reference, class) = (self.reference_to(class)?.span(), self.due_class(class)?);
                (!is_code).then_some(Remedy::Class { reference, class })
            }
            _ => None,
        }
    }

    /// The class that the template would have in the place of a wrong one.
    pub fn due_class(&self, wrong: MatchCursor<'m>) -> Option<ClassId> {
        let (plan, rdl) = (wrong.matched.plan, wrong.matched.context.templates.rdl);
        ClassPlace::of(wrong.node().class.as_ref()?, plan, rdl).instead_of(wrong.class_ref()?.name, rdl)
    }

    pub fn reference_to(&self, child: MatchCursor<'m>) -> Option<Value<'m>> {
        let mut values = self.cursor.matched.context.dataset.values(self.cursor.instance()).flat_map(Value::members);
        values.find(|value| value.reference() == Some(child.instance()))
    }

    /// Whether the instance is a classification of several items, which may need its class as it is.
    pub fn has_further_items(&self) -> bool {
        let context = self.cursor.matched.context;
        let convention = context.templates.conventions().classification.as_ref();
        let items = convention.and_then(|convention| convention.items.of(context.dataset, self.cursor.instance()));
        items.is_some_and(|items| items.members().nth(1).is_some())
    }

    /// The instance and the text of a code that stands where a class is missing, since it has no code system.
    pub fn code(&self) -> Option<(Id, &'m str)> {
        let Problem::NoPart(Edge { classifies: true, .. }) = self.problem else { return None };
        let context = self.cursor.matched.context;
        let convention = context.templates.conventions().classification.as_ref()?;
        let own = [self.cursor.instance()].into_iter();
        let classifications = own.chain(context.referring(self.cursor.instance(), convention.items));
        let mut classes = classifications.filter_map(|by| convention.class.follow(context.dataset, by));
        let code = classes.find(|class| context.classes.of(*class).is_none())?;
        Some((code, convention.code?.of(context.dataset, code)?.scalar_text()?))
    }

    pub fn parameter(&self) -> Option<ParameterId> {
        match self.problem {
            Problem::NoValue(read) | Problem::InvalidValue(read) => Some(read.parameter),
            Problem::TooMany(parameter, _) => Some(parameter),
            Problem::WrongClass(class) => class.node().class.as_ref()?.name.parameter.or_else(|| self.of_part()),
            Problem::NoPart(edge) | Problem::NoClass(edge, _) => {
                self.leader(self.lacking(edge)).or_else(|| self.of_part())
            }
        }
    }

    /// What an edge should have bound. A date where a date and time is due still gives the day, and lacks the hour.
    fn lacking(&self, edge: &Edge) -> ParameterSet {
        let matched = self.cursor.matched;
        let Some((_, found)) = self.other_target(edge) else { return edge.binds };
        let like_it =
            matched.plan.nodes.iter().filter(|node| node.given.is_none() && matched.context.is_of(node, found));
        like_it.map(|node| node.pattern.own_parameters).fold(edge.binds, ParameterSet::without)
    }

    /// The sound reference that stands where a forward edge wants another entity.
    pub fn other_target(&self, edge: &Edge) -> Option<(Value<'m>, Id)> {
        let attr = edge.branches.iter().find(|branch| !branch.is_backward)?.attr?;
        let value = self.cursor.matched.context.dataset.get(self.cursor.instance(), attr)?;
        value.members().find_map(|member| Some((member, member.reference()?)))
    }

    /// Of a group of parameters, the one that stands for all: the first that a call must give, or that `require` names.
    pub fn leader(&self, group: ParameterSet) -> Option<ParameterId> {
        let parameters = &self.cursor.matched.definition().parameters;
        let mut named = group.iter().filter(|id| !matches!(parameters[*id].kind, Type::Library));
        named.clone().find(|id| parameters[*id].is_mandatory() || parameters[*id].is_required).or_else(|| named.next())
    }

    fn is_class_of_root(&self) -> bool {
        let root = self.cursor.matched.root();
        let is_root = self.cursor.node_id() == root.node_id();
        let classifies_root =
            |edge: &Edge| edge.classifies && edge.branches.iter().any(|it| it.child == self.cursor.node_id());
        self.approach.named_part.is_none()
            && match self.problem {
                Problem::NoPart(edge) if is_root => edge.classifies,
                _ => root.node().pattern.edges.iter().any(classifies_root),
            }
    }

    /// The parameter that stands for the part that the instance is in.
    pub fn of_part(&self) -> Option<ParameterId> {
        // A class of the root itself belongs to no one part.
        if self.is_class_of_root() {
            return None;
        }
        let of_edge = self.approach.named_part.and_then(|edge| self.leader(edge.binds));
        of_edge.or_else(|| self.leader(self.cursor.node().pattern.binds))
    }
}
