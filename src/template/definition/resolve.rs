//! Builds each template's definition from its clauses, those of the template that it extends, and its tightenings.

use typed_index_collections::TiVec;

use super::kinds::RecordKind;
use super::parser::{Block, Clause};
use super::rule::Rule;
use super::syntax::Key;
use super::syntax::{Definition, Marker, Parameter, Type};
use super::word::Word;
use crate::base::text::{FileId, TextError};
use crate::rdl::STD;
use crate::template::ids::{MOST_PARAMETERS, TemplateId};

const DEEPEST_EXTENSION: usize = 32;

/// The definitions come in the order of the templates. The files from `first_pack` on are a user's.
pub fn resolve(
    templates: &[Block],
    tightenings: &[Block],
    first_pack: FileId,
) -> Result<TiVec<TemplateId, Definition>, TextError> {
    let done = vec![None; templates.len()];
    let mut resolver = Inheritance { templates, tightenings, first_pack, done, open: Vec::new() };
    let mut on_kinds = Vec::new();
    for block in templates.iter().chain(tightenings) {
        // A pack that was written before there were kinds may have a template with the name of one.
        match RecordKind::named(&block.name.text).filter(|_| resolver.index(&block.name).is_err()) {
            Some(kind) => on_kinds.push((kind, block)),
            None => _ = resolver.definition(&block.name)?,
        }
    }
    let mut definitions: TiVec<_, Definition> = std::mem::take(&mut resolver.done).into_iter().flatten().collect();
    for (kind, block) in on_kinds {
        for rule in rules_on_kind(kind, block)? {
            for definition in definitions.iter_mut().filter(|it| it.record_kind == Some(kind)) {
                definition.latest_file = definition.latest_file.max(block.name.file);
                resolver.add_rule(&rule, definition)?;
            }
        }
    }
    Ok(definitions)
}

/// A kind has fields and no parameters, so rules are all that can be added to it.
fn rules_on_kind(kind: &'static RecordKind, block: &Block) -> Result<Vec<Rule>, TextError> {
    let rule = |clause: &Clause| match clause {
        Clause::Rule(rule) => Ok(Rule { kind: Some(kind), ..(**rule).clone() }),
        _ => {
            let help = "to demand a field, write `rule NAME: has FIELD`; any other clause belongs on a template";
            Err(block.name.error(format!("{} is a kind of record, which takes only rules", kind.name)).help(help))
        }
    };
    block.clauses.iter().map(rule).collect()
}

/// A definition is built when it is first asked for, so that templates may be written in any order.
struct Inheritance<'a> {
    templates: &'a [Block],
    tightenings: &'a [Block],
    first_pack: FileId,
    done: Vec<Option<Definition>>,
    /// Those that are being built, to tell a cycle.
    open: Vec<usize>,
}

impl Inheritance<'_> {
    fn index(&self, name: &Word) -> Result<usize, TextError> {
        let names = || self.templates.iter().map(|block| block.name.text.as_str());
        let kinds = RecordKind::all().iter().map(|kind| kind.name.as_str());
        names().position(|known| known == name.text).ok_or_else(|| name.unknown("template", names().chain(kinds)))
    }

    fn definition(&mut self, name: &Word) -> Result<&Definition, TextError> {
        let index = self.index(name)?;
        let definition = match self.done[index].take() {
            Some(done) => done,
            None if self.open.contains(&index) => {
                return Err(name.error(format!("{} is built on itself, in a cycle", name.text)));
            }
            None if self.open.len() >= DEEPEST_EXTENSION => {
                return Err(
                    name.error(format!("templates build on each other past the limit of {DEEPEST_EXTENSION} levels"))
                );
            }
            None => self.build(index)?,
        };
        Ok(self.done[index].insert(definition))
    }

    fn build(&mut self, index: usize) -> Result<Definition, TextError> {
        let (block, tightenings) = (&self.templates[index], self.tightenings);
        self.open.push(index);
        let mut definition = Definition::default();
        if let Some(parent) = &block.extends {
            definition = Definition { about: None, keywords: Vec::new(), ..self.definition(parent)?.clone() };
            definition.shadows.push(parent.clone());
        }
        definition.name = block.name.clone();
        let tightenings = tightenings.iter().filter(|tightening| tightening.name.text == block.name.text);
        let mut is_enforced = false;
        for block in [block].into_iter().chain(tightenings) {
            is_enforced |= block.clauses.iter().any(|clause| matches!(clause, Clause::Enforce));
            // What a later block asks of a provisional template must not go unchecked.
            definition.is_provisional &= !block.clauses.iter().any(Clause::is_demand);
            definition.latest_file = definition.latest_file.max(block.name.file);
            let inherited_markers = definition.markers.len();
            let inherited_parameters = definition.parameters.len();
            block.clauses.iter().try_for_each(|clause| self.apply(clause, &mut definition))?;
            let is_added = inherited_parameters > 0 && block.name.file >= self.first_pack;
            definition.parameters.iter_mut().skip(inherited_parameters).for_each(|it| it.is_added = is_added);
            for marker in definition.markers.iter_mut().skip(inherited_markers) {
                let parameter = definition.parameters.iter().find(|parameter| parameter.name.text == marker.name.text);
                marker.restrictions = parameter.map(|parameter| parameter.restrictions.clone()).unwrap_or_default();
            }
        }
        if is_enforced {
            definition.is_provisional = false;
            definition.markers.retain(|marker| !marker.is_provisional);
        }
        if definition.parameters.len() > MOST_PARAMETERS {
            return Err(block.name.error(format!("a template has at most {MOST_PARAMETERS} parameters")));
        }
        self.open.pop();
        Ok(definition)
    }

    fn apply(&mut self, clause: &Clause, definition: &mut Definition) -> Result<(), TextError> {
        match clause {
            Clause::About(about) => definition.about = Some(about.clone()),
            Clause::Inferred(note) => definition.inferred.push(note.clone()),
            Clause::Model(model) => definition.model = *model,
            Clause::Kind { kind, noun, named_by } => {
                definition.kind = *kind;
                definition.noun = Some(noun.clone());
                definition.named_by = named_by.clone().or(definition.named_by.take());
            }
            Clause::Shared => definition.is_shared = true,
            Clause::Topic(topic) => definition.topic = Some(topic.clone()),
            Clause::Keywords(words) => definition.keywords.extend(words.iter().map(|word| word.text.clone())),
            Clause::When(names) | Clause::Provisional(names) => {
                let is_provisional = matches!(clause, Clause::Provisional(_));
                let marker = |name: &Word| Marker { name: name.clone(), restrictions: Vec::new(), is_provisional };
                definition.markers.extend(names.iter().map(marker));
                definition.is_provisional |= is_provisional;
            }
            // It holds for the clauses of later blocks too, so it is applied after them all.
            Clause::Enforce => {}
            Clause::Except(names) => definition.excluded.extend(names.iter().cloned()),
            Clause::Overrides(names) => {
                for name in names {
                    let shadows = self.definition(name)?.shadows.clone();
                    definition.shadows.extend(shadows.into_iter().chain([name.clone()]));
                }
            }
            Clause::Parameter(parameter) => declare(definition, parameter)?,
            Clause::ParametersFrom { template, are_optional } => {
                for parameter in &self.definition(template)?.parameters {
                    if definition.parameter(&parameter.name.text).is_none() {
                        let is_optional = parameter.is_optional || *are_optional && parameter.is_mandatory();
                        definition.parameters.push(Parameter { is_optional, ..parameter.clone() });
                    }
                }
            }
            Clause::Restrict(name, classes) => {
                let parameter = parameter_of(definition, name)?;
                if !matches!(parameter.kind, Type::Class(_)) {
                    return Err(name.error(format!("{} is not a class, so it cannot be restricted", name.text)));
                }
                parameter.restrictions.push(classes.clone());
                parameter.is_free = false;
            }
            Clause::Require(names) => {
                for name in names {
                    let parameter = parameter_of(definition, name)?;
                    (parameter.is_optional, parameter.is_required) = (false, true);
                }
            }
            Clause::Default(name, value) => {
                let parameter = parameter_of(definition, name)?;
                if matches!(parameter.kind, Type::Entity(_)) {
                    return Err(value.error("an instance cannot be a default"));
                }
                (parameter.default, parameter.default_from) = (Some(value.clone()), None);
            }
            Clause::References(names) => definition.references.extend(names.iter().cloned()),
            Clause::Key(key, None) => definition.keys.push(key.clone()),
            Clause::Key(key, Some(like)) => {
                let origin = self.definition(like)?.keys.first().map_or(&key.name, |first| &first.origin).clone();
                definition.keys.push(Key { origin, ..key.clone() });
            }
            Clause::RecordKind(kind) => definition.record_kind = Some(kind),
            Clause::Field(clause) => {
                definition.fields.retain(|earlier| earlier.field != clause.field);
                definition.fields.push(clause.clone());
            }
            Clause::Check(check) => definition.checks.push(check.clone()),
            Clause::Rule(rule) => self.add_rule(rule, definition)?,
            Clause::Path(statements) => definition.path.extend(statements.iter().cloned()),
        }
        Ok(())
    }

    /// A pack's rule takes the place of a profile's of the same name, whichever comes first.
    fn add_rule(&self, rule: &Rule, definition: &mut Definition) -> Result<(), TextError> {
        let is_of_pack = |rule: &Rule| rule.name.file >= self.first_pack;
        match definition.rules.iter_mut().find(|earlier| earlier.name.text.eq_ignore_ascii_case(&rule.name.text)) {
            None => definition.rules.push(rule.clone()),
            // One `tighten` may name both a template and another that extends it.
            Some(earlier) if (earlier.name.file, earlier.name.span) == (rule.name.file, rule.name.span) => {}
            Some(earlier) if !is_of_pack(earlier) => *earlier = rule.clone(),
            Some(_) if !is_of_pack(rule) => {}
            Some(_) => {
                let message = format!("{} already has a rule {}", definition.name.text, rule.name.text);
                return Err(rule.name.error(message).help("rename one of them"));
            }
        }
        Ok(())
    }
}

fn parameter_of<'a>(definition: &'a mut Definition, name: &Word) -> Result<&'a mut Parameter, TextError> {
    let index = definition.known_parameter(name)?;
    Ok(&mut definition.parameters[index])
}

/// A class brings the parameter for its library with it, and every library defaults to the standard one.
fn declare(definition: &mut Definition, parameter: &Parameter) -> Result<(), TextError> {
    if let Some(earlier) = definition.parameter(&parameter.name.text).map(|id| &mut definition.parameters[id]) {
        if earlier.is_extra() && earlier.name.file != parameter.name.file {
            *earlier = parameter.clone();
            return Ok(());
        }
        let message = format!("{} already has a parameter {}", definition.name.text, parameter.name.text);
        return Err(parameter.name.error(message).help("`restrict`, `require` and `default` change a parameter"));
    }
    let mut declared = parameter.clone();
    if matches!(parameter.kind, Type::Library) && parameter.default_from.is_none() {
        declared.default.get_or_insert_with(|| Word { text: STD.to_owned(), ..parameter.name.clone() });
    }
    definition.parameters.push(declared);
    match &parameter.kind {
        Type::Class(Some(library)) if definition.parameter(&library.text).is_none() => {
            let about = Some(format!("The library of {}.", parameter.name.text));
            let (name, is_inferred) = (library.clone(), parameter.is_inferred);
            declare(definition, &Parameter { name, kind: Type::Library, about, is_inferred, ..Parameter::default() })
        }
        _ => Ok(()),
    }
}
