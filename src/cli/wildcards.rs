//! Expands `*` and `?` in paths, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

use glob::MatchOptions;

/// A pattern that matches nothing stays as it is, and so is reported as a path that cannot be read.
pub fn expand(paths: &mut Vec<PathBuf>) {
    *paths = paths.drain(..).flat_map(|path| matches(&path).unwrap_or_else(|| vec![path])).collect();
}

/// No name on Windows has a `*` or a `?` in it, but many have a bracket, which is no wildcard there.
fn matches(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !text.starts_with(r"\\?\"))?;
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    // What cannot be read is kept, for the check to report.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?;
    let found: Vec<PathBuf> = found.map(|entry| entry.unwrap_or_else(|cause| cause.path().to_owned())).collect();
    (!found.is_empty()).then_some(found)
}
