//! Matches a plan's tree against a data set, from one instance outwards.
//!
//! For each edge of a node, the matcher lists the instances that the edge leads to, and matches each against the child
//! node in turn. It keeps them all, marks the one with the best score, and adds that edge's verdict to the score of the
//! parent. It never goes back on a choice, since edges do not depend on each other. So the work is linear in the
//! instances that it meets, and its recursion is as deep as the plan, which has a limit.

use foldhash::HashMap;

use super::context::MatchContext;
use super::markers::has_marker;
use super::matches::{Match, MatchNode};
use super::score::{ClassFit, EdgeVerdict, FAULT, STAND_IN, Score};
use super::values::{ValueState, differs_from};
use crate::step::dataset::{Id, Instance, Referrer, Referrers, Value};
use crate::template::ids::{NodeId, TemplateId};
use crate::template::plan::{
    Branch, ClassRule, ClassVerdict, Edge, Expectation, Marker, Plan, Presence, Shortcut, ValueSource,
};

/// Below the root, an edge keeps no more candidates that fit than this, nor more that do not, besides any that is better
/// than those. It bounds the cost of an organization with a million identifiers, which each of its records would pay.
pub const MOST_CANDIDATES: usize = 64;
const FITTING_CACHE_SLOTS: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Thorough,
    /// Does not look into what the schema ensures. That is only right for data in which no fault has been found, and
    /// leaves unbound the parameters that no key or check reads.
    Quick,
    /// Does not look at the instances that the path is given, as there may be a million of them.
    WithoutGiven,
}

/// Why an instance is no record of a template.
pub enum MatchFailed<'m> {
    /// It is of another entity, or has another value than the path fixes.
    NotTheRoot,
    /// With the match as far as it got, which is along the edges that lead to markers.
    NoMarker(&'m Marker, Match<'m>),
}

pub struct Matcher<'a> {
    context: &'a MatchContext<'a>,
    mode: Mode,
    /// The match that is being made, or was made last.
    nodes: Vec<MatchNode>,
    /// What matching a hub against a node gave. It is empty where the hub is no candidate.
    hubs: HashMap<(TemplateId, NodeId, Id), Vec<MatchNode>>,
    /// Class instances that have lately been found to fit a node. A file uses the same few again and again.
    fitting: [Option<(TemplateId, NodeId, Id)>; FITTING_CACHE_SLOTS],
    /// The instances of which a candidate was left out that a key or a check would have compared.
    truncated: Vec<Id>,
}

/// A candidate whose edges are being followed.
struct Parent<'a> {
    /// In the match.
    position: usize,
    instance: Instance<'a>,
    referrers: &'a [Referrer],
}

/// The search for one edge's candidates.
#[derive(Default)]
struct EdgeSearch {
    edge: u16,
    /// The position of the best so far.
    best: Option<usize>,
    kept: usize,
    fitting: usize,
    imperfect: usize,
    has_met_other_role: bool,
    /// The parent points at a class that shows it to be some other part.
    points_elsewhere: bool,
}

impl<'a> Matcher<'a> {
    pub fn new(context: &'a MatchContext<'a>, mode: Mode) -> Self {
        Self { context, mode, nodes: Vec::new(), hubs: HashMap::default(), fitting: [None; _], truncated: Vec::new() }
    }

    /// Matches an instance that has the template's markers.
    pub fn recognize(&mut self, plan: &'a Plan, root: Id) -> Result<Match<'_>, MatchFailed<'_>> {
        let parent = self.start(plan, root).ok_or(MatchFailed::NotTheRoot)?;
        let edges = &plan.root().pattern.edges;
        self.match_edges(plan, &edges[..plan.marker_edges], 0, &parent);
        if let Some(marker) = plan.markers.iter().find(|marker| !has_marker(self.result(plan), marker)) {
            return Err(MatchFailed::NoMarker(marker, self.result(plan)));
        }
        self.match_edges(plan, edges, plan.marker_edges, &parent);
        Ok(self.result(plan))
    }

    /// Matches an instance of the root's entity, whether or not it has the markers.
    pub fn follow(&mut self, plan: &'a Plan, root: Id) -> Option<Match<'_>> {
        let parent = self.start(plan, root)?;
        self.match_edges(plan, &plan.root().pattern.edges, 0, &parent);
        Some(self.result(plan))
    }

    /// As [`Self::follow`], along only some of the root's edges. A part may be assigned to a million instances, and a
    /// rule seldom reads all of it.
    pub fn follow_some(&mut self, plan: &'a Plan, root: Id, is_wanted: impl Fn(&Edge) -> bool) -> Option<Match<'_>> {
        let parent = self.start(plan, root)?;
        let edges = &plan.root().pattern.edges;
        for (index, _) in edges.iter().enumerate().filter(|(_, edge)| is_wanted(edge)) {
            self.match_edges(plan, &edges[..=index], index, &parent);
        }
        Some(self.result(plan))
    }

    /// Matches an instance of any entity as if it were of the root's, if it has the markers.
    pub fn recognize_any_entity(&mut self, plan: &'a Plan, root: Id) -> Option<Match<'_>> {
        self.nodes.clear();
        let parent = self.look_up(root);
        if !self.push(plan, plan.root, parent.instance) {
            return None;
        }
        self.match_edges(plan, &plan.root().pattern.edges, 0, &parent);
        Some(self.result(plan)).filter(|matched| plan.markers.iter().all(|marker| has_marker(*matched, marker)))
    }

    /// The instances of which a limit has left something out since this was last asked.
    pub fn take_truncated(&mut self) -> Vec<Id> {
        std::mem::take(&mut self.truncated)
    }

    /// Whether the instance is of the entity and the class that a node seeks.
    pub fn would_fit(&mut self, plan: &'a Plan, node: NodeId, instance: Id) -> bool {
        self.nodes.clear();
        self.visit(plan, node, instance, true)
            && self.nodes.first().is_some_and(|it| it.score.fit <= ClassFit::HiddenByFault)
    }

    fn result(&self, plan: &'a Plan) -> Match<'_> {
        Match { context: self.context, plan, nodes: &self.nodes }
    }

    #[inline(always)]
    fn start(&mut self, plan: &Plan, root: Id) -> Option<Parent<'a>> {
        self.nodes.clear();
        let parent = self.look_up(root);
        let is_excluded = plan.excluded.iter().any(|entity| parent.instance.kind().is_a(*entity));
        let is_root = self.context.is_of(plan.root(), root) && !is_excluded;
        (is_root && self.push(plan, plan.root, parent.instance)).then_some(parent)
    }

    /// For the candidate that is pushed next.
    #[inline(always)]
    fn look_up(&self, id: Id) -> Parent<'a> {
        let instance = self.context.dataset.instance(id);
        Parent { position: self.nodes.len(), instance, referrers: self.context.referrers.of(instance) }
    }

    /// Adds a candidate, scored by its own values, unless its fixed values show that it is something else.
    #[inline(always)]
    fn push(&mut self, plan: &Plan, node: NodeId, instance: Instance<'_>) -> bool {
        let pattern = &plan.nodes[node].pattern;
        let differs = |(attr, fixed): &(_, String)| instance.get(*attr).is_some_and(|value| differs_from(value, fixed));
        if pattern.fixed_values.iter().any(differs) {
            return false;
        }
        let mut candidate = MatchNode::new(node, instance.id);
        for read in &pattern.reads {
            let state = ValueState::of(read, instance.get(read.attr));
            let is_text = matches!(read.expects, Expectation::Text | Expectation::KnownText);
            candidate.lacks_text |= matches!(state, ValueState::Null | ValueState::Absent) && read.is_needed && is_text;
            candidate.score.add(Score::of_value(read, state));
        }
        if pattern.is_unclassified && self.context.is_classified(instance.id) {
            candidate.has_other_role = true;
            candidate.score.add(Score::of_penalty(STAND_IN));
        }
        self.nodes.push(candidate);
        true
    }

    /// Returns whether the instance is a candidate for the node. If so, it has been pushed, with its subtree. A
    /// backward edge has picked it by its entity already.
    #[inline(always)]
    fn visit(&mut self, plan: &'a Plan, id: NodeId, instance: Id, is_forward: bool) -> bool {
        let node = &plan.nodes[id];
        if is_forward && node.class.is_none() && !self.context.is_of(node, instance) {
            return false;
        }
        match node.pattern.shortcut {
            Shortcut::Leaf => self.nodes.push(MatchNode::new(id, instance)),
            Shortcut::EnsuredBySchema if self.mode == Mode::Quick => self.nodes.push(MatchNode::new(id, instance)),
            // Half of all candidates are classifications that fit.
            Shortcut::PointsAtClass(attr, class_node)
                if let Some(class) = self.context.dataset.get(instance, attr).and_then(Value::reference)
                    && self.fits(plan, class_node, class) =>
            {
                let classification = MatchNode { size: 2, ..MatchNode::new(id, instance) };
                self.nodes.extend([classification, MatchNode::new(class_node, class)]);
            }
            _ => return self.search(plan, id, instance),
        }
        true
    }

    /// Whether the instance names a class that the node takes.
    #[inline(always)]
    fn fits(&mut self, plan: &Plan, node: NodeId, class: Id) -> bool {
        let question = Some((plan.template, node, class));
        let slot = (plan.template.index() * 31 + node.index() * 7 + class.index()) % FITTING_CACHE_SLOTS;
        if self.fitting[slot] != question {
            if plan.nodes[node].class.as_ref().and_then(|rule| self.class_fit(rule, class)) != Some(ClassFit::Fits) {
                return false;
            }
            self.fitting[slot] = question;
        }
        true
    }

    /// As [`Self::visit`], with no shortcut.
    fn search(&mut self, plan: &'a Plan, id: NodeId, instance: Id) -> bool {
        let node = &plan.nodes[id];
        if let Some(rule) = &node.class {
            let Some(fit) = self.class_fit(rule, instance) else { return false };
            self.nodes.push(MatchNode { score: Score { fit, penalty: 0 }, ..MatchNode::new(id, instance) });
            return true;
        }
        let parent = self.look_up(instance);
        let is_hub = Referrers::are_many(parent.referrers) && !node.pattern.edges.is_empty();
        if is_hub && let Some(known) = self.hubs.get(&(plan.template, id, instance)) {
            self.nodes.extend_from_slice(known);
            return !known.is_empty();
        }
        let is_candidate = self.push(plan, id, parent.instance);
        if is_candidate {
            self.nodes[parent.position].is_hub = is_hub;
            self.match_edges(plan, &node.pattern.edges, 0, &parent);
        }
        if is_hub {
            self.hubs.insert((plan.template, id, instance), self.nodes[parent.position..].to_vec());
        }
        is_candidate
    }

    /// `None` for an instance that names no class.
    #[inline(always)]
    fn class_fit(&self, rule: &ClassRule, instance: Id) -> Option<ClassFit> {
        let Some(class) = self.context.classes.of(instance) else {
            return self.context.dataset.kind(instance).is_broken.then_some(ClassFit::HiddenByFault);
        };
        let rdl = self.context.templates.rdl;
        Some(match rule.restrictions.judge(class.resolution, rdl) {
            ClassVerdict::Faulty => ClassFit::HiddenByFault,
            ClassVerdict::NotGiven | ClassVerdict::Outside(_) if rule.is_selective => ClassFit::OtherPart,
            ClassVerdict::NotGiven => ClassFit::Missing,
            // Free text is told from other classes by its library alone.
            _ if rule.is_free => match rule.library.as_ref().and_then(ValueSource::constant) {
                Some(urn) if urn != class.urn => ClassFit::OtherPart,
                _ => ClassFit::Fits,
            },
            ClassVerdict::Allowed => ClassFit::Fits,
            ClassVerdict::Outside(_) => ClassFit::Wrong,
            ClassVerdict::Unknown
                if rule.free_text_library.as_deref() == Some(class.urn)
                    && !rule.restrictions.admit_as_slip(class.name, rdl) =>
            {
                ClassFit::OtherPart
            }
            ClassVerdict::Unknown => ClassFit::Unknown,
        })
    }

    /// Follows the edges from the one at `first` on.
    #[inline(always)]
    fn match_edges(&mut self, plan: &'a Plan, edges: &'a [Edge], first: usize, parent: &Parent<'a>) {
        for (index, edge) in edges.iter().enumerate().skip(first) {
            let mut search = EdgeSearch { edge: index as u16, ..EdgeSearch::default() };
            for branch in &edge.branches {
                let is_settled = search.best.is_some_and(|best| self.nodes[best].score == Score::PERFECT);
                if !is_settled || edge.is_closed {
                    self.match_branch(plan, edge, branch, parent, &mut search);
                }
            }
            self.close_edge(plan, edge, parent, &search);
        }
        self.nodes[parent.position].size = (self.nodes.len() - parent.position) as u32;
    }

    #[inline(always)]
    fn match_branch(
        &mut self,
        plan: &'a Plan,
        edge: &Edge,
        branch: &Branch,
        parent: &Parent<'a>,
        search: &mut EdgeSearch,
    ) {
        let context = self.context;
        let child = &plan.nodes[branch.child];
        let Some(attr) = branch.attr else { return };
        if self.mode == Mode::WithoutGiven && child.given.is_some() {
            return;
        }
        if !branch.is_backward {
            let Some(value) = parent.instance.get(attr) else { return };
            for target in value.members().filter_map(Value::reference) {
                self.try_candidate(plan, edge, branch, target, parent, search);
            }
        } else if let Some(entity) = child.entities.first() {
            for referrer in context.referrers.among(parent.referrers, context.kinds_of(*entity)) {
                if context.referrers.is_through(referrer, attr, parent.instance.id) {
                    self.try_candidate(plan, edge, branch, referrer.id(), parent, search);
                }
            }
        }
    }

    #[inline(always)]
    fn try_candidate(
        &mut self,
        plan: &'a Plan,
        edge: &Edge,
        branch: &Branch,
        instance: Id,
        parent: &Parent<'a>,
        search: &mut EdgeSearch,
    ) {
        let position = self.nodes.len();
        if edge.takes_any_class && self.is_taken(plan, instance, parent, search) {
            return;
        }
        if !self.visit(plan, branch.child, instance, !branch.is_backward) {
            return;
        }
        let score = self.nodes[position].score;
        let is_better = search.best.is_none_or(|best| score < self.nodes[best].score);
        let is_bounded = parent.position != 0 && plan.nodes[branch.child].given.is_none();
        let fits = score.fit == ClassFit::Fits;
        let kept_like_it = if fits { search.fitting } else { search.kept - search.fitting };
        let is_too_many = is_bounded && kept_like_it >= MOST_CANDIDATES && !is_better;
        if is_too_many && fits && (edge.is_compared || self.mode == Mode::WithoutGiven) {
            self.truncated.push(parent.instance.id);
        }
        search.points_elsewhere |= score.fit == ClassFit::OtherPart && !branch.is_backward;
        if is_too_many || score.fit == ClassFit::OtherPart {
            return self.nodes.truncate(position);
        }
        search.has_met_other_role |= self.nodes[position].has_other_role;
        self.nodes[position].edge = search.edge;
        self.nodes[position].is_best = false;
        if is_better {
            search.best = Some(position);
        }
        search.kept += 1;
        search.fitting += usize::from(fits);
        search.imperfect += usize::from(score != Score::PERFECT);
    }

    /// The positions of the candidates that a parent has so far.
    fn children(&self, parent: &Parent<'_>) -> impl Iterator<Item = usize> {
        let next_sibling = |position: &usize| Some(position + self.nodes.get(*position)?.size as usize);
        std::iter::successors(Some(parent.position + 1), next_sibling)
            .take_while(|position| *position < self.nodes.len())
    }

    /// Whether an earlier edge of the same parent has chosen the instance, or has asked for its class.
    fn is_taken(&self, plan: &Plan, instance: Id, parent: &Parent<'_>, search: &EdgeSearch) -> bool {
        let edges = &plan.nodes[self.nodes[parent.position].node].pattern.edges;
        let is_wanted = |it: &MatchNode| it.score.fit == ClassFit::Fits && !edges[usize::from(it.edge)].takes_any_class;
        let earlier =
            self.children(parent).map(|position| &self.nodes[position]).take_while(|it| it.edge < search.edge);
        earlier.take(MOST_CANDIDATES).any(|it| it.instance == instance && (it.is_best || is_wanted(it)))
    }

    /// If the record has a part with no class, a part in another role cannot stand in for it.
    #[cold]
    fn demote_other_roles(&mut self, parent: &Parent<'_>, edge: u16) {
        for position in self.children(parent).collect::<Vec<_>>() {
            let candidate = &mut self.nodes[position];
            if candidate.edge == edge && candidate.has_other_role {
                candidate.score.fit = ClassFit::Wrong;
            }
        }
    }

    /// A `'/NULL'` identifier says that the sender has none, so it does not excuse the class of one that is there. Where
    /// no real identifier fits, this gives the best of them in place of the `'/NULL'`.
    #[cold]
    fn instead_of_null(&self, parent: &Parent<'_>, edge: u16, null: usize) -> usize {
        let is_real = |position: &usize| self.nodes[*position].edge == edge && !self.nodes[*position].lacks_text;
        let best = self.children(parent).filter(is_real).min_by_key(|position| self.nodes[*position].score);
        let is_sound = self.nodes[null].score.penalty < FAULT;
        best.filter(|best| is_sound && self.nodes[*best].score.fit != ClassFit::Fits).unwrap_or(null)
    }

    /// Marks the edge's best candidate, and adds the edge's verdict to the parent's score.
    #[inline(always)]
    fn close_edge(&mut self, plan: &Plan, edge: &Edge, parent: &Parent<'_>, search: &EdgeSearch) {
        let best = match search.best {
            Some(best) if self.nodes[best].lacks_text && edge.is_compared && edge.presence == Presence::Required => {
                Some(self.instead_of_null(parent, search.edge, best))
            }
            other => other,
        };
        if let Some(best) = best {
            self.nodes[best].is_best = true;
            if search.has_met_other_role && !self.nodes[best].has_other_role {
                self.demote_other_roles(parent, search.edge);
            }
        }
        let best = best.map(|best| self.nodes[best].score);
        let is_root = parent.position == 0;
        let parent = &mut self.nodes[parent.position];
        let verdict = EdgeVerdict::of(self.context, plan, edge, parent.instance, parent.lacks_text, best);
        parent.score.add(verdict.score(edge));
        if search.points_elsewhere && best.is_none() && edge.classifies && !is_root {
            parent.score.fit = ClassFit::OtherPart;
        }
        if edge.single.is_some() && search.fitting > 1 || edge.is_closed && search.imperfect > 0 {
            parent.score.add(Score::of_penalty(FAULT));
        }
    }
}
