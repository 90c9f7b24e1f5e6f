//! What a match leaves behind: the instances that it met, as a tree, and the values that they give the parameters.

use super::definition::Type;
use super::matcher::{Reading, judge};
use super::moment::Moment;
use super::plan::{Edge, Node, NodeId, ParameterId, Parameters, Plan, Presence};
use super::scene::Scene;
use super::terms::Term;
use crate::dataset::{Id, Value};

/// How far a candidate's class is from the one that is sought. The better comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Misfit {
    None,
    /// A fault that is already reported hides the class.
    Excused,
    UnknownClass,
    WrongClass,
    Unclassified,
    /// It is some other part. No trail keeps it.
    Foreign,
}

/// An instance that is a candidate for a node. The candidates for that node's edges follow it.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub instance: Id,
    /// The number of steps from this one to the end of all that hangs on it.
    pub size: u32,
    pub(super) node: u16,
    /// The index, among its parent's, of the edge that it is a candidate for.
    pub edge: u16,
    /// The weight of all that may need reporting, here and further out.
    pub flaws: u16,
    pub misfit: Misfit,
    /// It is the one that binds its edge's parameters.
    pub is_best: bool,
    /// Its text is `'/NULL'` or absent, so that nothing need be said about that text.
    pub is_void: bool,
    /// Many records use the instance.
    pub is_hub: bool,
}

impl Step {
    #[inline]
    pub fn new(node: NodeId, instance: Id) -> Self {
        let node = node as u16;
        Self {
            instance,
            size: 1,
            node,
            edge: 0,
            flaws: 0,
            misfit: Misfit::None,
            is_best: true,
            is_void: false,
            is_hub: false,
        }
    }

    #[inline]
    pub fn node(self) -> NodeId {
        usize::from(self.node)
    }

    #[inline]
    pub fn rank(self) -> (Misfit, u16) {
        (self.misfit, self.flaws)
    }

    #[inline]
    pub fn is_perfect(self) -> bool {
        self.rank() == (Misfit::None, 0)
    }
}

#[derive(Clone, Copy)]
pub struct Trail<'t> {
    pub scene: &'t Scene<'t>,
    pub plan: &'t Plan,
    steps: &'t [Step],
}

/// A place on a trail.
#[derive(Clone, Copy)]
pub struct At<'t> {
    pub trail: Trail<'t>,
    position: usize,
}

/// A parameter's value.
#[derive(Clone, Copy)]
pub enum Bound<'t> {
    Value(Value<'t>),
    Class(&'t Term<'t>),
    Library(&'t str),
    Instance(Id),
}

impl<'t> Bound<'t> {
    pub fn text(self) -> Option<&'t str> {
        match self {
            Self::Value(value) => value.untyped().scalar_text(),
            Self::Class(term) => Some(term.name),
            Self::Library(urn) => Some(urn),
            Self::Instance(_) => None,
        }
    }
}

impl<'t> Trail<'t> {
    pub fn new(scene: &'t Scene<'t>, plan: &'t Plan, steps: &'t [Step]) -> Self {
        Self { scene, plan, steps }
    }

    pub fn root(self) -> At<'t> {
        At { trail: self, position: 0 }
    }

    pub fn all(self) -> impl Iterator<Item = At<'t>> {
        (0..self.steps.len()).map(move |position| At { trail: self, position })
    }

    /// The root and the best candidates, as far as they are the template's parts.
    pub fn chosen(self) -> impl Iterator<Item = At<'t>> {
        let mut open = vec![self.root()];
        std::iter::from_fn(move || {
            let at = open.pop()?;
            open.extend(at.children().filter(|child| child.step().is_best && at.counts(*child)));
            Some(at)
        })
    }
}

impl<'t> At<'t> {
    #[inline]
    pub fn step(self) -> Step {
        self.trail.steps[self.position]
    }

    #[inline]
    pub fn instance(self) -> Id {
        self.step().instance
    }

    #[inline]
    pub fn node(self) -> &'t Node {
        &self.trail.plan.nodes[self.step().node()]
    }

    pub fn term(self) -> Option<&'t Term<'t>> {
        self.node().class.as_ref().and_then(|_| self.trail.scene.terms.of(self.instance()))
    }

    /// This step and all that hangs on it.
    pub fn subtree(self) -> impl Iterator<Item = Self> {
        (self.position..self.position + self.step().size as usize).map(move |position| Self { position, ..self })
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut position, end) = (self.position + 1, self.position + self.step().size as usize);
        std::iter::from_fn(move || {
            let child = (position < end).then_some(Self { position, ..self })?;
            position += child.step().size as usize;
            Some(child)
        })
    }

    #[inline]
    pub fn candidates(self, edge: usize) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| usize::from(child.step().edge) == edge)
    }

    #[inline]
    pub fn edge_to(self, child: Self) -> &'t Edge {
        &self.node().edges[usize::from(child.step().edge)]
    }

    /// Whether a child is one of the template's parts: it fits, or it is the best try at one that must be there.
    #[inline(always)]
    pub fn counts(self, child: Self) -> bool {
        let step = child.step();
        match &self.edge_to(child).presence {
            Presence::IfBound(needed) => step.misfit == Misfit::None && child.has_all_fitting(*needed),
            Presence::Required | Presence::Lenient => step.misfit == Misfit::None || step.is_best,
        }
    }

    #[inline(never)]
    fn has_all_fitting(self, parameters: Parameters) -> bool {
        parameters.iter().all(|parameter| self.has_fitting(parameter))
    }

    fn has_fitting(self, parameter: ParameterId) -> bool {
        !self.node().binds.contains(parameter)
            || self.find(parameter).is_some_and(|(at, _)| at.step().misfit == Misfit::None)
    }

    /// The value that this very step gives a parameter.
    #[inline(always)]
    pub fn own(self, parameter: ParameterId) -> Option<Bound<'t>> {
        self.node().own_parameters.contains(parameter).then(|| self.read(parameter))?
    }

    fn read(self, parameter: ParameterId) -> Option<Bound<'t>> {
        let node = self.node();
        if let Some(rule) = &node.class {
            let term = self.term().filter(|_| self.step().misfit != Misfit::Excused)?;
            let is_library = rule.library.as_ref().is_some_and(|feed| feed.parameter == Some(parameter));
            return (rule.name.parameter == Some(parameter))
                .then_some(Bound::Class(term))
                .or(is_library.then_some(Bound::Library(term.urn)));
        }
        if node.given.as_ref().is_some_and(|given| given.parameter == parameter) {
            return Some(Bound::Instance(self.instance()));
        }
        let read = node.reads.iter().find(|read| read.parameter == parameter)?;
        let value = self.trail.scene.dataset.get(self.instance(), read.attr);
        let is_there = !matches!(judge(read, value), Reading::Absent | Reading::Faulty);
        value.filter(|_| is_there)?.members().next().map(Bound::Value)
    }

    /// A parameter's value by the best candidates from here outwards, and the step that gives it.
    pub fn find(self, parameter: ParameterId) -> Option<(Self, Bound<'t>)> {
        self.own(parameter).map(|bound| (self, bound)).or_else(|| {
            let leads_there =
                |child: &Self| child.step().is_best && child.node().binds.contains(parameter) && self.counts(*child);
            self.children().filter(leads_there).find_map(|child| child.find(parameter))
        })
    }

    /// All of a parameter's values, by all candidates that count.
    pub fn find_all(self, parameter: ParameterId, found: &mut impl FnMut(Self, Bound<'t>)) {
        if let Some(bound) = self.own(parameter) {
            return found(self, bound);
        }
        // A parameter that the path uses twice is bound by the first use.
        let Some(edge) = self.node().edges.iter().position(|edge| edge.binds.contains(parameter)) else { return };
        for child in self.candidates(edge).filter(|child| self.counts(*child)) {
            child.find_all(parameter, found);
        }
    }

    /// The date of the part that starts here and binds the parameter.
    pub fn moment(self, parameter: ParameterId) -> Option<Moment> {
        let scene = self.trail.scene;
        let is_class = matches!(scene.rules.definition(self.trail.plan).parameters[parameter].kind, Type::Class(_));
        if !is_class
            && let Some((_, Bound::Value(value))) = self.find(parameter)
            && value.is_string()
        {
            return Moment::parse(value.scalar_text()?);
        }
        self.subtree().find_map(|at| Moment::of(at.instance(), scene.dataset, &scene.rules.conventions().calendar))
    }
}
