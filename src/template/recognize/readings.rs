//! Reads a parameter's values, each with what it is a value per: 300, per this product and the unit kilometre.

use smallvec::SmallVec;

use super::alias::{Identity, key_hash};
use super::identity::Identities;
use super::key_values::simple_hash;
use super::matches::{Binding, Match, MatchCursor};
use super::score::ClassFit;
use crate::rdl::ReferenceData;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::RunningTotal;
use crate::template::plan::TimeInterval;

/// One value of a parameter.
#[derive(Clone)]
pub struct Qualified<'m> {
    pub holder: MatchCursor<'m>,
    pub value: Binding<'m>,
    /// The values of the parameters that it is per.
    pub per: SmallVec<[(ParameterId, Binding<'m>); 4]>,
    /// Of those values together.
    pub identity: Identity,
}

/// A record's value of a running total.
pub struct RunningReading<'m> {
    /// Its identity is that of its series.
    pub value: Qualified<'m>,
    pub amount: f64,
    pub time: TimeInterval,
}

type Bindings<'m> = SmallVec<[Binding<'m>; 2]>;

/// Every value of `parameter` that has a value for each mandatory one of `per`. A unit is taken from the value's own
/// part, and a product from the record.
pub fn qualified_values<'m>(
    matched: Match<'m>,
    parameter: ParameterId,
    per: ParameterSet,
    identities: &mut Identities<'_>,
) -> SmallVec<[Qualified<'m>; 1]> {
    let mut search = Search { parameter, identities, found: SmallVec::new() };
    search.visit(matched.root(), per, SmallVec::new(), Identity::of(()));
    search.found
}

struct Search<'i, 'a, 'm> {
    parameter: ParameterId,
    identities: &'i mut Identities<'a>,
    found: SmallVec<[Qualified<'m>; 1]>,
}

impl<'m> Search<'_, '_, 'm> {
    /// Walks towards the values. A parameter of `open` is read at the last instance from which it can be reached.
    fn visit(
        &mut self,
        cursor: MatchCursor<'m>,
        open: ParameterSet,
        mut per: SmallVec<[(ParameterId, Binding<'m>); 4]>,
        mut identity: Identity,
    ) {
        let own = cursor.own(self.parameter);
        let edge = if own.is_some() { None } else { cursor.edge_for(self.parameter) };
        let further = edge.map_or_else(ParameterSet::default, |edge| cursor.node().pattern.edges[edge].binds);
        for parameter in open.without(further).iter() {
            let mut bindings = Bindings::new();
            cursor.find_all(parameter, &mut |_, binding| bindings.push(binding));
            if bindings.is_empty() && !cursor.matched.definition().parameters[parameter].is_optional {
                return;
            }
            let rdl = cursor.matched.context.templates.rdl;
            keep_most_specific(&mut bindings, rdl);
            identity = identity.and(&identity_of(&bindings, self.identities, rdl), parameter.index());
            per.extend(bindings.into_iter().map(|binding| (parameter, binding)));
        }
        if let Some(value) = own {
            self.found.push(Qualified { holder: cursor, value, per, identity });
        } else if let Some(edge) = edge {
            for child in cursor.candidates(edge).filter(|child| cursor.counts(*child)) {
                self.visit(child, open.intersection(further), per.clone(), identity.clone());
            }
        }
    }
}

/// A unit that is classed as `kilometre` and as `Length_unit` is just a kilometre.
pub fn keep_most_specific(bindings: &mut Bindings<'_>, rdl: &ReferenceData) {
    if bindings.len() < 2 {
        return;
    }
    let class_of = |binding: &Binding<'_>| match binding {
        Binding::Class(class) if class.code.is_none() => class.resolution.class().map(|class| rdl.canonical(class)),
        _ => None,
    };
    let mut classes: Vec<_> = bindings.iter().filter_map(class_of).collect();
    classes.sort_unstable();
    classes.dedup();
    let has_subclass = |class| classes.iter().any(|other| *other != class && rdl.is_a(*other, class));
    bindings.retain(|binding| !class_of(binding).is_some_and(has_subclass));
}

/// Several values are one only with the same several. A code is not just its code system here: two units may be codes
/// of one system.
pub fn identity_of(bindings: &[Binding<'_>], identities: &mut Identities<'_>, rdl: &ReferenceData) -> Identity {
    if let [Binding::Instance(instance)] = bindings {
        return identities.of(*instance);
    }
    let mut hash_of = |binding: &Binding<'_>| match (simple_hash(*binding, rdl), binding) {
        (Ok(hash), Binding::Class(class)) => key_hash((hash, class.code)),
        (Ok(hash), _) => hash,
        (Err(instance), _) => identities.of(instance).0.first().map_or(0, |alias| alias.hash),
    };
    let mut hashes: SmallVec<[_; 2]> = bindings.iter().map(&mut hash_of).collect();
    hashes.sort_unstable();
    hashes.dedup();
    Identity::of(hashes.as_slice())
}

/// One for each series that the record has a value in. Where its values or its dates contradict each other, which is
/// an error of its own, it has none.
pub fn readings<'m>(
    matched: Match<'m>,
    total: &RunningTotal,
    identities: &mut Identities<'_>,
) -> SmallVec<[RunningReading<'m>; 1]> {
    let mut readings = SmallVec::new();
    let Some(time) = sole_time(matched, total.at) else { return readings };
    let rdl = matched.context.templates.rdl;
    let mut kinds = Bindings::new();
    for class in matched
        .all()
        .filter(|it| total.per_class.contains(&it.node_id()) && matches!(it.fit(), ClassFit::Fits | ClassFit::Unknown))
    {
        kinds.extend(class.class_ref().map(Binding::Class));
    }
    keep_most_specific(&mut kinds, rdl);
    let of_kinds = Identity::of((total.id, identity_of(&kinds, identities, rdl).id()));

    let mut values = qualified_values(matched, total.value, total.per.iter().copied().collect(), identities);
    values.sort_by_key(|value| value.identity.id());
    for same_series in values.chunk_by(|a, b| a.identity.id() == b.identity.id()) {
        let Some((first, rest)) = same_series.split_first() else { continue };
        let Some(amount) = first.value.number() else { continue };
        if rest.iter().all(|other| other.value.number() == Some(amount)) {
            let value = Qualified { identity: first.identity.and(&of_kinds, 0), ..first.clone() };
            readings.push(RunningReading { value, amount, time });
        }
    }
    readings
}

/// Returns each sample that is lower than the one just before it, paired with that one, which comes first. Of several
/// samples at one time, the highest is the one before. `point` gives the time and the amount of a sample.
///
/// The samples come in the order in which their times begin. A time may be a whole day, so a sample is before the
/// others only from when its time ends, and the samples join the past in that second order.
pub fn falls<T>(series: &[T], point: impl Fn(&T) -> (TimeInterval, f64)) -> Vec<(&T, &T)> {
    let time = |sample: &T| point(sample).0;
    let amount = |sample: &T| point(sample).1;
    let mut by_end: Vec<&T> = series.iter().collect();
    by_end.sort_by_key(|sample| time(sample).latest());
    let mut not_yet_past = by_end.into_iter().peekable();
    let mut before: Option<&T> = None;
    let mut falls = Vec::new();
    for sample in series {
        while let Some(past) = not_yet_past.next_if(|past| time(past).is_before(time(sample))) {
            if before.is_none_or(|before| time(before).is_before(time(past)) || amount(before) <= amount(past)) {
                before = Some(past);
            }
        }
        if let Some(before) = before.filter(|before| amount(sample) < amount(before)) {
            falls.push((before, sample));
        }
    }
    falls
}

/// The most precise of the dates that the record has for a parameter, if all agree with it.
fn sole_time(matched: Match<'_>, parameter: ParameterId) -> Option<TimeInterval> {
    let root = matched.root();
    let parts = root.children().filter(|part| part.leads_to(parameter) && root.counts(*part));
    let times: SmallVec<[TimeInterval; 2]> = parts.filter_map(|part| part.time(parameter)).collect();
    TimeInterval::agreed(&times)
}
