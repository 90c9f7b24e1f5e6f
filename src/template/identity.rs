//! Tells when two records, or two things that records refer to, are the same to the business.

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::argument::{self, NULL};
use super::combination::{Combinations, Combiner, MOST_READINGS, Shared, Token, Tokens, simple_token, token};
use super::matcher::Matcher;
use super::plan::{Plan, Route};
use super::scene::Scene;
use super::trail::{Bound, Trail};
use crate::dataset::{Data, Id, Referrer, Value};

const LONGEST_CHAIN: usize = 4;

pub struct Identities<'a> {
    scene: &'a Scene<'a>,
    matcher: Matcher<'a>,
    identifier: Option<(&'a Plan, Route, Shared)>,
    known: HashMap<Id, Tokens>,
    /// By template, and then by key.
    shared: Vec<Vec<Shared>>,
}

impl<'a> Identities<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let convention = &scene.rules.conventions().identifier;
        let identifier = scene.rules.plan_named(&convention.template).map(|plan| {
            let definition = scene.rules.definition(plan);
            let parameters: Vec<_> = convention.by.iter().filter_map(|name| definition.parameter(name)).collect();
            (plan, Route::new(plan, &parameters), Shared::default())
        });
        let shared = vec![Vec::new(); scene.rules.context.catalog.definitions.len()];
        Self { scene, matcher: Matcher::skipping_given(scene), identifier, known: HashMap::default(), shared }
    }

    /// Every combination of values that a record has for the parameters of one of its template's keys.
    pub fn combinations(&mut self, trail: Trail<'_>, key: usize) -> Combinations {
        let mut shared = std::mem::take(&mut self.shared[trail.plan.template]);
        shared.resize_with(trail.plan.keys.len(), Shared::default);
        let (route, identify) = (&trail.plan.keys[key].route, |instance| self.of(instance));
        let found = Combiner { route, shared: &mut shared[key], identify }.combinations(trail.root());
        self.shared[trail.plan.template] = shared;
        found
    }

    /// The token that a value is best known by.
    pub fn of_bound(&mut self, bound: Bound<'_>) -> Option<Token> {
        simple_token(bound, self.scene).map_or_else(|instance| self.of(instance).first().copied(), Some)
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
        let Some((plan, route, shared)) = &mut self.identifier else { return tokens };
        let mut combiner = Combiner { route, shared, identify: |instance| smallvec![token(instance)] };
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
                let found = combiner.combinations(trail.root());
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
