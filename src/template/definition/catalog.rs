//! Loads definition files, and applies `extends` and `tighten`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::parser::{Block, Clause, parse};
use super::{Binding, Definition, Flaw, Mark, Model, Parameter, Statement, Type, Word};
use crate::error::Error;
use crate::rdl::STD;
use crate::source::Source;
use crate::suggest;

const EXTENSION: &str = "tpl";
/// Parameters are kept in sets of this many bits.
const MOST_PARAMETERS: usize = 128;
const DEEPEST_EXTENSION: usize = 32;

macro_rules! bundled {
    ($($path:literal)*) => {
        &[$((concat!("rules/", $path, ".tpl"), include_str!(concat!("../../../rules/", $path, ".tpl")))),*]
    };
}

const BUNDLED: &[(&str, &str)] = bundled![
    "dexlib/representing_external_class_library"
    "dexlib/representing_external_class"
    "dexlib/assigning_reference_data"
    "dexlib/assigning_code"
    "dexlib/assigning_identification_with_no_organization"
    "dexlib/representing_organization"
    "dexlib/assigning_organization"
    "dexlib/assigning_identification"
    "dexlib/representing_date_time"
    "dexlib/assigning_time"
    "dexlib/assigning_calendar_date"
    "dexlib/assigning_activity"
    "dexlib/assigning_descriptor"
    "dexlib/assigning_product_property"
    "dexlib/representing_unit"
    "dexlib/representing_numerical_context"
    "dexlib/product_property_numeric"
    "dexlib/assigning_asserted_state"
    "dexlib/representing_location"
    "dexlib/assigning_location"
    "dexlib/representing_person"
    "dexlib/representing_person_in_organization"
    "dexlib/assigning_person_in_organization"
    "dexlib/representing_view_context"
    "dexlib/representing_typical_activity"
    "dexlib/representing_realized_version"
    "dexlib/representing_product_as_realized"
    "dexlib/representing_part"
    "dexlib/representing_work_order"
    "dexlib/representing_directed_activity"
    "dexlib/representing_activity_actual"
    "dexlib/representing_product_usage"
    "dexlib/representing_work_done"
    "uk_defence/owned_by_person"
    "uk_defence/identifier"
    "uk_defence/cumulative_product_usage_feedback"
    "plcslib/Classifier"
    "plcslib/Identification"
    "plcslib/DatedEvent"
    "plcslib/DefinedAs"
    "plcslib/SameAs"
    "plcslib/StateAssertion"
    "plcslib/ActualActivity"
    "plcslib/ActualProductUsage"
];

/// All templates in force.
pub struct Catalog {
    /// Each file's path and text, the bundled ones first.
    files: Vec<(String, Cow<'static, str>)>,
    pub definitions: Vec<Definition>,
}

impl Catalog {
    pub fn load(packs: &[PathBuf]) -> Result<Self, Error> {
        let mut files: Vec<_> = BUNDLED.iter().map(|(path, text)| ((*path).to_owned(), Cow::Borrowed(*text))).collect();
        let mut seen = Vec::new();
        for path in packs.iter().map(|pack| files_of(pack)).collect::<Result<Vec<_>, _>>()?.concat() {
            let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
            if !seen.contains(&canonical) {
                let source = Source::open(&path)?;
                files.push((source.path, Cow::Owned(source.text)));
                seen.push(canonical);
            }
        }
        let mut catalog = Self { files, definitions: Vec::new() };
        catalog.definitions = catalog.resolve().map_err(|flaw| catalog.error(flaw))?;
        Ok(catalog)
    }

    /// Whether a rule pack adds to a model's templates, or changes them.
    pub fn is_extended(&self, model: Model) -> bool {
        self.definitions.iter().any(|definition| definition.model == model && definition.latest_file >= BUNDLED.len())
    }

    pub fn is_bundled(&self, word: &Word) -> bool {
        word.file < BUNDLED.len()
    }

    pub fn is_bundled_flaw(&self, flaw: &Flaw) -> bool {
        flaw.file < BUNDLED.len()
    }

    /// The path of the file that a word is in.
    pub fn origin(&self, word: &Word) -> &str {
        self.files.get(word.file).map_or("", |(path, _)| path)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.definitions.iter().position(|definition| definition.name.text == name)
    }

    /// As [`Self::find`], for a name from the command line.
    pub fn named(&self, name: &str) -> Result<usize, Error> {
        self.find(name).ok_or_else(|| {
            let nearest = suggest::nearest(name, self.names()).map(|meant| format!("did you mean `{meant}`?"));
            Error::new(format!("there is no template `{name}`"))
                .with_help(nearest.unwrap_or_else(|| "`plcs explain` lists them".to_owned()))
        })
    }

    /// The name of the entity that a template's path starts at, told without compiling it.
    pub fn first_entity<'a>(&'a self, definition: &'a Definition) -> Option<&'a str> {
        let callee = |definition: &&'a Definition| match definition.path.first()? {
            Statement::Call(call, _) => self.definitions.get(self.find(&call.name.text)?),
            _ => None,
        };
        match std::iter::successors(Some(definition), callee).take(DEEPEST_EXTENSION).last()?.path.first()? {
            Statement::Make(entity, _) | Statement::Bind(_, Binding::Entity(entity)) => Some(&entity.text),
            _ => None,
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|definition| definition.name.text.as_str())
    }

    pub fn error(&self, flaw: Flaw) -> Error {
        let error = Error::new(flaw.message);
        let error = flaw.help.into_iter().fold(error, Error::with_help);
        self.files.get(flaw.file).into_iter().fold(error, |error, (path, text)| error.at(path, text, flaw.span))
    }

    fn resolve(&self) -> Result<Vec<Definition>, Flaw> {
        let (mut templates, mut tightenings) = (Vec::<Block>::new(), Vec::new());
        for (file, (_, text)) in self.files.iter().enumerate() {
            for block in parse(text, file)? {
                match templates.iter_mut().find(|earlier| earlier.name.text == block.name.text) {
                    _ if block.is_tightening => tightenings.push(block),
                    None => templates.push(block),
                    Some(earlier) if self.is_bundled(&earlier.name) => *earlier = block,
                    Some(earlier) => {
                        let message =
                            format!("{} is already defined in {}", block.name.text, self.origin(&earlier.name));
                        return Err(block.name.flaw(message).help("rename one of them, or `tighten` the first"));
                    }
                }
            }
        }
        let mut resolver =
            Resolver { templates: &templates, tightenings: &tightenings, done: Vec::new(), open: Vec::new() };
        resolver.done.resize(templates.len(), None);
        for block in templates.iter().chain(&tightenings) {
            resolver.definition(&block.name)?;
        }
        Ok(resolver.done.into_iter().flatten().collect())
    }
}

fn files_of(pack: &Path) -> Result<Vec<PathBuf>, Error> {
    if !pack.is_dir() {
        return Ok(vec![pack.to_owned()]);
    }
    let in_pack = |error: Error| error.in_file(&pack.display().to_string());
    let mut files = Vec::new();
    for entry in ignore::WalkBuilder::new(pack).standard_filters(false).hidden(true).build() {
        let path = entry.map_err(|cause| in_pack(Error::new(format!("cannot be read: {cause}"))))?.into_path();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION)) && !path.is_dir() {
            files.push(path);
        }
    }
    if files.is_empty() {
        let help = format!("in a folder, the names of rule files end in .{EXTENSION}");
        return Err(in_pack(Error::new("the folder holds no template definition").with_help(help)));
    }
    files.sort();
    Ok(files)
}

struct Resolver<'a> {
    templates: &'a [Block],
    tightenings: &'a [Block],
    done: Vec<Option<Definition>>,
    open: Vec<usize>,
}

impl Resolver<'_> {
    fn index(&self, name: &Word) -> Result<usize, Flaw> {
        let names = || self.templates.iter().map(|block| block.name.text.as_str());
        names().position(|known| known == name.text).ok_or_else(|| name.unknown("template", names()))
    }

    fn definition(&mut self, name: &Word) -> Result<&Definition, Flaw> {
        let index = self.index(name)?;
        let definition = match self.done[index].take() {
            Some(done) => done,
            None if self.open.contains(&index) => {
                return Err(name.flaw(format!("{} is built on itself, in a cycle", name.text)));
            }
            None if self.open.len() >= DEEPEST_EXTENSION => {
                return Err(
                    name.flaw(format!("templates build on each other past the limit of {DEEPEST_EXTENSION} levels"))
                );
            }
            None => self.build(index)?,
        };
        Ok(self.done[index].insert(definition))
    }

    fn build(&mut self, index: usize) -> Result<Definition, Flaw> {
        let (block, tightenings) = (&self.templates[index], self.tightenings);
        self.open.push(index);
        let mut definition = Definition::default();
        if let Some(parent) = &block.extends {
            definition = Definition { about: None, ..self.definition(parent)?.clone() };
            definition.shadows.push(parent.clone());
        }
        definition.name = block.name.clone();
        let tightenings = tightenings.iter().filter(|tightening| tightening.name.text == block.name.text);
        for block in [block].into_iter().chain(tightenings) {
            definition.latest_file = definition.latest_file.max(block.name.file);
            let inherited_marks = definition.marks.len();
            block.clauses.iter().try_for_each(|clause| self.apply(clause, &mut definition))?;
            for mark in definition.marks.iter_mut().skip(inherited_marks) {
                let parameter = definition.parameters.iter().find(|parameter| parameter.name.text == mark.name.text);
                mark.limits = parameter.map(|parameter| parameter.limits.clone()).unwrap_or_default();
            }
        }
        if definition.parameters.len() > MOST_PARAMETERS {
            return Err(block.name.flaw(format!("a template has at most {MOST_PARAMETERS} parameters")));
        }
        self.open.pop();
        Ok(definition)
    }

    fn apply(&mut self, clause: &Clause, definition: &mut Definition) -> Result<(), Flaw> {
        match clause {
            Clause::About(about) => definition.about = Some(about.clone()),
            Clause::Inferred(note) => definition.inferred.push(note.clone()),
            Clause::Model(model) => definition.model = *model,
            Clause::Role { role, noun, named_by } => {
                (definition.role, definition.noun) = (*role, Some(noun.clone()));
                definition.named_by = named_by.clone().or(definition.named_by.take());
            }
            Clause::Shared => definition.is_shared = true,
            Clause::When(marks) => {
                definition.marks.extend(marks.iter().map(|name| Mark { name: name.clone(), limits: Vec::new() }))
            }
            Clause::Overrides(names) => {
                for name in names {
                    let shadows = self.definition(name)?.shadows.clone();
                    definition.shadows.extend(shadows.into_iter().chain([name.clone()]));
                }
            }
            Clause::Parameter(parameter) => declare(definition, parameter)?,
            Clause::ParametersFrom(name) => {
                for parameter in &self.definition(name)?.parameters {
                    if definition.parameter(&parameter.name.text).is_none() {
                        definition.parameters.push(parameter.clone());
                    }
                }
            }
            Clause::Restrict(name, classes) => {
                let parameter = parameter_of(definition, name)?;
                if !matches!(parameter.kind, Type::Class(_)) {
                    return Err(name.flaw(format!("{} is not a class, so it cannot be restricted", name.text)));
                }
                parameter.limits.push(classes.clone());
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
                    return Err(value.flaw("an instance cannot be a default"));
                }
                (parameter.default, parameter.default_from) = (Some(value.clone()), None);
            }
            Clause::References(names) => definition.references.extend(names.iter().cloned()),
            Clause::Key(key) => definition.keys.push(key.clone()),
            Clause::Check(check) => definition.checks.push(check.clone()),
            Clause::Path(statements) => definition.path.extend(statements.iter().cloned()),
        }
        Ok(())
    }
}

fn parameter_of<'a>(definition: &'a mut Definition, name: &Word) -> Result<&'a mut Parameter, Flaw> {
    let index = definition.known_parameter(name)?;
    Ok(&mut definition.parameters[index])
}

/// A class brings the parameter for its library with it, and every library defaults to the standard one.
fn declare(definition: &mut Definition, parameter: &Parameter) -> Result<(), Flaw> {
    if definition.parameter(&parameter.name.text).is_some() {
        let message = format!("{} already has a parameter {}", definition.name.text, parameter.name.text);
        return Err(parameter.name.flaw(message).help("`restrict`, `require` and `default` change a parameter"));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_under_rules_is_bundled() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut bundled: Vec<PathBuf> = BUNDLED.iter().map(|(path, _)| root.join(path)).collect();
        bundled.sort();
        assert_eq!(bundled, files_of(&root.join("rules")).unwrap());
    }
}
