//! Picks, of the candidates for each part, the one that a call is written with.
//!
//! The matcher takes the first of those that are sound. A call has room for just one, and expansion makes one instance
//! of all that are written alike, so a listing needs the candidate that tells most.

use foldhash::{HashMap, HashSet};

use crate::step::dataset::Id;
use crate::template::definition::argument::NULL;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::Plan;
use crate::template::recognize::{Binding, Match, MatchCursor, Matcher};

/// One candidate for each part of a match, and all those of a part that a call repeats.
pub struct Choice<'m> {
    pub matched: Match<'m>,
    /// The root first, and each before those that hang on it.
    parts: Vec<ChosenPart<'m>>,
}

#[derive(Clone, Copy)]
pub struct ChosenPart<'m> {
    pub cursor: MatchCursor<'m>,
    /// What it hangs on, unless it is the root.
    pub parent: Option<MatchCursor<'m>>,
    /// It is an identifier that another shared record has too.
    is_ambiguous: bool,
    /// The parameters that it gives a value itself.
    gives: ParameterSet,
}

impl<'m> Choice<'m> {
    pub fn parts(&self) -> impl Iterator<Item = ChosenPart<'m>> {
        self.parts.iter().copied()
    }

    pub fn cursors(&self) -> impl Iterator<Item = MatchCursor<'m>> {
        self.parts().map(|part| part.cursor)
    }

    pub fn has(&self, candidate: MatchCursor<'_>) -> bool {
        candidate.node().expansion.repeats_for.is_some()
            || self.cursors().any(|it| it.node_id() == candidate.node_id() && it.instance() == candidate.instance())
    }

    pub fn value(&self, parameter: ParameterId) -> Option<Binding<'m>> {
        self.parts.iter().filter(|part| part.gives.contains(parameter)).find_map(|part| part.cursor.own(parameter))
    }

    /// Whether [`Self::merges`] may hold for any record.
    pub fn may_merge(&self) -> bool {
        self.parts.iter().any(|part| part.is_ambiguous)
    }

    /// Whether the call identifies a shared record by a `'/NULL'` that another has too, which makes the two one.
    pub fn merges(&self, shared: Id) -> bool {
        let mut of_it = self.parts().filter(|part| part.parent.is_some_and(|parent| parent.instance() == shared));
        of_it.any(|part| part.is_ambiguous && texts(part.cursor).any(|text| text == NULL))
    }

    /// Whether other calls can refer to the candidate's instance.
    pub fn offers(&self, cursor: MatchCursor<'_>) -> bool {
        self.matched.plan.references.iter().any(|(_, node)| *node == cursor.node_id())
    }
}

/// What speaks against a candidate and all that hangs on it. The fields are in the order of their weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Drawbacks {
    null_texts: usize,
    ambiguous_identifiers: usize,
    /// A parameter can hold only the class of a code's system.
    codes: usize,
}

pub struct Chooser {
    /// The identifiers whose text and class are those of another shared record too, as where two firms have one name.
    ambiguous: HashSet<Id>,
}

impl Chooser {
    pub fn new<'a>(matcher: &mut Matcher<'a>, shared: &[(&'a Plan, Id)]) -> Self {
        let mut holders: HashMap<_, Vec<(Id, Id)>> = HashMap::default();
        for (plan, root) in shared {
            let Some(matched) = matcher.follow(plan, *root) else { continue };
            for part in matched.root().children() {
                let Some(text) = texts(part).next() else { continue };
                let class = part.class().map(|class| class.name.to_owned());
                holders.entry((plan.template, text.to_owned(), class)).or_default().push((*root, part.instance()));
            }
        }
        let of_several = holders.into_values().filter(|alike| alike.windows(2).any(|pair| pair[0].0 != pair[1].0));
        Self { ambiguous: of_several.flatten().map(|(_, identifier)| identifier).collect() }
    }

    pub fn choose<'m>(&self, matched: Match<'m>) -> Choice<'m> {
        let mut parts = Vec::with_capacity(matched.plan.nodes.len());
        self.add(matched.root(), None, &mut parts);
        Choice { matched, parts }
    }

    /// Adds a part, and the best for each of its edges. The recursion is as deep as the plan, which has a limit.
    fn add<'m>(&self, cursor: MatchCursor<'m>, parent: Option<MatchCursor<'m>>, parts: &mut Vec<ChosenPart<'m>>) {
        let is_ambiguous = self.ambiguous.contains(&cursor.instance());
        parts.push(ChosenPart { cursor, parent, is_ambiguous, gives: cursor.node().pattern.own_parameters });
        for first in cursor.children().filter(|child| child.is_best() && cursor.counts(*child)) {
            let candidates = cursor.candidates(first.edge()).filter(|it| cursor.counts(*it));
            if first.node().expansion.repeats_for.is_some() {
                candidates.for_each(|it| self.add(it, Some(cursor), parts));
                continue;
            }
            let start = parts.len();
            self.add(first, Some(cursor), parts);
            for other in candidates.filter(|it| !it.is_best() && it.is_perfect()) {
                let (least, end) = (Drawbacks::of(&parts[start..]), parts.len());
                if least == Drawbacks::default() {
                    break;
                }
                self.add(other, Some(cursor), parts);
                if Drawbacks::of(&parts[end..]) < least {
                    parts.drain(start..end);
                } else {
                    parts.truncate(end);
                }
            }
        }
    }
}

impl Drawbacks {
    /// Of a part and those that hang on it. A part that is repeated does not count.
    fn of(parts: &[ChosenPart<'_>]) -> Self {
        let counted = || parts.iter().filter(|part| part.cursor.node().expansion.repeats_for.is_none());
        Self {
            null_texts: counted().flat_map(|part| texts(part.cursor)).filter(|text| *text == NULL).count(),
            ambiguous_identifiers: counted().filter(|part| part.is_ambiguous).count(),
            codes: counted().filter(|part| is_code(part.cursor)).count(),
        }
    }
}

/// Whether a code stands where the template wants a class.
pub fn is_code(cursor: MatchCursor<'_>) -> bool {
    cursor.class_ref().is_some_and(|class| class.code.is_some())
}

/// What the candidate's own attributes give to parameters.
fn texts(cursor: MatchCursor<'_>) -> impl Iterator<Item = &str> {
    cursor.node().pattern.reads.iter().filter_map(move |read| cursor.own(read.parameter)?.text())
}
