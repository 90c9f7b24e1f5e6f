//! Finds the data sets that some paths stand for.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use crate::error::Error;

const EXTENSIONS: [&str; 10] = ["stp", "step", "p21", "stpz", "stpx", "stpxz", "ifc", "xml", "p28", "calls"];
/// Each counts only after one of the above: `march.stp.gz`.
const PACKED: [&str; 2] = ["gz", "zip"];
const VERSION_CONTROL: [&str; 3] = [".git", ".hg", ".svn"];

/// What a walk leaves out of a folder. A file that is named outright is always checked.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// Rooted at a canonical path.
    pub patterns: Option<Gitignore>,
    /// Canonical paths of files that are known to be something else, such as a library in RDF/XML.
    pub other_files: Vec<PathBuf>,
}

#[derive(Debug, Default)]
pub struct Selection {
    /// With their sizes. A file that several paths lead to is here once.
    pub files: Vec<(PathBuf, u64)>,
    pub unreadable: Vec<Error>,
    pub passed_over: usize,
    pub excluded: usize,
}

pub fn select(paths: &[PathBuf], filter: &Filter) -> Selection {
    let mut walk = Walk { filter, selection: Selection::default(), taken: HashSet::new() };
    for path in paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => walk.folder(path),
            // A pipe, as a shell makes for `<(…)`, has no canonical path.
            Ok(metadata) => walk.take(path, path.canonicalize().unwrap_or_else(|_| path.clone()), metadata.len()),
            Err(cause) => walk.fail(path, &cause),
        }
    }
    walk.selection
}

struct Walk<'a> {
    filter: &'a Filter,
    selection: Selection,
    taken: HashSet<PathBuf>,
}

impl Walk<'_> {
    fn take(&mut self, path: &Path, canonical: PathBuf, size: u64) {
        if self.taken.insert(canonical) {
            self.selection.files.push((path.to_owned(), size));
        }
    }

    fn fail(&mut self, path: &Path, cause: &io::Error) {
        let error = Error::new(format!("cannot be read: {cause}"));
        self.selection.unreadable.push(error.in_file(&path.display().to_string()));
    }

    fn folder(&mut self, root: &Path) {
        let before = (self.selection.passed_over, self.selection.excluded, self.selection.unreadable.len());
        let mut seen = HashSet::new();
        let mut has_data = false;
        // Links wait at the back, so that a file goes by its own name where it has one.
        let mut pending = VecDeque::from([(root.to_owned(), None)]);
        while let Some((path, known)) = pending.pop_front() {
            let target = known.map_or_else(|| path.canonicalize(), Ok).and_then(|real| Ok((real.metadata()?, real)));
            let (metadata, canonical) = match target {
                Ok(target) => target,
                Err(cause) if path == root || is_data_set(&path) || !path.is_symlink() => {
                    self.fail(&path, &cause);
                    continue;
                }
                Err(_) => {
                    self.selection.passed_over += 1;
                    continue;
                }
            };
            if metadata.is_dir() {
                if seen.insert(canonical.clone()) {
                    self.list(&path, &canonical, &mut pending);
                }
            } else if metadata.is_file() && is_data_set(&path) && !self.filter.other_files.contains(&canonical) {
                has_data = true;
                self.take(&path, canonical, metadata.len());
            } else {
                self.selection.passed_over += 1;
            }
        }
        if !has_data && self.selection.unreadable.len() == before.2 {
            let (others, excluded) = (self.selection.passed_over - before.0, self.selection.excluded - before.1);
            self.selection.unreadable.push(nothing_to_check(root, others, excluded));
        }
    }

    fn list(&mut self, folder: &Path, canonical: &Path, pending: &mut VecDeque<(PathBuf, Option<PathBuf>)>) {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(cause) => return self.fail(folder, &cause),
        };
        entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.file_name()));
        for entry in entries {
            let name = entry.file_name();
            if VERSION_CONTROL.iter().any(|known| name == *known) {
                continue;
            }
            let path = if folder == Path::new(".") { PathBuf::from(&name) } else { folder.join(&name) };
            let kind = entry.file_type().ok();
            let real = canonical.join(&name);
            if self.is_excluded(&real, kind.is_some_and(|kind| kind.is_dir())) {
                self.selection.excluded += 1;
            } else if kind.is_some_and(|kind| !kind.is_symlink()) {
                pending.push_front((path, Some(real)));
            } else {
                pending.push_back((path, None));
            }
        }
    }

    fn is_excluded(&self, path: &Path, is_folder: bool) -> bool {
        let patterns = self.filter.patterns.as_ref().filter(|patterns| path.starts_with(patterns.path()));
        patterns.is_some_and(|patterns| patterns.matched(path, is_folder).is_ignore())
    }
}

fn is_data_set(path: &Path) -> bool {
    let name = path.file_name().map(OsStr::to_string_lossy).unwrap_or_default().to_ascii_lowercase();
    let Some((stem, last)) = name.rsplit_once('.') else { return false };
    let extension = if PACKED.contains(&last) { stem.rsplit_once('.').map_or("", |split| split.1) } else { last };
    // macOS keeps the attributes of `a.stp` in `._a.stp` on other systems' disks.
    EXTENSIONS.contains(&extension) && !name.starts_with("._")
}

fn nothing_to_check(folder: &Path, others: usize, excluded: usize) -> Error {
    let message = match (others, excluded) {
        (0, 0) => "nothing to check in this folder".to_owned(),
        (_, 0) => format!("nothing to check in this folder ({others} passed over)"),
        _ => format!("nothing to check in this folder ({others} passed over, {excluded} excluded)"),
    };
    let help = format!(
        "a folder is searched for .{}, also with .gz or .zip added; name any other file outright",
        EXTENSIONS.join(", .")
    );
    Error::new(message).in_file(&folder.display().to_string()).with_help(help)
}
