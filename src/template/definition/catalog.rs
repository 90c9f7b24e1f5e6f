//! All definitions in force, and the files that they come from.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use typed_index_collections::TiVec;

use super::bundled::BUNDLED;
use super::parser::{Block, parse};
use super::resolve::resolve;
use super::syntax::{Definition, InstanceSource, Model, Statement, Word};
use crate::error::Error;
use crate::source::Source;
use crate::template::ids::{MOST_TEMPLATES, TemplateId};
use crate::text::{FileId, TextError};
use crate::util::suggest;

const EXTENSION: &str = "tpl";

pub struct Catalog {
    /// Each file's path and text, the bundled ones first.
    files: Vec<(String, Cow<'static, str>)>,
    pub definitions: TiVec<TemplateId, Definition>,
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
        let mut catalog = Self { files, definitions: TiVec::new() };
        catalog.definitions = catalog.resolve().map_err(|error| catalog.error(error))?;
        Ok(catalog)
    }

    /// Whether a rule pack adds to a model's templates, or changes them.
    pub fn is_extended(&self, model: Model) -> bool {
        self.definitions.iter().any(|definition| definition.model == model && !self.is_bundled(definition.latest_file))
    }

    pub fn is_bundled(&self, file: FileId) -> bool {
        file.index() < BUNDLED.len()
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
        let mut error = Error::new(cause.message);
        if let Some(help) = cause.help {
            error = error.with_help(help);
        }
        match self.files.get(cause.file.index()) {
            Some((path, text)) => error.at(path, text, cause.span),
            None => error,
        }
    }

    /// A template of a pack takes the place of a bundled one of the same name.
    fn resolve(&self) -> Result<TiVec<TemplateId, Definition>, TextError> {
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
        resolve(&templates, &tightenings)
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
