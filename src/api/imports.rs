//! Finds what an XSD imports, by namespace among the files beside it. A `schemaLocation` is never followed.

use std::path::Path;

use super::files::Files;
use crate::source::Source;
use crate::step::forms::domain::xsd;

/// What is not found is left out, and loading the schema then says so at the line of the import.
pub fn beside(path: &Path, schema: &Source, files: &dyn Files) -> Vec<Source> {
    let Some((own, mut wanted)) = xsd::namespaces(&schema.text).filter(|(_, wanted)| !wanted.is_empty()) else {
        return Vec::new();
    };
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut paths = files.under(folder).and_then(Result::ok).unwrap_or_default();
    let is_beside = |other: &Path| other.parent() == Some(folder) || other.parent() == path.parent();
    paths.retain(|it| {
        is_beside(it) && it.file_name() != path.file_name() && it.extension().is_some_and(|it| it == "xsd")
    });
    paths.sort();
    let sources = paths.iter().filter_map(|path| files.open(path).ok());
    let mut candidates: Vec<_> = sources.filter_map(|source| Some((xsd::namespaces(&source.text)?, source))).collect();
    candidates.retain(|((namespace, _), _)| *namespace != own);
    let mut found = Vec::new();
    while let Some(namespace) = wanted.pop() {
        if let Some(((_, imports), source)) =
            candidates.extract_if(.., |((it, _), _)| *it == namespace).reduce(|first, _| first)
        {
            wanted.extend(imports);
            found.push(source);
        }
    }
    found
}
