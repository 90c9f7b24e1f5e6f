//! Says why an instance is, or is not, a record of a template, and shows its match as an indented tree.

use super::doc::describe_marker;
use super::plan_tree::arrow;
use crate::finding::{quoted, with_article};
use crate::step::dataset::Id;
use crate::template::definition::TemplateKind;
use crate::template::ids::ParameterId;
use crate::template::plan::{AttributeRead, Edge, Plan, Presence};
use crate::template::recognize::{
    ClassFit, EdgeVerdict, Match, MatchContext, MatchCursor, MatchFailed, Matcher, Mode, ValueState,
    is_record_by_signature,
};

/// Of one edge. An assignment may have a million items.
const MOST_SHOWN: usize = 8;

pub struct MatchDoc {
    pub is_record: bool,
    /// Why, as a sentence without its full stop.
    pub reason: String,
    /// Empty where the instance is not even of the right entity.
    pub tree: Vec<String>,
}

impl MatchDoc {
    pub fn of<'a>(context: &'a MatchContext<'a>, plan: &'a Plan, root: Id) -> Self {
        let mut matcher = Matcher::new(context, Mode::Thorough);
        let outcome = match recognition(&mut matcher, context, plan, root) {
            Ok(reason) => exclusion(&mut matcher, context, plan, root).map_or(Ok(reason), Err),
            refusal => refusal,
        };
        let mut tree = MatchTree::default();
        if let Some(matched) = matcher.follow(plan, root) {
            tree.add(matched.root(), "", Vec::new(), 0);
        }
        Self { is_record: outcome.is_ok(), reason: outcome.unwrap_or_else(|reason| reason), tree: tree.lines }
    }
}

/// What the entity and the markers say.
fn recognition<'a>(
    matcher: &mut Matcher<'a>,
    context: &MatchContext<'_>,
    plan: &'a Plan,
    root: Id,
) -> Result<String, String> {
    let describe = |marker| describe_marker(marker, context.templates.definition(plan), context.templates);
    let entity = with_article(&plan.root().entity_name);
    if matcher.follow(plan, root).is_some_and(is_record_by_signature) {
        return Ok(format!("It is {entity} that lacks its marker, but has a class that only this template names"));
    }
    match matcher.recognize(plan, root) {
        Ok(_) => {
            let markers: String = plan.markers.iter().map(|marker| format!(", and {}", describe(marker))).collect();
            Ok(format!("It is {entity}{markers}"))
        }
        Err(MatchFailed::NoMarker(marker, _)) => Err(format!("It would be one only if {}", describe(marker))),
        Err(MatchFailed::NotTheRoot) if plan.excluded.iter().any(|it| context.dataset.kind(root).is_a(*it)) => {
            Err(format!("No {} is a record of that template", context.dataset.kind(root).name()))
        }
        Err(MatchFailed::NotTheRoot) if context.is_of(plan.root(), root) => {
            Err("One of its attributes differs from the text that the template fixes".to_owned())
        }
        Err(MatchFailed::NotTheRoot) => Err(format!("A record of that template is {entity}")),
    }
}

/// Why a template that the instance has the markers of is still not applied to it.
fn exclusion<'a>(matcher: &mut Matcher<'a>, context: &'a MatchContext<'a>, plan: &Plan, root: Id) -> Option<String> {
    let templates = context.templates;
    let mut sought = templates.sought().iter().map(|(template, _)| *template);
    if !sought.clone().any(|template| template == plan.template) {
        return Some(match templates.definition(plan).kind {
            TemplateKind::Base => "That template is looked for only as a part of others".to_owned(),
            _ => "That template is not looked for under this schema".to_owned(),
        });
    }
    if context.is_stray(root) {
        return Some("It has a fault of its own, and nothing refers to it".to_owned());
    }
    let finer = sought.find_map(|template| {
        let other = templates.plan(template).ok()?;
        (other.shadows.contains(&plan.template) && matcher.recognize(other, root).is_ok()).then_some(other)
    })?;
    Some(format!("It is a record of {}, which takes its place", templates.definition(finer).name.text))
}

#[derive(Default)]
struct MatchTree {
    lines: Vec<String>,
}

impl MatchTree {
    /// As in the plan's tree, a class is shown on the line of what points at it.
    fn add(&mut self, cursor: MatchCursor<'_>, start: &str, mut notes: Vec<String>, depth: usize) {
        let Match { context, plan, .. } = cursor.matched;
        let node = cursor.node();
        let mut values: Vec<String> = node.given.iter().map(|given| parameter(cursor, given.parameter)).collect();
        for read in &node.pattern.reads {
            show_value(cursor, read, &mut values, &mut notes);
        }
        for class in cursor.children().filter(|child| child.node().class.is_some()) {
            values.extend(class.class_ref().map(|class| format!("as {}", class.name)));
            notes.extend(class_note(class));
        }
        let line = format!("{start}{} {}", context.dataset.describe(cursor.instance()), values.join(", "));
        self.push(line.trim_end(), &notes, depth);

        for (index, edge) in node.pattern.edges.iter().enumerate() {
            let shown = cursor.candidates(index).filter(|child| child.node().class.is_none());
            let count = shown.clone().count();
            for (_, child) in shown.enumerate().filter(|(place, child)| *place < MOST_SHOWN || child.is_best()) {
                let branch = edge.branches.iter().find(|branch| branch.child == child.node_id());
                let is_passed_over = !cursor.counts(child) && !edge.is_closed;
                let notes = is_passed_over.then(|| "passed over".to_owned()).into_iter().collect();
                self.add(child, &branch.map(arrow).unwrap_or_default(), notes, depth + 1);
            }
            if count > MOST_SHOWN {
                self.push(&format!("… {count} in all"), &[], depth + 1);
            }
            if cursor.best(index).is_none()
                && let Some(note) = absence_note(cursor.verdict(index), edge)
                && let Some(branch) = edge.branches.first()
            {
                let line = format!("{}{}", arrow(branch), plan.nodes[branch.child].entity_name);
                self.push(line.trim_end(), &[note.to_owned()], depth + 1);
            }
        }
    }

    fn push(&mut self, text: &str, notes: &[String], depth: usize) {
        let notes = if notes.is_empty() { String::new() } else { format!("  [{}]", notes.join("; ")) };
        self.lines.push(format!("{}{text}{notes}", "  ".repeat(depth)));
    }
}

fn parameter(cursor: MatchCursor<'_>, id: ParameterId) -> String {
    format!("@{}", cursor.matched.definition().parameters[id].name.text)
}

fn show_value(cursor: MatchCursor<'_>, read: &AttributeRead, values: &mut Vec<String>, notes: &mut Vec<String>) {
    let name = parameter(cursor, read.parameter);
    if let Some(text) = cursor.own(read.parameter).and_then(|binding| binding.text()) {
        values.push(format!("{name}={}", quoted(text)));
    }
    match cursor.value_state(read) {
        ValueState::Absent if read.is_needed => notes.push(format!("{name} is missing")),
        ValueState::Invalid => notes.push(format!("{name} is not valid")),
        ValueState::Faulty => notes.push(format!("a fault hides {name}")),
        ValueState::Sound | ValueState::Null | ValueState::Absent => {}
    }
}

fn class_note(class: MatchCursor<'_>) -> Option<String> {
    let allowed = class.node().class.as_ref()?.restrictions.describe(class.matched.context.templates.rdl);
    match class.fit() {
        ClassFit::Fits | ClassFit::OtherPart => None,
        ClassFit::HiddenByFault => Some("a fault hides the class".to_owned()),
        ClassFit::Unknown => Some("no loaded library has this class".to_owned()),
        ClassFit::Wrong => Some(format!("not within {allowed}")),
        ClassFit::Missing => Some("the class is not given".to_owned()),
    }
}

/// An optional part that is absent is not shown.
fn absence_note(verdict: EdgeVerdict, edge: &Edge) -> Option<&'static str> {
    match verdict {
        EdgeVerdict::Unsatisfied(_) => Some("missing"),
        EdgeVerdict::Excused => Some("missing, perhaps because of another fault"),
        EdgeVerdict::NotNeeded if edge.presence == Presence::Required => Some("absent, and not needed here"),
        EdgeVerdict::NotNeeded | EdgeVerdict::Satisfied(_) | EdgeVerdict::Doubtful => None,
    }
}
