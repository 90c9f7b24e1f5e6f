//! All definitions in force, and the files that they come from.

use std::borrow::Cow;

use typed_index_collections::TiVec;

use super::bundled::{BUNDLED, Profile};
use super::parser::{Block, parse};
use super::query::QueryRule;
use super::register::Register;
use super::resolve::resolve;
use super::rule::{Demand, Rule};
use super::syntax::{Definition, InstanceSource, Model, Statement};
use super::word::Word;
use crate::base::error::Error;
use crate::base::suggest;
use crate::base::text::{FileId, TextError};
use crate::source::Source;
use crate::template::ids::{MOST_TEMPLATES, TemplateId};

pub struct Catalog {
    /// Each file's path and text, the bundled ones and the profiles first.
    files: Vec<(String, Cow<'static, str>)>,
    first_pack: FileId,
    /// The template of each block in a profile or a pack.
    changed: Vec<Word>,
    pub definitions: TiVec<TemplateId, Definition>,
    pub seeks_near_duplicates: bool,
    pub queries: Vec<QueryRule>,
    /// A note on each `.sql` file of a pack that is no rule.
    pub passed_over: Vec<Error>,
    pub registers: Vec<Register>,
}

impl Catalog {
    pub fn load(profiles: &[Profile], packs: Vec<Result<Source, Error>>) -> Result<Self, Error> {
        let (mut queries, mut passed_over) = (Vec::new(), Vec::new());
        for profile in Profile::all().filter(|profile| profiles.contains(profile)) {
            for (path, text) in profile.queries() {
                queries.push(QueryRule::parse(path, text, Some(profile))?);
            }
        }
        let profiles = Profile::all().filter(|profile| profiles.contains(profile) && profile.has_templates());
        let bundled = BUNDLED.iter().copied().chain(profiles.map(|it| (it.path, it.text)));
        let mut files: Vec<_> = bundled.map(|(path, text)| (path.to_owned(), Cow::Borrowed(text))).collect();
        let first_pack = FileId(files.len() as _);
        for source in packs {
            let source = source?;
            match (QueryRule::name_of(&source.path), QueryRule::version(&source.text)) {
                (None, _) => files.push((source.path, Cow::Owned(source.text))),
                (Some(_), None) if source.text.lines().any(|line| QueryRule::version(line).is_some()) => {
                    let error = Error::new("the line `-- plcs-rules 1` must be the first of a rule");
                    return Err(error.in_file(&source.path).with_help("move it to the top"));
                }
                (Some(_), None) => passed_over.push(QueryRule::passed_over(&source.path)),
                (Some(_), Some(_)) => add_query(&mut queries, QueryRule::parse(&source.path, &source.text, None)?)?,
            }
        }
        let mut catalog = Self {
            files,
            first_pack,
            changed: Vec::new(),
            definitions: TiVec::new(),
            seeks_near_duplicates: false,
            queries,
            passed_over,
            registers: Vec::new(),
        };
        (catalog.definitions, catalog.changed) = catalog.resolve().map_err(|error| catalog.error(error))?;
        let seeks_near_duplicates = catalog.rules().any(|(_, rule)| matches!(rule.demand, Demand::NoNearDuplicates(_)));
        Ok(Self { seeks_near_duplicates, ..catalog })
    }

    /// Whether a rule pack adds to a model's templates, or changes them.
    pub fn is_extended(&self, model: Model) -> bool {
        self.definitions.iter().any(|definition| definition.model == model && !self.is_bundled(definition.latest_file))
    }

    /// Whether a pack names one of a model's templates, and does not only reach it through its kind.
    pub fn is_named(&self, model: Model) -> bool {
        let mut named = self.changed.iter().filter_map(|name| self.find(&name.text));
        named.any(|template| self.definitions[template].model == model)
    }

    pub fn is_bundled(&self, file: FileId) -> bool {
        file < self.first_pack
    }

    /// The path of each profile and of each file of a pack, with the model of each template that it adds or changes.
    pub fn added_files(&self) -> impl Iterator<Item = (&str, Model)> {
        self.changed.iter().flat_map(|name| self.changed_by(name).map(|it| (self.origin(name), it.model)))
    }

    /// The definitions that a block of this name changes: one template, or each template of a kind.
    fn changed_by(&self, name: &Word) -> impl Iterator<Item = &Definition> {
        let is_of_kind = |it: &Definition| it.record_kind.is_some_and(|kind| kind.name == name.text);
        self.definitions.iter().filter(move |it| it.name.text == name.text || is_of_kind(it))
    }

    pub fn has_rules(&self) -> bool {
        self.rules().next().is_some()
    }

    /// Each rule, once for each template that has it.
    pub fn rules(&self) -> impl Iterator<Item = (&Definition, &Rule)> {
        self.definitions.iter().flat_map(|definition| definition.rules.iter().map(move |rule| (definition, rule)))
    }

    /// The names of those rules, and of the queries.
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.rules().map(|(_, rule)| rule.name.text.as_str()).chain(self.queries.iter().map(|it| it.name.as_str()))
    }

    #[cfg(test)]
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(path, _)| path.as_str()).chain(self.queries.iter().map(|it| it.path.as_str()))
    }

    /// The path of the file that a word is in.
    pub fn origin(&self, word: &Word) -> &str {
        self.files.get(word.file.index()).map_or("", |(path, _)| path)
    }

    pub fn find(&self, name: &str) -> Option<TemplateId> {
        self.definitions.position(|definition| definition.name.text == name)
    }

    /// As [`Self::find`], for a name from the command line.
    pub fn named(&self, name: &str) -> Result<TemplateId, Error> {
        self.find(name).ok_or_else(|| {
            let nearest = || suggest::nearest(name, self.names()).map(|meant| format!("did you mean `{meant}`?"));
            let help = self.suggest(name, None).or_else(nearest);
            Error::new(format!("there is no template `{name}`"))
                .with_help(help.unwrap_or_else(|| "`plcs explain` lists them".to_owned()))
        })
    }

    /// The name of the entity that a template's path starts at, told without compiling it.
    pub fn first_entity<'a>(&'a self, definition: &'a Definition) -> Option<&'a str> {
        let callee = |definition: &&'a Definition| match definition.path.first()? {
            Statement::Call(call, _) => self.definitions.get(self.find(&call.name.text)?),
            _ => None,
        };
        match std::iter::successors(Some(definition), callee).take(self.definitions.len()).last()?.path.first()? {
            Statement::Make(entity, _) | Statement::Bind(_, InstanceSource::Entity(entity)) => Some(&entity.text),
            _ => None,
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|definition| definition.name.text.as_str())
    }

    /// Gives an error its path and line.
    pub fn error(&self, cause: TextError) -> Error {
        let (path, text) = &self.files[cause.file.index()];
        Error::of_text(cause, path, text)
    }

    /// A template of a pack takes the place of a bundled one of the same name.
    fn resolve(&self) -> Result<(TiVec<TemplateId, Definition>, Vec<Word>), TextError> {
        let mut templates: Vec<Block> = Vec::new();
        let mut tightenings = Vec::new();
        for ((_, text), file) in self.files.iter().zip(0..) {
            for block in parse(text, FileId(file))? {
                if block.is_tightening {
                    tightenings.push(block);
                    continue;
                }
                if templates.len() == MOST_TEMPLATES {
                    return Err(block.name.error(format!("the templates are past the limit of {MOST_TEMPLATES}")));
                }
                match templates.iter_mut().find(|earlier| earlier.name.text == block.name.text) {
                    None => templates.push(block),
                    Some(earlier) if self.is_bundled(earlier.name.file) => *earlier = block,
                    Some(earlier) => {
                        let message =
                            format!("{} is already defined in {}", block.name.text, self.origin(&earlier.name));
                        return Err(block.name.error(message).help("rename one of them, or `tighten` the first"));
                    }
                }
            }
        }
        let names = templates.iter().chain(&tightenings).map(|block| &block.name);
        let changed = names.filter(|name| name.file.index() >= BUNDLED.len()).cloned().collect();
        Ok((resolve(&templates, &tightenings, self.first_pack)?, changed))
    }
}

/// A query of a pack takes the place of a profile's query of the same name.
fn add_query(queries: &mut Vec<QueryRule>, query: QueryRule) -> Result<(), Error> {
    match queries.iter_mut().find(|earlier| earlier.name.eq_ignore_ascii_case(&query.name)) {
        None => queries.push(query),
        Some(earlier) if earlier.profile.is_some() => *earlier = query,
        Some(earlier) => {
            let error = Error::new(format!("the rule {} is already defined in {}", query.name, earlier.path));
            return Err(error.in_file(&query.path).with_help("rename one of the files"));
        }
    }
    Ok(())
}
