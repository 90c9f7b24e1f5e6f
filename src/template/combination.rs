//! Reads the values that a trail has for some parameters, in every combination, as tokens that can be compared.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::{SmallVec, smallvec};

use super::argument;
use super::plan::{NodeId, Parameters, Route, Stop};
use super::scene::Scene;
use super::trail::{At, Bound};
use crate::dataset::Id;

/// Stands for a value in comparisons. It is wide enough that two values never share one by chance.
pub type Token = u128;
pub type Tokens = SmallVec<[Token; 2]>;

/// An identifier has several readings if, say, its owner has several names. No more than this many are compared.
pub const MOST_READINGS: usize = 256;

#[inline]
pub fn token(value: impl Hash) -> Token {
    let half = |seed: u64| Token::from(FixedState::with_seed(seed).hash_one(&value));
    half(0x5ec0_17e5) << 64 | half(0x1030_3239)
}

/// Of any value but an instance, whose tokens only its identifiers can tell.
#[inline]
pub fn simple_token(bound: Bound<'_>, scene: &Scene<'_>) -> Result<Token, Id> {
    Ok(match bound {
        Bound::Instance(instance) => return Err(instance),
        Bound::Class(term) => match term.meaning.class() {
            Some(class) => token(scene.rules.context.rdl.canonical(class)),
            None => token((term.name, term.urn)),
        },
        Bound::Library(urn) => token(urn),
        Bound::Value(_) => token(argument::of(bound)),
    })
}

/// One combination of values for some parameters.
#[derive(Debug, Clone, Copy, Default)]
pub struct Combination {
    pub token: Token,
    pub bound: Parameters,
    /// The instance that holds the first parameter's value, or the root where that one is not the record's own.
    pub holder: Option<Id>,
}

pub type Combinations = SmallVec<[Combination; 2]>;

/// What one route has found from the instances that many records use.
pub type Shared = HashMap<(NodeId, Id), Combinations>;

pub struct Combiner<'a, F> {
    pub route: &'a Route,
    pub shared: &'a mut Shared,
    pub identify: F,
}

impl<F: FnMut(Id) -> Tokens> Combiner<'_, F> {
    /// There is none where the first parameter is `'/NULL'`, and all other unknown values count as one.
    pub fn combinations(&mut self, at: At<'_>) -> Combinations {
        let mut all = smallvec![Combination::default()];
        self.combine(at, &mut all);
        all
    }

    fn combine(&mut self, at: At<'_>, so_far: &mut Combinations) {
        let step = at.step();
        let Some(stop) = self.route.at(step.node()) else { return };
        if !step.is_hub || stop.has_lead {
            return self.gather(at, stop, so_far);
        }
        if let Some(known) = self.shared.get(&(step.node(), step.instance)) {
            return cross(so_far, known);
        }
        let mut found = smallvec![Combination::default()];
        self.gather(at, stop, &mut found);
        cross(so_far, &found);
        self.shared.insert((step.node(), step.instance), found);
    }

    /// Adds the values at a step, and further out, to the combinations so far. Their tokens are sums, each value
    /// weighted by its place, so that parts combine in any order.
    fn gather(&mut self, at: At<'_>, stop: &Stop, so_far: &mut Combinations) {
        let node = at.node();
        if at.step().is_void && node.reads.iter().any(|read| stop.open.contains(read.parameter)) {
            let is_unknown = node.reads.iter().any(|read| at.own(read.parameter).is_some());
            if is_unknown && !stop.has_lead {
                cross(so_far, &[Combination { bound: stop.open, ..Combination::default() }]);
            }
            return;
        }
        for &(place, parameter) in &stop.own {
            let Some(value) = at.own(parameter) else { continue };
            let (weight, bound) = (2 * place as Token + 0x9e37_79b9_7f4a_7c15, [parameter].into_iter().collect());
            let holder = (place == 0).then(|| if node.is_own { at.instance() } else { at.trail.root().instance() });
            let weighted = |value: Token| Combination { token: value.wrapping_mul(weight), bound, holder };
            match simple_token(value, at.trail.scene) {
                Ok(only) => cross(so_far, &[weighted(only)]),
                Err(instance) => {
                    cross(so_far, &(self.identify)(instance).into_iter().map(weighted).collect::<Combinations>());
                }
            }
        }
        if at.step().size == 1 {
            return;
        }
        let route = self.route;
        let mut children = at.children().filter(|child| route.at(child.step().node()).is_some() && at.counts(*child));
        let mut next = children.next();
        while let Some(first) = next {
            let is_rival = |other: &At<'_>| other.step().edge == first.step().edge;
            next = children.next();
            if !next.as_ref().is_some_and(is_rival) {
                self.combine(first, so_far);
                continue;
            }
            let mut readings = self.combinations(first);
            while let Some(rival) = next.filter(is_rival) {
                readings.extend(self.combinations(rival));
                next = children.next();
            }
            cross(so_far, &readings);
        }
    }
}

#[inline(always)]
fn joined(one: &Combination, other: &Combination) -> Combination {
    let token = one.token.wrapping_add(other.token);
    Combination { token, bound: one.bound.with(other.bound), holder: one.holder.or(other.holder) }
}

#[inline(always)]
fn cross(left: &mut Combinations, right: &[Combination]) {
    match right {
        [only] => left.iter_mut().for_each(|each| *each = joined(each, only)),
        several => *left = product(left, several),
    }
}

fn product(left: &[Combination], right: &[Combination]) -> Combinations {
    let most = MOST_READINGS.max(left.len()).max(right.len());
    left.iter().flat_map(|one| right.iter().map(move |other| joined(one, other))).take(most).collect()
}
