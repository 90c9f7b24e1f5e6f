//! Tells when two records, or two things that records refer to, are the same to the business.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::{SmallVec, smallvec};

use super::argument::{self, NULL};
use super::matcher::Matcher;
use super::plan::{ParameterId, Parameters, Plan};
use super::scene::Scene;
use super::trail::{At, Bound};
use crate::dataset::{Data, Id, Referrer, Value};

/// Stands for a value in comparisons. It is wide enough that two values never share one by chance.
pub type Token = u128;
pub type Tokens = SmallVec<[Token; 2]>;

/// An identifier has several readings if, say, its owner has several names. No more than this many are compared.
const MOST_READINGS: usize = 256;
const LONGEST_CHAIN: usize = 4;

pub fn token(value: impl Hash) -> Token {
    let half = |seed: u64| Token::from(FixedState::with_seed(seed).hash_one(&value));
    half(0x5ec0_17e5) << 64 | half(0x1030_3239)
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

pub struct Identities<'a> {
    scene: &'a Scene<'a>,
    matcher: Matcher<'a>,
    identifier: Option<(&'a Plan, Vec<ParameterId>)>,
    known: HashMap<Id, Tokens>,
}

impl<'a> Identities<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let convention = &scene.rules.conventions().identifier;
        let identifier = scene.rules.plan_named(&convention.template).map(|plan| {
            let definition = scene.rules.definition(plan);
            (plan, convention.by.iter().filter_map(|name| definition.parameter(name)).collect())
        });
        Self { scene, matcher: Matcher::skipping_given(scene), identifier, known: HashMap::default() }
    }

    /// Every combination of values that a record has for these parameters. There is none where the first is
    /// `'/NULL'`, and all other unknown values count as one.
    pub fn combinations(&mut self, at: At<'_>, parameters: &[ParameterId]) -> Combinations {
        let wanted = parameters.iter().copied().collect();
        combinations(at, parameters, wanted, &mut |instance| self.of(instance))
    }

    pub fn of_bound(&mut self, bound: Bound<'_>) -> Tokens {
        tokens_of(bound, self.scene, &mut |instance| self.of(instance))
    }

    /// The instance, and then what each stands for: a view, its version, their product.
    pub fn chain(scene: &Scene<'_>, instance: Id) -> SmallVec<[Id; LONGEST_CHAIN]> {
        let fields = &scene.rules.conventions().stands_for;
        let next = |instance: &Id| fields.iter().find_map(|field| field.follow(scene.dataset, *instance));
        std::iter::successors(Some(instance), next).take(LONGEST_CHAIN).collect()
    }

    /// Two instances are the same if they share a token: by their identifiers, else by their names, and in any case
    /// by being one instance. That last token comes last.
    pub fn of(&mut self, instance: Id) -> Tokens {
        if let Some(known) = self.known.get(&instance) {
            return known.clone();
        }
        let (dataset, conventions) = (self.scene.dataset, self.scene.rules.conventions());
        let chain = Self::chain(self.scene, instance);
        let base = chain.last().copied().unwrap_or(instance);
        let is_identified = |id: &&Id| {
            **id == base || conventions.also_identified.iter().any(|entity| dataset.kind(**id).is_a(*entity))
        };
        let mut tokens: Tokens = chain.iter().filter(is_identified).flat_map(|id| self.identifiers(*id)).collect();
        let mut last = base;
        if tokens.is_empty() {
            tokens = self.names(&chain);
            // A bare person is the same as that person in any organization.
            let standing_for =
                conventions.stands_for.iter().filter(|field| conventions.also_identified.contains(&field.entity));
            let (scene, is_named) = (self.scene, !tokens.is_empty());
            for field in standing_for.filter(|_| is_named && instance == base) {
                for member in scene.referrers.of_kinds(base, scene.kinds_of(field.entity)).take(MOST_READINGS) {
                    tokens.extend(self.names(&[member.id(), base]));
                }
            }
            last = if is_named { instance } else { base };
        }
        tokens.sort_unstable();
        tokens.truncate(MOST_READINGS);
        tokens.push(token(last));
        self.known.insert(instance, tokens.clone());
        tokens
    }

    fn identifiers(&mut self, instance: Id) -> Tokens {
        let (scene, mut tokens) = (self.scene, Tokens::new());
        let Some((plan, parameters)) = &self.identifier else { return tokens };
        let wanted: Parameters = parameters.iter().copied().collect();
        for entity in &plan.root().entities {
            let is_assigned = |referrer: &Referrer| {
                let mut given = plan.root().links.iter().filter(|link| plan.nodes[link.target].given.is_some());
                given
                    .next()
                    .and_then(|link| link.attr)
                    .is_some_and(|attr| scene.referrers.is_through(*referrer, attr, instance))
            };
            for referrer in
                scene.referrers.of_kinds(instance, scene.kinds_of(*entity)).filter(is_assigned).take(MOST_READINGS)
            {
                let Some(trail) = self.matcher.follow(plan, referrer.id()) else { continue };
                let found = combinations(trail.root(), parameters, wanted, &mut |instance| smallvec![token(instance)]);
                tokens.extend(found.iter().filter(|found| found.holder.is_some()).map(|found| found.token));
            }
        }
        tokens
    }

    fn names(&mut self, chain: &[Id]) -> Tokens {
        let (dataset, mut tokens): (_, Tokens) = (self.scene.dataset, smallvec![0]);
        for (index, field) in self.scene.rules.conventions().names.iter().enumerate() {
            let parts: Tokens = match chain.iter().find_map(|id| field.of(dataset, *id)).map(|value| value.data()) {
                Some(Data::String(name)) if argument::is_sent(name) && name != NULL => smallvec![token(name)],
                Some(Data::List(names)) => smallvec![token(names.map(Value::scalar_text).collect::<Vec<_>>())],
                Some(Data::Reference(target)) => self.identifiers(target).into_iter().chain([token(target)]).collect(),
                _ if index == 0 => return Tokens::new(),
                _ => continue,
            };
            tokens =
                tokens.iter().flat_map(|so_far| parts.iter().map(move |part| token((so_far, index, part)))).collect();
        }
        tokens.retain(|token| *token != 0);
        tokens
    }
}

fn tokens_of(bound: Bound<'_>, scene: &Scene<'_>, identify: &mut impl FnMut(Id) -> Tokens) -> Tokens {
    let one = match bound {
        Bound::Instance(instance) => return identify(instance),
        Bound::Class(term) => match term.meaning.class() {
            Some(class) => token(scene.rules.context.rdl.canonical(class)),
            None => token((term.name, term.urn)),
        },
        Bound::Library(urn) => token(urn),
        Bound::Value(_) => token(argument::of(bound)),
    };
    smallvec![one]
}

fn combinations(
    at: At<'_>,
    order: &[ParameterId],
    wanted: Parameters,
    identify: &mut impl FnMut(Id) -> Tokens,
) -> Combinations {
    let mut all = smallvec![Combination::default()];
    combine(at, order, wanted, identify, &mut all);
    all
}

/// Adds the values at a step, and further out, to the combinations so far. Their tokens are sums, each value weighted
/// by its place, so that parts combine in any order.
fn combine(
    at: At<'_>,
    order: &[ParameterId],
    wanted: Parameters,
    identify: &mut impl FnMut(Id) -> Tokens,
    so_far: &mut Combinations,
) {
    let node = at.node();
    let mut open = wanted.among(node.binds);
    if at.step().is_void && node.reads.iter().any(|read| open.contains(read.parameter)) {
        let is_identifier = order.first().is_some_and(|first| open.contains(*first));
        let is_unknown = node.reads.iter().any(|read| at.own(read.parameter).is_some());
        if is_unknown && !is_identifier {
            cross(so_far, &[Combination { bound: open, ..Combination::default() }]);
        }
        return;
    }
    let own = open.among(node.own_parameters);
    for (place, parameter) in order.iter().enumerate().filter(|(_, parameter)| own.contains(**parameter)) {
        let Some(bound) = at.own(*parameter) else { continue };
        let weight = 2 * place as Token + 0x9e37_79b9_7f4a_7c15;
        let (bound_here, holder) = (
            [*parameter].into_iter().collect(),
            (place == 0).then(|| if node.is_own { at.instance() } else { at.trail.root().instance() }),
        );
        let weighted = |value: &Token| Combination { token: value.wrapping_mul(weight), bound: bound_here, holder };
        match tokens_of(bound, at.trail.scene, identify).as_slice() {
            [only] => cross(so_far, &[weighted(only)]),
            several => cross(so_far, &several.iter().map(weighted).collect::<Combinations>()),
        }
    }
    open = open.without(own);
    for (index, edge) in node.edges.iter().enumerate() {
        if edge.binds.among(open).is_empty() {
            continue;
        }
        let mut children = at.candidates(index).filter(|child| at.counts(*child));
        match (children.next(), children.next()) {
            (Some(only), None) => combine(only, order, open, identify, so_far),
            (Some(first), Some(second)) => {
                let children = [first, second].into_iter().chain(children);
                cross(
                    so_far,
                    &children.flat_map(|child| combinations(child, order, open, identify)).collect::<Combinations>(),
                );
            }
            (None, _) => {}
        }
        open = open.without(edge.binds);
    }
}

#[inline]
fn cross(left: &mut Combinations, right: &[Combination]) {
    let joined = |a: &Combination, b: &Combination| Combination {
        token: a.token.wrapping_add(b.token),
        bound: a.bound.with(b.bound),
        holder: a.holder.or(b.holder),
    };
    if let [only] = right {
        return left.iter_mut().for_each(|each| *each = joined(each, only));
    }
    let most = MOST_READINGS.max(left.len()).max(right.len());
    *left = left.iter().flat_map(|a| right.iter().map(move |b| joined(a, b))).take(most).collect();
}
