//! Finds the files that some paths stand for.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use super::input::Input;
use super::names::{Kind, VERSION_CONTROL};
use crate::base::error::Error;
use crate::base::paths;

/// What a walk leaves out of a folder. A file that is named outright is always checked.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// Those of each configuration, rooted at a canonical path.
    pub patterns: Vec<Gitignore>,
    /// Canonical paths of files that are known to be something else, such as a library in RDF/XML.
    pub other_files: Vec<PathBuf>,
}

impl Filter {
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let mut patterns = self.patterns.iter().filter(|patterns| path.starts_with(patterns.path()));
        patterns.any(|patterns| patterns.matched(path, is_folder).is_ignore())
    }
}

#[derive(Debug, Default)]
pub struct Selection {
    /// A file that several paths lead to is here once.
    pub files: Vec<File>,
    /// The inputs that came as bytes.
    pub given: Vec<Input>,
    /// The folders that were named, and could be read throughout.
    pub folders: Vec<Folder>,
    pub unreadable: Vec<Error>,
    pub passed_over: Vec<String>,
    pub excluded: usize,
    /// The filter holds for the members of zips too.
    pub filter: Filter,
}

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub size: u64,
    /// Whether it was asked for outright, and not only found in a folder.
    pub is_named: bool,
    /// What to check in place of what the path holds.
    pub bytes: Option<Vec<u8>>,
}

/// What a folder gave. Whether it has anything to check is known only once its files are opened.
#[derive(Debug, Default)]
pub struct Folder {
    pub path: PathBuf,
    /// Indices into the selection's files.
    pub files: Vec<usize>,
    pub passed_over: usize,
    pub excluded: usize,
}

impl Selection {
    /// The size of each file, and of each input that came as bytes.
    pub fn sizes(&self) -> impl Iterator<Item = u64> {
        self.files.iter().map(|file| file.size).chain(self.given.iter().map(|input| input.size))
    }
}

impl Input {
    pub(super) fn of_file(File { path, size, is_named, bytes }: File) -> Self {
        let mut input = match bytes {
            Some(bytes) => Self::in_place_of(path, bytes),
            None => Self::on_disk(path, size),
        };
        (input.size, input.is_named) = (size, is_named);
        input
    }
}

pub fn select(paths: &[PathBuf], filter: Filter) -> Selection {
    let selection = Selection { filter, ..Selection::default() };
    let mut walk = Walk { selection, taken: HashMap::new(), others: BTreeMap::new() };
    for path in paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => walk.folder(path),
            Ok(metadata) => {
                // A pipe, as a shell makes for `<(…)`, has no canonical path.
                let index = walk.take(path, paths::canonical(path).unwrap_or_else(|_| path.clone()), metadata.len());
                walk.selection.files[index].is_named = true;
            }
            Err(cause) => walk.fail(path, &cause),
        }
    }
    let others = walk.others.iter().filter(|(canonical, _)| !walk.taken.contains_key(*canonical));
    walk.selection.passed_over = others.map(|(_, path)| paths::with_slashes(path)).collect();
    walk.selection
}

struct Walk {
    selection: Selection,
    /// The index of each file of the selection, by its canonical path.
    taken: HashMap<PathBuf, usize>,
    /// The files that are passed over unless another path leads to them, by their canonical paths.
    others: BTreeMap<PathBuf, PathBuf>,
}

impl Walk {
    fn take(&mut self, path: &Path, canonical: PathBuf, size: u64) -> usize {
        *self.taken.entry(canonical).or_insert_with(|| {
            self.selection.files.push(File { path: path.to_owned(), size, is_named: false, bytes: None });
            self.selection.files.len() - 1
        })
    }

    fn fail(&mut self, path: &Path, cause: &io::Error) {
        let error = Error::new(format!("cannot be read: {cause}"));
        self.selection.unreadable.push(error.in_file(&paths::with_slashes(path)));
    }

    fn folder(&mut self, root: &Path) {
        let excluded_before = self.selection.excluded;
        let unreadable_before = self.selection.unreadable.len();
        let mut folder = Folder { path: root.to_owned(), ..Folder::default() };
        let mut seen = HashSet::new();
        // Links wait at the back, so that a file goes by its own name where it has one.
        let mut pending = VecDeque::from([(root.to_owned(), None)]);
        while let Some((path, known)) = pending.pop_front() {
            let is_chosen = Kind::of(&paths::file_name(&path)) != Kind::Other;
            let target =
                known.map_or_else(|| paths::canonical(&path), Ok).and_then(|real| Ok((real.metadata()?, real)));
            let (metadata, canonical) = match target {
                Ok(target) => target,
                Err(cause) if path == root || is_chosen || !path.is_symlink() => {
                    self.fail(&path, &cause);
                    continue;
                }
                Err(_) => {
                    folder.passed_over += 1;
                    self.others.entry(paths::resolved(&path)).or_insert(path);
                    continue;
                }
            };
            if metadata.is_dir() {
                if seen.insert(canonical.clone()) {
                    self.list(&path, &canonical, &mut pending);
                }
            } else if metadata.is_file() && is_chosen && !self.selection.filter.other_files.contains(&canonical) {
                folder.files.push(self.take(&path, canonical, metadata.len()));
            } else {
                folder.passed_over += 1;
                self.others.entry(canonical).or_insert(path);
            }
        }
        if self.selection.unreadable.len() == unreadable_before {
            folder.excluded = self.selection.excluded - excluded_before;
            self.selection.folders.push(folder);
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
            if self.selection.filter.excludes(&real, kind.is_some_and(|kind| kind.is_dir())) {
                self.selection.excluded += 1;
            } else if kind.is_some_and(|kind| !kind.is_symlink()) {
                pending.push_front((path, Some(real)));
            } else {
                pending.push_back((path, None));
            }
        }
    }
}
