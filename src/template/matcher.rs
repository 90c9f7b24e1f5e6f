//! Matches a plan's tree against a data set, from one instance outwards, and leaves a trail of all that it met.

use foldhash::HashMap;

use super::argument::{NULL, is_sent};
use super::moment::Moment;
use super::plan::{Branch, ClassRule, Edge, Expectation, Limit, Mark, Node, NodeId, Plan, Presence, Read};
use super::scene::Scene;
use super::terms::{Meaning, Term};
use super::trail::{At, Misfit, Step, Trail};
use crate::dataset::{Data, Id, Instance, Referrer, Referrers, Value};

/// Below the root, an edge keeps no more candidates than this, besides any that is better than those. It bounds the
/// cost of an organization with a million identifiers, which every record of that organization would pay.
const MOST_KEPT: usize = 64;
const FITS_KEPT: usize = 128;
/// A fault weighs more than a doubt, so that a part that may be whole is chosen over one that is not.
const FAULT: u16 = 4;
const DOUBT: u16 = 1;

/// What is wrong with a value that a parameter reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Sound,
    /// `'/NULL'`, where that will do.
    Unknown,
    Absent,
    Invalid,
    Faulty,
}

pub struct Matcher<'a> {
    scene: &'a Scene<'a>,
    steps: Vec<Step>,
    /// The trails from instances that many records use, by template and node.
    remembered: HashMap<(usize, NodeId, Id), Vec<Step>>,
    /// Some classes that have lately been found to fit, each after the template and the node.
    fitting: [Option<(u16, u16, Id)>; FITS_KEPT],
    /// The instances that the path is given are not looked at, as there may be a million of them.
    skips_given: bool,
    /// What the schema ensures is not looked into. That is only right for data in which no fault has been found.
    trusts_schema: bool,
}

impl<'a> Matcher<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        Self {
            scene,
            steps: Vec::new(),
            remembered: HashMap::default(),
            fitting: [None; _],
            skips_given: false,
            trusts_schema: false,
        }
    }

    pub fn skipping_given(scene: &'a Scene<'a>) -> Self {
        Self { skips_given: true, ..Self::new(scene) }
    }

    pub fn trusting_schema(scene: &'a Scene<'a>) -> Self {
        Self { trusts_schema: true, ..Self::new(scene) }
    }

    /// The trail of an instance that bears the template's marks.
    pub fn recognise(&mut self, plan: &'a Plan, root: Id) -> Option<Trail<'_>> {
        self.start(plan, root, true)
    }

    /// The trail of an instance of the root's entity, marks or no marks.
    pub fn follow(&mut self, plan: &'a Plan, root: Id) -> Option<Trail<'_>> {
        self.start(plan, root, false)
    }

    /// Whether the instance is of the entity and the class that a node seeks.
    pub fn would_fit(&mut self, plan: &'a Plan, node: NodeId, instance: Id) -> bool {
        self.steps.clear();
        self.visit(plan, node, instance, true) && self.steps.first().is_some_and(|step| step.misfit <= Misfit::Excused)
    }

    fn start(&mut self, plan: &'a Plan, root: Id, needs_marks: bool) -> Option<Trail<'_>> {
        self.steps.clear();
        let (node, place) = (plan.root(), self.place(root));
        if !self.scene.is_of(node, root) || !self.open(node, plan.root, place.instance) {
            return None;
        }
        self.edges(plan, &node.edges[..plan.marked_edges], 0, 0, &place);
        let trail = Trail::new(self.scene, plan, &self.steps);
        if needs_marks && !plan.marks.iter().all(|mark| bears(trail, mark)) {
            return None;
        }
        self.edges(plan, &node.edges, plan.marked_edges, 0, &place);
        Some(Trail::new(self.scene, plan, &self.steps))
    }

    #[inline(always)]
    fn place(&self, id: Id) -> Place<'a> {
        let instance = self.scene.dataset.instance(id);
        Place { instance, referrers: self.scene.referrers.of(instance) }
    }

    /// Pushes a step for the instance, unless its fixed values show that it is something else.
    #[inline(always)]
    fn open(&mut self, node: &Node, id: NodeId, instance: Instance<'_>) -> bool {
        let differs = |(attr, due): &(_, String)| {
            let written = instance.get(*attr).filter(|value| !value.is_faulty());
            written.is_some_and(|value| !value.members().any(|member| has_text(member, due)))
        };
        if node.fixed.iter().any(differs) {
            return false;
        }
        let mut step = Step::new(id, instance.id);
        for read in &node.reads {
            let reading = judge(read, instance.get(read.attr));
            step.is_void |= matches!(reading, Reading::Unknown | Reading::Absent) && read.is_needed && is_textual(read);
            step.flaws += match reading {
                Reading::Absent if read.is_needed => FAULT,
                Reading::Invalid => FAULT,
                Reading::Faulty => DOUBT,
                _ => 0,
            };
        }
        self.steps.push(step);
        true
    }

    /// Returns whether the instance is a candidate for the node. If so, its trail has been pushed.
    #[inline(always)]
    fn visit(&mut self, plan: &'a Plan, id: NodeId, instance: Id, is_forward: bool) -> bool {
        let node = &plan.nodes[id];
        if is_forward && node.class.is_none() && !self.scene.is_of(node, instance) {
            return false;
        }
        if node.given.is_some() && node.edges.is_empty() && node.reads.is_empty()
            || node.is_ensured && self.trusts_schema
        {
            self.steps.push(Step::new(id, instance));
            return true;
        }
        // Half of all steps are classifications that fit, so these skip the search for the best of one candidate.
        if let Some((attr, class)) = node.points_at
            && let Some(target) = self.scene.dataset.get(instance, attr).and_then(Value::reference)
            && self.fits(plan, class, target)
        {
            self.steps.extend([Step { size: 2, ..Step::new(id, instance) }, Step::new(class, target)]);
            return true;
        }
        self.search(plan, id, instance)
    }

    /// Whether the instance names a class that the node takes.
    #[inline(always)]
    fn fits(&mut self, plan: &Plan, node: NodeId, instance: Id) -> bool {
        let (question, slot) = (
            (plan.template as u16, node as u16, instance),
            (plan.template * 31 + node * 7 + instance.index()) % FITS_KEPT,
        );
        if self.fitting[slot] != Some(question) {
            if plan.nodes[node].class.as_ref().and_then(|rule| self.misfit(rule, instance)) != Some(Misfit::None) {
                return false;
            }
            self.fitting[slot] = Some(question);
        }
        true
    }

    fn search(&mut self, plan: &'a Plan, id: NodeId, instance: Id) -> bool {
        let (node, position) = (&plan.nodes[id], self.steps.len());
        if let Some(rule) = &node.class {
            let Some(misfit) = self.misfit(rule, instance) else { return false };
            self.steps.push(Step { misfit, ..Step::new(id, instance) });
            return true;
        }
        let place = self.place(instance);
        let is_hub = Referrers::are_many(place.referrers) && !node.edges.is_empty();
        if is_hub && let Some(steps) = self.remembered.get(&(plan.template, id, instance)) {
            self.steps.extend_from_slice(steps);
            return !steps.is_empty();
        }
        let is_candidate = self.open(node, id, place.instance);
        if is_candidate {
            self.steps[position].is_hub = is_hub;
            self.edges(plan, &node.edges, 0, position, &place);
        }
        if is_hub {
            self.remembered.insert((plan.template, id, instance), self.steps[position..].to_vec());
        }
        is_candidate
    }

    #[inline(always)]
    fn misfit(&self, rule: &ClassRule, instance: Id) -> Option<Misfit> {
        let Some(term) = self.scene.terms.of(instance) else {
            return self.scene.dataset.kind(instance).is_broken.then_some(Misfit::Excused);
        };
        let rdl = self.scene.rules.context.rdl;
        Some(match term.meaning {
            Meaning::Faulty => Misfit::Excused,
            Meaning::Null if rule.selects => Misfit::Foreign,
            Meaning::Null => Misfit::Unclassified,
            _ if rule.is_free => {
                let urn =
                    rule.library.as_ref().and_then(|feed| feed.fixed.as_deref().filter(|_| feed.parameter.is_none()));
                if urn.is_none_or(|urn| urn == term.urn) { Misfit::None } else { Misfit::Foreign }
            }
            Meaning::Known(class) | Meaning::Respelt(class) => {
                match rule.limits.iter().all(|limit| limit.admits(class, rdl)) {
                    true => Misfit::None,
                    false if rule.selects => Misfit::Foreign,
                    false => Misfit::WrongClass,
                }
            }
            _ if rule.limits.is_empty() => Misfit::None,
            _ => Misfit::UnknownClass,
        })
    }

    #[inline(always)]
    fn edges(&mut self, plan: &'a Plan, edges: &'a [Edge], from: usize, parent: usize, place: &Place<'a>) {
        for (index, edge) in edges.iter().enumerate().skip(from) {
            let mut search = Search { parent, edge: index as u16, best: None, kept: 0, fitting: 0, imperfect: 0 };
            for branch in &edge.branches {
                if search.best.is_none_or(|best| !self.steps[best].is_perfect()) {
                    self.branch(plan, edge, branch, place, &mut search);
                }
            }
            self.conclude(plan, edge, &search);
        }
        self.steps[parent].size = (self.steps.len() - parent) as u32;
    }

    #[inline(always)]
    fn branch(&mut self, plan: &'a Plan, edge: &Edge, branch: &Branch, place: &Place<'a>, search: &mut Search) {
        let (scene, child) = (self.scene, &plan.nodes[branch.child]);
        let Some(attr) = branch.attr.filter(|_| !(self.skips_given && child.given.is_some())) else { return };
        if !branch.is_backward {
            let Some(value) = place.instance.get(attr) else { return };
            for member in value.members() {
                if let Some(target) = member.reference() {
                    self.candidate(plan, edge, branch, target, search);
                }
            }
        } else if let Some(entity) = child.entities.first() {
            for referrer in scene.referrers.among(place.referrers, scene.kinds_of(*entity)) {
                if scene.referrers.is_through(referrer, attr, place.instance.id) {
                    self.candidate(plan, edge, branch, referrer.id(), search);
                }
            }
        }
    }

    #[inline(always)]
    fn candidate(&mut self, plan: &'a Plan, edge: &Edge, branch: &Branch, instance: Id, search: &mut Search) {
        let position = self.steps.len();
        if edge.yields && self.is_taken(instance, search)
            || !self.visit(plan, branch.child, instance, !branch.is_backward)
        {
            return;
        }
        let step = Step { edge: search.edge, is_best: false, ..self.steps[position] };
        let is_better = search.best.is_none_or(|best| step.rank() < self.steps[best].rank());
        let is_bounded = search.parent != 0 && plan.nodes[branch.child].given.is_none();
        if step.misfit == Misfit::Foreign || is_bounded && search.kept >= MOST_KEPT && !is_better {
            return self.steps.truncate(position);
        }
        self.steps[position] = step;
        search.best = if is_better { Some(position) } else { search.best };
        search.kept += 1;
        search.fitting += usize::from(step.misfit == Misfit::None);
        search.imperfect += usize::from(!step.is_perfect());
    }

    /// Whether an earlier edge of the same parent has chosen the instance.
    fn is_taken(&self, instance: Id, search: &Search) -> bool {
        let positions =
            std::iter::successors(Some(search.parent + 1), |at| Some(at + self.steps.get(*at)?.size as usize));
        let earlier = positions.map_while(|at| self.steps.get(at)).take_while(|step| step.edge < search.edge);
        earlier.take(MOST_KEPT).any(|step| step.is_best && step.instance == instance)
    }

    /// Marks the edge's best candidate, and passes up to the parent whatever may need reporting.
    #[inline(always)]
    fn conclude(&mut self, plan: &Plan, edge: &Edge, search: &Search) {
        let best = search.best.map(|best| {
            self.steps[best].is_best = true;
            self.steps[best]
        });
        let parent = self.steps[search.parent];
        let is_overfull = edge.single.is_some() && search.fitting > 1;
        let is_unclosed = edge.closed.is_some() && search.imperfect > 0;
        let (mut misfit, mut flaws) = (Misfit::None, if is_overfull || is_unclosed { FAULT } else { 0 });
        match (best, edge.presence) {
            (Some(best), Presence::Lenient) if best.misfit == Misfit::None => flaws += best.flaws.min(DOUBT),
            (Some(best), _) if best.misfit == Misfit::None => flaws = flaws.saturating_add(best.flaws),
            (None, Presence::Lenient | Presence::IfBound(_)) => {}
            (Some(_), Presence::Lenient | Presence::IfBound(_)) => flaws += DOUBT,
            (best, Presence::Required) => {
                let found =
                    best.map_or(if edge.selects { Misfit::Foreign } else { Misfit::Unclassified }, |best| best.misfit);
                if parent.is_void && found == Misfit::Unclassified {
                    return;
                }
                let is_excused =
                    found == Misfit::Excused || self.scene.excuses(plan, edge, parent.instance, best.is_some());
                flaws += if is_excused { DOUBT } else { FAULT };
                if edge.classifies {
                    misfit = if is_excused { Misfit::Excused } else { found };
                }
            }
        }
        let parent = &mut self.steps[search.parent];
        (parent.misfit, parent.flaws) = (parent.misfit.max(misfit), parent.flaws.saturating_add(flaws));
    }
}

/// An instance, with all that its edges are followed through.
struct Place<'a> {
    instance: Instance<'a>,
    referrers: &'a [Referrer],
}

/// The search for one edge's candidates.
struct Search {
    parent: usize,
    edge: u16,
    best: Option<usize>,
    kept: usize,
    fitting: usize,
    imperfect: usize,
}

fn is_textual(read: &Read) -> bool {
    matches!(read.expects, Expectation::Text | Expectation::KnownText)
}

fn has_text(value: Value<'_>, due: &str) -> bool {
    match value.untyped().data() {
        Data::String(text) => text == due,
        Data::Enumeration(text) => text.eq_ignore_ascii_case(due),
        Data::Integer(text) | Data::Real(text) => text.parse::<f64>().ok() == due.parse().ok(),
        _ => false,
    }
}

#[inline]
pub fn judge(read: &Read, value: Option<Value<'_>>) -> Reading {
    let Some(value) = value.filter(|value| !value.is_faulty()) else { return Reading::Faulty };
    let Some(value) = value.members().next().filter(|value| !value.is_unset()) else { return Reading::Absent };
    if read.expects == Expectation::Nothing {
        return Reading::Sound;
    }
    let sound_if = |is_sound: bool| if is_sound { Reading::Sound } else { Reading::Invalid };
    match (&read.expects, value.data()) {
        (_, Data::Faulty) => Reading::Faulty,
        (_, Data::Typed(_, inner)) if inner.is_faulty() => Reading::Faulty,
        (Expectation::Text, Data::String(NULL)) => Reading::Unknown,
        (Expectation::Text | Expectation::KnownText, Data::String(text)) if text == NULL || !is_sent(text) => {
            Reading::Absent
        }
        (Expectation::DateTime, Data::String(text)) => {
            sound_if(Moment::is_in_utc_form(text) && Moment::parse(text).is_some())
        }
        (Expectation::Number(due), Data::Typed(name, _)) => sound_if(name.eq_ignore_ascii_case(due)),
        (Expectation::OneOf(values), Data::Enumeration(text)) => {
            sound_if(values.iter().any(|due| due.eq_ignore_ascii_case(text)))
        }
        _ => Reading::Sound,
    }
}

fn bears(trail: Trail<'_>, mark: &Mark) -> bool {
    match mark {
        Mark::Bound(parameter) => trail.root().find(*parameter).is_some(),
        Mark::Class { node, limits } => marking_classes(trail, *node, limits).next().is_some(),
    }
}

/// The classes on the trail that are within a mark's limits, or would be but for a slip.
pub fn marking_classes<'t>(trail: Trail<'t>, node: NodeId, limits: &'t [Limit]) -> impl Iterator<Item = At<'t>> {
    let rdl = trail.scene.rules.context.rdl;
    let marks = move |term: &Term<'_>| match term.meaning {
        Meaning::Known(class) | Meaning::Respelt(class) => limits.iter().all(|limit| limit.admits(class, rdl)),
        Meaning::UnknownClass(_) | Meaning::UnknownLibrary => {
            limits.iter().all(|limit| limit.admits_but_for_a_slip(term.name, rdl))
        }
        Meaning::Null | Meaning::Faulty => false,
    };
    trail.all().filter(move |at| at.step().node() == node && at.term().is_some_and(marks))
}
