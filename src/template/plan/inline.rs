//! Inlines the calls of a path, so that it becomes one graph.
//!
//! The path is run as expansion would run it, but with a [`Flow`] in place of each argument. So every attribute in the
//! graph knows which of the outermost template's parameters it gets, however deep the call that sets it.

use std::ops::Range;

use typed_index_collections::TiVec;

use super::compiled::{Check, ParameterInfo, Plan, SharedCall};
use super::context::PlanContext;
use super::flow::Flow;
use super::graph::{Graph, GraphBuilder};
use super::node::{Given, Node};
use super::restriction::found_elsewhere;
use crate::base::text::TextError;
use crate::template::definition::{
    Call, Definition, Holder, InstanceSource, Manner, Operand, Parameter, Statement, Strictness, Type, Word, argument,
};
use crate::template::ids::{NodeId, ParameterId, ParameterSet, TemplateId};

const DEEPEST_CALL: usize = 32;
const MOST_STATEMENTS: usize = 20_000;

type Flows = TiVec<ParameterId, Flow>;

/// One template's path, while it runs.
struct Frame<'a> {
    definition: &'a Definition,
    flows: Flows,
    /// Its first instance.
    first: NodeId,
    named: Vec<(&'a str, NodeId)>,
    made: Vec<MadeInstance<'a>>,
    /// The reference parameters of the calls so far.
    offered: Vec<(&'a str, Vec<(String, NodeId)>)>,
    last_call: Option<Range<NodeId>>,
}

/// An instance that a path has made itself.
struct MadeInstance<'a> {
    entity: &'a str,
    node: NodeId,
    has_name: bool,
}

struct Inliner<'a> {
    context: PlanContext<'a>,
    top: &'a Definition,
    graph: GraphBuilder<'a>,
    /// The templates whose paths are running, to tell a cycle.
    open: Vec<TemplateId>,
    /// How many have run. It also gives each its number.
    statements: usize,
}

pub fn inline(template: TemplateId, context: PlanContext<'_>) -> Result<Graph, TextError> {
    let top = &context.catalog.definitions[template];
    let graph = GraphBuilder::new(template, context);
    let mut inliner = Inliner { context, top, graph, open: Vec::new(), statements: 0 };
    let flows = top.parameters.iter_enumerated().map(|(index, parameter)| inliner.outermost(index, parameter));
    let flows = flows.collect::<Result<_, _>>()?;
    let root = inliner.graph.plan.nodes.next_key();
    let references =
        inliner.run(template, flows).map_err(|error| misspelt_name(&inliner.graph.plan, context).unwrap_or(error))?;
    inliner.graph.plan.excluded = inliner.graph.entities(&top.excluded);
    let mut graph = inliner.graph.finish();
    if root == graph.plan.nodes.next_key() {
        return Err(top.name.error("the path makes no instance"));
    }
    graph.plan.root = root;
    graph.plan.references = references;
    Ok(graph)
}

/// A name that a pack has misspelt says more than the errors that follow from it.
pub fn misspelt_name(plan: &Plan, context: PlanContext<'_>) -> Option<TextError> {
    plan.unresolved_name.clone().filter(|name| !context.catalog.is_bundled(name.file))
}

fn checked(parameter: &Parameter, word: &Word) -> Result<Word, TextError> {
    let expected = |what: String| word.error(format!("{} takes {what}", parameter.name.text));
    Ok(Word { text: argument::checked(&parameter.kind, &word.text).map_err(expected)?.into_owned(), ..word.clone() })
}

impl<'a> Inliner<'a> {
    /// Starts the flow of one of the compiled template's own parameters. An entity parameter becomes a given node.
    fn outermost(&mut self, index: ParameterId, parameter: &Parameter) -> Result<Flow, TextError> {
        let default = parameter.default.as_ref().map(|word| checked(parameter, word)).transpose()?;
        let mut info = ParameterInfo { default: default.map(|word| word.text), ..ParameterInfo::default() };
        if let Some(name) = &parameter.default_from {
            let other = self.top.known_parameter(name)?;
            if other >= index || !self.suits(&Flow { parameter: Some(other), ..Flow::default() }, &parameter.kind) {
                return Err(name.error("a default comes from an earlier parameter of the same type"));
            }
            info.default_from = Some(other);
        }
        if let Type::Entity(names) = &parameter.kind {
            let conflicting = self.graph.entities(&parameter.conflicting);
            let excluded = self.graph.entities(&parameter.excluded);
            let mut node = Node {
                entity_name: crate::finding::one_of(names.iter().map(|name| &name.text)),
                entities: [self.graph.entities(names), conflicting.clone()].concat(),
                given: Some(Given { parameter: index, takes_any: names.is_empty(), conflicting, excluded }),
                ..Node::default()
            };
            if parameter.is_optional {
                node.expansion.needs.insert(index);
            }
            info.node = Some(self.graph.add(node, &parameter.name));
        }
        let flow = Flow { parameter: Some(index), node: info.node, ..Flow::default() };
        self.graph.plan.parameters.push(info);
        Ok(flow)
    }

    /// Returns the template's reference parameters.
    fn run(&mut self, template: TemplateId, mut flows: Flows) -> Result<Vec<(String, NodeId)>, TextError> {
        let definition = &self.context.catalog.definitions[template];
        self.open.push(template);
        for (flow, parameter) in flows.iter_mut().zip(&definition.parameters) {
            flow.restrictions.extend(parameter.restrictions.iter().cloned());
            if let Some(info) = flow.parameter.map(|outermost| &mut self.graph.plan.parameters[outermost]) {
                info.called = info.called.take().or_else(|| parameter.called.clone());
                info.about = info.about.take().or_else(|| parameter.about.clone());
                info.example = info.example.take().or_else(|| parameter.example.clone());
            }
        }
        let first = self.graph.plan.nodes.next_key();
        let mut frame = Frame {
            definition,
            flows,
            first,
            named: Vec::new(),
            made: Vec::new(),
            offered: Vec::new(),
            last_call: None,
        };
        for statement in &definition.path {
            self.statements += 1;
            if self.statements > MOST_STATEMENTS {
                return Err(self
                    .top
                    .name
                    .error(format!("with its calls, the path is past the limit of {MOST_STATEMENTS} statements")));
            }
            self.statement(statement, &mut frame)?;
        }
        self.inherit_time_zones(&frame);
        if definition.is_shared {
            if let Some(entity) =
                definition.parameters.iter().find(|parameter| matches!(parameter.kind, Type::Entity(_)))
            {
                return Err(entity.name.error("a shared template takes no instance as a parameter"));
            }
            let arguments = frame.flows.iter().map(Flow::source).collect();
            let nodes = first..self.graph.plan.nodes.next_key();
            self.graph.plan.shared_calls.push(SharedCall { template, arguments, nodes });
        }
        self.open.pop();
        definition.references.iter().map(|name| Ok((name.text.clone(), frame.instance(name)?))).collect()
    }

    /// This check is about a call's arguments, so it holds in every template that passes them on.
    fn inherit_time_zones(&mut self, frame: &Frame<'_>) {
        for check in frame.definition.checks.iter().filter(|check| check.name.text == "time_zone") {
            let outermost = |name: &str| {
                let (_, operand) = check.arguments.iter().find(|(argument, _)| argument.text == name)?;
                frame.flow(operand).ok()?.parameter
            };
            if let (Some(sense), Some(hours)) = (outermost("sense"), outermost("hours")) {
                self.graph.plan.checks.push(Check::TimeZone { sense, hours, minutes: outermost("minutes") });
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement, frame: &mut Frame<'a>) -> Result<(), TextError> {
        match statement {
            Statement::Make(entity, manner) => {
                let node = self.make(entity, frame);
                if *manner == Manner::Optional {
                    self.graph.placements[node].optional_in.push(self.statements);
                }
            }
            Statement::Bind(name, binding) => {
                let node = self.bound(binding, frame)?;
                frame.named.push((&name.text, node));
            }
            Statement::Set { holder, names, value } => {
                let holder = match holder {
                    Holder::Named(name) => frame.instance(name)?,
                    Holder::Latest(entity) => match frame.latest(entity) {
                        Some(made) => made.node,
                        None => return Err(self.not_made(entity)),
                    },
                };
                let declared = match value {
                    Operand::Parameter(name) => {
                        Some(&frame.definition.parameters[frame.definition.known_parameter(name)?])
                    }
                    _ => None,
                };
                let library = match declared.map(|parameter| &parameter.kind) {
                    Some(Type::Class(Some(library))) => {
                        Some(frame.flows[frame.definition.known_parameter(library)?].source())
                    }
                    _ => None,
                };
                if let Some(attribute) = self.graph.known_name(holder, names) {
                    self.graph.set(
                        (holder, holder == frame.first),
                        attribute,
                        &frame.flow(value)?,
                        declared,
                        library,
                    )?;
                }
            }
            Statement::Subtype(name, value) => {
                let flow = frame.flow(value)?;
                if !flow.is_absent() && !self.suits(&flow, &Type::Subtype) {
                    return Err(value.word().error("this is not of the type `subtype`"));
                }
                self.graph.set_subtype(frame.instance(name)?, &flow)?;
            }
            Statement::Call(call, manner) => self.call(call, *manner, frame)?,
        }
        Ok(())
    }

    fn not_made(&self, entity: &Word) -> TextError {
        let schema = self.context.schema;
        if schema.entity(&entity.text).is_none() {
            return entity.unknown("entity", schema.entity_names());
        }
        let help = format!("a line with just `{}` makes one", entity.text);
        entity.error(format!("the path has made no {} yet", entity.text)).help(help)
    }

    fn make(&mut self, entity: &'a Word, frame: &mut Frame<'a>) -> NodeId {
        let node = self.graph.make(entity);
        frame.made.push(MadeInstance { entity: &entity.text, node, has_name: false });
        node
    }

    fn bound(&mut self, binding: &'a InstanceSource, frame: &mut Frame<'a>) -> Result<NodeId, TextError> {
        match binding {
            InstanceSource::Entity(entity) => {
                if frame.latest(entity).is_none_or(|made| made.has_name) {
                    self.make(entity, frame);
                }
                let made = frame.latest(entity).ok_or_else(|| entity.error("no instance was made"))?;
                made.has_name = true;
                Ok(made.node)
            }
            InstanceSource::Named(name) => frame.instance(name),
            InstanceSource::Parameter(name) => {
                let flow = &frame.flows[frame.definition.known_parameter(name)?];
                flow.node.ok_or_else(|| name.error(format!("{} is not an instance", name.text)))
            }
            InstanceSource::Reference { template, name } => {
                let Some((_, offered)) = frame.offered.iter().rfind(|(called, _)| *called == template.text) else {
                    return Err(template.unknown("earlier call of", frame.offered.iter().map(|(called, _)| *called)));
                };
                let found = offered.iter().find(|(offered, _)| *offered == name.text).map(|(_, node)| *node);
                found.ok_or_else(|| name.unknown("reference parameter", offered.iter().map(|(name, _)| name.as_str())))
            }
        }
    }

    fn call(&mut self, call: &'a Call, manner: Manner, frame: &mut Frame<'a>) -> Result<(), TextError> {
        let (catalog, name) = (self.context.catalog, &call.name);
        let template = catalog.find(&name.text).ok_or_else(|| name.unknown("template", catalog.names()))?;
        let callee = &catalog.definitions[template];
        if let Some(start) = self.open.iter().position(|open| *open == template) {
            let names: Vec<&str> =
                self.open[start..].iter().map(|open| catalog.definitions[*open].name.text.as_str()).collect();
            return Err(name.error(format!(
                "templates call each other in a cycle: {} → {}",
                names.join(" → "),
                name.text
            )));
        }
        if self.open.len() >= DEEPEST_CALL {
            return Err(name.error(format!("calls are nested past the limit of {DEEPEST_CALL} levels")));
        }
        if callee.model != frame.definition.model {
            return Err(name.error(format!("{} is a template of the other model", name.text)));
        }
        let flows = self.arguments(call, callee, frame)?;
        // A call is left out whenever one of its mandatory arguments is: a value, or an instance that it hangs on.
        let mandatory = || flows.iter().zip(&callee.parameters).filter(|(_, parameter)| parameter.is_mandatory());
        let needs: ParameterSet = mandatory().filter_map(|(flow, _)| self.graph.optional_parameter(flow)).collect();
        let anchors: Vec<NodeId> = mandatory().filter_map(|(flow, _)| flow.node).collect();
        let is_left_out = mandatory().any(|(flow, _)| flow.is_absent());

        let first = self.graph.plan.nodes.next_key();
        let statement = self.statements;
        let offered = if is_left_out { Vec::new() } else { self.run(template, flows)? };
        let nodes = first..self.graph.plan.nodes.next_key();
        let instead_of = match (manner, &frame.last_call) {
            (Manner::Alternative, None) => {
                return Err(name.error("`or` must follow the call that this one stands in for"));
            }
            (Manner::Alternative, replaced) => replaced.clone(),
            _ => None,
        };
        for node in (nodes.start.index()..nodes.end.index()).map(NodeId::from) {
            anchors.iter().for_each(|anchor| self.graph.depend(node, *anchor));
            let expansion = &mut self.graph.plan.nodes[node].expansion;
            expansion.needs = expansion.needs.union(needs);
            expansion.is_alternative |= instead_of.is_some();
            let placement = &mut self.graph.placements[node];
            if manner == Manner::Optional {
                placement.optional_in.push(statement);
            }
            placement.instead_of = placement.instead_of.take().or_else(|| instead_of.clone());
        }
        frame.last_call = instead_of.or(Some(nodes));
        frame.offered.push((&name.text, offered));
        Ok(())
    }

    /// The flow of each of the callee's parameters: its argument, else what `...` passes on, else its default.
    fn arguments(&self, call: &Call, callee: &Definition, frame: &Frame<'_>) -> Result<Flows, TextError> {
        let mut given: TiVec<ParameterId, Option<(&Word, Flow)>> = vec![None; callee.parameters.len()].into();
        for (name, operand) in &call.arguments {
            if given[callee.known_parameter(name)?].replace((operand.word(), frame.flow(operand)?)).is_some() {
                return Err(name.error(format!("{} is given twice", name.text)));
            }
        }
        let passed = |parameter: &Parameter| {
            let own = frame.definition.parameter(&parameter.name.text)?;
            call.passes_rest.then(|| (&call.name, frame.flows[own].clone()))
        };
        let complete = |(given, parameter): (Option<(&Word, Flow)>, &Parameter)| {
            let (word, mut flow) = match given.or_else(|| passed(parameter)) {
                Some(given) => given,
                None if parameter.is_mandatory() => {
                    return Err(call.name.error(format!("the call does not give {}", parameter.name.text)));
                }
                None => (&call.name, Flow::default()),
            };
            if !flow.is_absent() && !self.suits(&flow, &parameter.kind) {
                return Err(
                    word.error(format!("this is not of the type of {}'s {}", callee.name.text, parameter.name.text))
                );
            }
            let default = parameter.default.clone().map(|default| (default, Strictness::Preferred));
            let fixed = flow.fixed.take().filter(|(word, _)| !word.text.is_empty()).or(default);
            flow.fixed = fixed.map(|(word, strictness)| Ok((checked(parameter, &word)?, strictness))).transpose()?;
            Ok(flow)
        };
        let mut flows = given.into_iter().zip(&callee.parameters).map(complete).collect::<Result<_, _>>()?;
        self.find_libraries(callee, &mut flows);
        Ok(flows)
    }

    /// A fixed class needs no library argument: where the call names none, it is the class's own library.
    fn find_libraries(&self, callee: &Definition, flows: &mut Flows) {
        for (id, parameter) in callee.parameters.iter_enumerated() {
            if let Type::Class(Some(library)) = &parameter.kind
                && let Some(library) = callee.parameter(&library.text)
                && let Flow { parameter: None, fixed: Some((class, strictness)), .. } = flows[id].clone()
                && let Some(default) = self.implied_library(&flows[library])
                && let Some((name, urn)) = found_elsewhere(&class.text, default, self.context.rdl)
            {
                let fixed = |text: &str| Some((Word { text: text.to_owned(), ..class.clone() }, strictness));
                flows[id].fixed = fixed(name);
                flows[library] =
                    Flow { fixed: fixed(urn).map(|(urn, _)| (urn, Strictness::Preferred)), ..Flow::default() };
            }
        }
    }

    /// The URN of a library that was not chosen for this class: a default, or that of another class, passed on by `...`.
    fn implied_library<'f>(&'f self, flow: &'f Flow) -> Option<&'f str> {
        let Some(outermost) = flow.parameter else {
            return flow
                .fixed
                .as_ref()
                .filter(|(_, it)| *it == Strictness::Preferred)
                .map(|(urn, _)| urn.text.as_str());
        };
        let library = &self.top.parameters[outermost];
        let is_its_library =
            |it: &Parameter| matches!(&it.kind, Type::Class(Some(name)) if name.text == library.name.text);
        library.default.as_ref().filter(|_| self.top.parameters.iter().any(is_its_library)).map(|urn| urn.text.as_str())
    }

    fn suits(&self, flow: &Flow, wanted: &Type) -> bool {
        match flow.parameter.map(|outermost| &self.top.parameters[outermost].kind) {
            Some(kind) => std::mem::discriminant(kind) == std::mem::discriminant(wanted),
            None => flow.node.is_some() == matches!(wanted, Type::Entity(_)),
        }
    }
}

impl<'a> Frame<'a> {
    fn instance(&self, name: &Word) -> Result<NodeId, TextError> {
        let found = self.named.iter().rfind(|(named, _)| *named == name.text).map(|(_, node)| *node);
        found.ok_or_else(|| name.unknown("instance named", self.named.iter().map(|(named, _)| *named)))
    }

    fn latest(&mut self, entity: &Word) -> Option<&mut MadeInstance<'a>> {
        self.made.iter_mut().rfind(|made| made.entity.eq_ignore_ascii_case(&entity.text))
    }

    fn flow(&self, operand: &Operand) -> Result<Flow, TextError> {
        Ok(match operand {
            Operand::Fixed(word, strictness) => Flow { fixed: Some((word.clone(), *strictness)), ..Flow::default() },
            Operand::Instance(name) => Flow { node: Some(self.instance(name)?), ..Flow::default() },
            Operand::Parameter(name) => self.flows[self.definition.known_parameter(name)?].clone(),
        })
    }
}
