//! Runs a path symbolically, so that all its calls become one graph.

use std::ops::Range;

use super::wire::Wiring;
use super::{Context, Feed, Given, Node, NodeId, ParameterId, Parameters, Plan, Share, Traits};
use crate::template::argument;
use crate::template::definition::{
    Binding, Call, Definition, Flaw, Holder, Manner, Operand, Parameter, Statement, Strictness, Type, Word,
};

const DEEPEST_CALL: usize = 32;
const MOST_STATEMENTS: usize = 20_000;

/// A value on its way from the outermost template's parameter, or from a fixed text, to an attribute.
#[derive(Debug, Clone, Default)]
pub struct Flow {
    pub parameter: Option<ParameterId>,
    /// The value, or what stands in for an absent argument.
    pub fixed: Option<(Word, Strictness)>,
    pub node: Option<NodeId>,
    pub limits: Vec<Vec<Word>>,
}

impl Flow {
    fn is_absent(&self) -> bool {
        self.parameter.is_none() && self.fixed.is_none() && self.node.is_none()
    }

    pub fn feed(&self) -> Feed {
        Feed { parameter: self.parameter, fixed: self.fixed.as_ref().map(|(word, _)| word.text.clone()) }
    }
}

/// One template's path, while it runs.
struct Scope<'a> {
    definition: &'a Definition,
    flows: Vec<Flow>,
    named: Vec<(&'a str, NodeId)>,
    /// The instances that this path has made itself, and whether each has a name.
    made: Vec<(&'a str, NodeId, bool)>,
    /// The reference parameters of the calls so far.
    offered: Vec<(&'a str, Vec<(String, NodeId)>)>,
    last_call: Option<Range<NodeId>>,
}

struct Inliner<'a> {
    context: Context<'a>,
    top: &'a Definition,
    wiring: Wiring<'a>,
    open: Vec<usize>,
    statements: usize,
}

pub fn inline(template: usize, context: Context<'_>) -> Result<Plan, Flaw> {
    let top = &context.catalog.definitions[template];
    let wiring = Wiring::new(template, context);
    let mut inliner = Inliner { context, top, wiring, open: Vec::new(), statements: 0 };
    let flows = top.parameters.iter().enumerate().map(|(index, parameter)| inliner.outermost(index, parameter));
    let flows = flows.collect::<Result<_, _>>()?;
    let root = inliner.wiring.plan.nodes.len();
    let references = inliner.run(template, flows)?;
    let plan = inliner.wiring.finish();
    if root == plan.nodes.len() {
        return Err(top.name.flaw("the path makes no instance"));
    }
    Ok(Plan { root, references, ..plan })
}

fn checked(parameter: &Parameter, word: &Word) -> Result<Word, Flaw> {
    let expected = |what: String| word.flaw(format!("{} takes {what}", parameter.name.text));
    Ok(Word { text: argument::checked(&parameter.kind, &word.text).map_err(expected)?, ..word.clone() })
}

impl<'a> Inliner<'a> {
    fn outermost(&mut self, index: ParameterId, parameter: &Parameter) -> Result<Flow, Flaw> {
        let default = parameter.default.as_ref().map(|word| checked(parameter, word)).transpose()?;
        let mut traits = Traits { default: default.map(|word| word.text), ..Traits::default() };
        if let Some(name) = &parameter.default_from {
            let other = self.top.known_parameter(name)?;
            if other >= index || !self.suits(&Flow { parameter: Some(other), ..Flow::default() }, &parameter.kind) {
                return Err(name.flaw("a default comes from an earlier parameter of the same type"));
            }
            traits.default_from = Some(other);
        }
        if let Type::Entity(names) = &parameter.kind {
            let conflicting = self.wiring.entities(&parameter.conflicting);
            let node = Node {
                entity_name: crate::finding::one_of(names.iter().map(|name| &name.text)),
                entities: [self.wiring.entities(names), conflicting.clone()].concat(),
                given: Some(Given { parameter: index, takes_any: names.is_empty(), conflicting }),
                needs: Some(index).filter(|_| parameter.is_optional).into_iter().collect(),
                ..Node::default()
            };
            traits.node = Some(self.wiring.add(node, &parameter.name));
        }
        let flow = Flow { parameter: Some(index), node: traits.node, ..Flow::default() };
        self.wiring.plan.parameters.push(traits);
        Ok(flow)
    }

    /// Returns the template's reference parameters.
    fn run(&mut self, template: usize, mut flows: Vec<Flow>) -> Result<Vec<(String, NodeId)>, Flaw> {
        let definition = &self.context.catalog.definitions[template];
        self.open.push(template);
        for (flow, parameter) in flows.iter_mut().zip(&definition.parameters) {
            flow.limits.extend(parameter.limits.iter().cloned());
            if let Some(traits) = flow.parameter.map(|outermost| &mut self.wiring.plan.parameters[outermost]) {
                traits.called = traits.called.take().or_else(|| parameter.called.clone());
                traits.about = traits.about.take().or_else(|| parameter.about.clone());
                traits.example = traits.example.take().or_else(|| parameter.example.clone());
            }
        }
        let first = self.wiring.plan.nodes.len();
        let (named, made, offered) = Default::default();
        let mut scope = Scope { definition, flows, named, made, offered, last_call: None };
        for statement in &definition.path {
            self.statements += 1;
            if self.statements > MOST_STATEMENTS {
                return Err(self
                    .top
                    .name
                    .flaw(format!("with its calls, the path is past the limit of {MOST_STATEMENTS} statements")));
            }
            self.statement(statement, &mut scope)?;
        }
        self.inherit_time_zones(&scope);
        if definition.is_shared {
            if let Some(entity) =
                definition.parameters.iter().find(|parameter| matches!(parameter.kind, Type::Entity(_)))
            {
                return Err(entity.name.flaw("a shared template takes no instance as a parameter"));
            }
            let (arguments, nodes) =
                (scope.flows.iter().map(Flow::feed).collect(), first..self.wiring.plan.nodes.len());
            self.wiring.plan.shares.push(Share { template, arguments, nodes });
        }
        self.open.pop();
        definition.references.iter().map(|name| Ok((name.text.clone(), scope.instance(name)?))).collect()
    }

    /// This check is about a call's arguments, so it holds in every template that passes them on.
    fn inherit_time_zones(&mut self, scope: &Scope<'_>) {
        for check in scope.definition.checks.iter().filter(|check| check.name.text == "time_zone") {
            let outermost = |name: &str| {
                let (_, operand) = check.arguments.iter().find(|(argument, _)| argument.text == name)?;
                scope.flow(operand).ok()?.parameter
            };
            if let (Some(sense), Some(hours)) = (outermost("sense"), outermost("hours")) {
                self.wiring.plan.checks.push(super::Check::TimeZone { sense, hours, minutes: outermost("minutes") });
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement, scope: &mut Scope<'a>) -> Result<(), Flaw> {
        match statement {
            Statement::Make(entity, manner) => {
                let node = self.make(entity, scope);
                if *manner == Manner::Optional {
                    self.wiring.plan.nodes[node].optional_in.push(self.statements);
                }
            }
            Statement::Bind(name, binding) => {
                let node = self.bound(binding, scope)?;
                scope.named.push((&name.text, node));
            }
            Statement::Set { holder, names, value } => {
                let holder = match holder {
                    Holder::Named(name) => scope.instance(name)?,
                    Holder::Latest(entity) => scope.latest(entity).map(|made| made.1).ok_or_else(|| {
                        let help = format!("a line with just `{}` makes one", entity.text);
                        entity.flaw(format!("the path has made no {} yet", entity.text)).help(help)
                    })?,
                };
                let declared = match value {
                    Operand::Parameter(name) => {
                        Some(&scope.definition.parameters[scope.definition.known_parameter(name)?])
                    }
                    _ => None,
                };
                let library = match declared.map(|parameter| &parameter.kind) {
                    Some(Type::Class(Some(library))) => {
                        Some(scope.flows[scope.definition.known_parameter(library)?].feed())
                    }
                    _ => None,
                };
                if let Some(attribute) = self.wiring.known_name(holder, names) {
                    self.wiring.set(holder, attribute, &scope.flow(value)?, declared, library)?;
                }
            }
            Statement::Call(call, manner) => self.call(call, *manner, scope)?,
        }
        Ok(())
    }

    fn make(&mut self, entity: &'a Word, scope: &mut Scope<'a>) -> NodeId {
        let node = self.wiring.make(entity);
        scope.made.push((&entity.text, node, false));
        node
    }

    fn bound(&mut self, binding: &'a Binding, scope: &mut Scope<'a>) -> Result<NodeId, Flaw> {
        match binding {
            Binding::Entity(entity) => {
                if scope.latest(entity).is_none_or(|(_, _, is_named)| *is_named) {
                    self.make(entity, scope);
                }
                let made = scope.latest(entity).ok_or_else(|| entity.flaw("no instance was made"))?;
                made.2 = true;
                Ok(made.1)
            }
            Binding::Parameter(name) => {
                let flow = &scope.flows[scope.definition.known_parameter(name)?];
                flow.node.ok_or_else(|| name.flaw(format!("{} is not an instance", name.text)))
            }
            Binding::Reference { template, name } => {
                let Some((_, offered)) = scope.offered.iter().rfind(|(called, _)| *called == template.text) else {
                    return Err(template.unknown("earlier call of", scope.offered.iter().map(|(called, _)| *called)));
                };
                let found = offered.iter().find(|(offered, _)| *offered == name.text).map(|(_, node)| *node);
                found.ok_or_else(|| name.unknown("reference parameter", offered.iter().map(|(name, _)| name.as_str())))
            }
        }
    }

    fn call(&mut self, call: &'a Call, manner: Manner, scope: &mut Scope<'a>) -> Result<(), Flaw> {
        let (catalog, name) = (self.context.catalog, &call.name);
        let template = catalog.find(&name.text).ok_or_else(|| name.unknown("template", catalog.names()))?;
        let callee = &catalog.definitions[template];
        if let Some(start) = self.open.iter().position(|open| *open == template) {
            let names: Vec<&str> =
                self.open[start..].iter().map(|open| catalog.definitions[*open].name.text.as_str()).collect();
            return Err(name.flaw(format!(
                "templates call each other in a cycle: {} → {}",
                names.join(" → "),
                name.text
            )));
        }
        if self.open.len() >= DEEPEST_CALL {
            return Err(name.flaw(format!("calls are nested past the limit of {DEEPEST_CALL} levels")));
        }
        if callee.model != scope.definition.model {
            return Err(name.flaw(format!("{} is a template of the other model", name.text)));
        }
        let flows = self.arguments(call, callee, scope)?;
        let mandatory = || flows.iter().zip(&callee.parameters).filter(|(_, parameter)| parameter.is_mandatory());
        let needs: Parameters = mandatory().filter_map(|(flow, _)| self.wiring.optional_parameter(flow)).collect();
        let anchors: Vec<NodeId> = mandatory().filter_map(|(flow, _)| flow.node).collect();
        let is_left_out = mandatory().any(|(flow, _)| flow.is_absent());

        let (first, statement) = (self.wiring.plan.nodes.len(), self.statements);
        let offered = if is_left_out { Vec::new() } else { self.run(template, flows)? };
        let nodes = first..self.wiring.plan.nodes.len();
        let instead_of = scope.last_call.clone().filter(|_| manner == Manner::Alternative);
        if manner == Manner::Alternative && instead_of.is_none() {
            return Err(name.flaw("`or` must follow the call that this one stands in for"));
        }
        for node in nodes.clone() {
            anchors.iter().for_each(|anchor| self.wiring.depend(node, *anchor));
            let node = &mut self.wiring.plan.nodes[node];
            node.needs = node.needs.with(needs);
            node.optional_in.extend((manner == Manner::Optional).then_some(statement));
            node.instead_of = node.instead_of.take().or_else(|| instead_of.clone());
        }
        scope.last_call = instead_of.or(Some(nodes));
        scope.offered.push((&name.text, offered));
        Ok(())
    }

    fn arguments(&self, call: &Call, callee: &Definition, scope: &Scope<'_>) -> Result<Vec<Flow>, Flaw> {
        let mut given: Vec<Option<(&Word, Flow)>> = vec![None; callee.parameters.len()];
        for (name, operand) in &call.arguments {
            if given[callee.known_parameter(name)?].replace((operand.word(), scope.flow(operand)?)).is_some() {
                return Err(name.flaw(format!("{} is given twice", name.text)));
            }
        }
        let passed = |parameter: &Parameter| {
            let own = scope.definition.parameter(&parameter.name.text).filter(|_| call.passes_rest)?;
            Some((&call.name, scope.flows[own].clone()))
        };
        let complete = |(given, parameter): (Option<(&Word, Flow)>, &Parameter)| {
            let (word, mut flow) = match given.or_else(|| passed(parameter)) {
                Some(given) => given,
                None if parameter.is_mandatory() => {
                    return Err(call.name.flaw(format!("the call does not give {}", parameter.name.text)));
                }
                None => (&call.name, Flow::default()),
            };
            if !flow.is_absent() && !self.suits(&flow, &parameter.kind) {
                return Err(
                    word.flaw(format!("this is not of the type of {}'s {}", callee.name.text, parameter.name.text))
                );
            }
            let default = parameter.default.clone().map(|default| (default, Strictness::Preferred));
            let fixed = flow.fixed.take().filter(|(word, _)| !word.text.is_empty()).or(default);
            flow.fixed = fixed.map(|(word, strictness)| Ok((checked(parameter, &word)?, strictness))).transpose()?;
            Ok(flow)
        };
        given.into_iter().zip(&callee.parameters).map(complete).collect()
    }

    fn suits(&self, flow: &Flow, wanted: &Type) -> bool {
        match flow.parameter.map(|outermost| &self.top.parameters[outermost].kind) {
            Some(kind) => std::mem::discriminant(kind) == std::mem::discriminant(wanted),
            None => flow.node.is_some() == matches!(wanted, Type::Entity(_)),
        }
    }
}

impl<'a> Scope<'a> {
    fn instance(&self, name: &Word) -> Result<NodeId, Flaw> {
        let found = self.named.iter().rfind(|(named, _)| *named == name.text).map(|(_, node)| *node);
        found.ok_or_else(|| name.unknown("instance named", self.named.iter().map(|(named, _)| *named)))
    }

    fn latest(&mut self, entity: &Word) -> Option<&mut (&'a str, NodeId, bool)> {
        self.made.iter_mut().rfind(|(made, ..)| made.eq_ignore_ascii_case(&entity.text))
    }

    fn flow(&self, operand: &Operand) -> Result<Flow, Flaw> {
        Ok(match operand {
            Operand::Fixed(word, strictness) => Flow { fixed: Some((word.clone(), *strictness)), ..Flow::default() },
            Operand::Instance(name) => Flow { node: Some(self.instance(name)?), ..Flow::default() },
            Operand::Parameter(name) => self.flows[self.definition.known_parameter(name)?].clone(),
        })
    }
}
