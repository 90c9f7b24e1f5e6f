//! A gate that is published as a zip: its `plcs.toml`, and all that this names.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use super::FILE_NAME;
use crate::api::files::Files;
use crate::base::error::Error;
use crate::base::paths;
use crate::source::{Allowance, Archive};

/// A member goes by the path of the zip and then its own, as in `gate.zip/rules/fleet.tpl`.
pub struct ZippedGate {
    pub path: PathBuf,
    archive: Archive,
    allowance: Allowance,
    /// The index of each member, by its path within the zip.
    members: BTreeMap<PathBuf, usize>,
}

impl ZippedGate {
    pub fn new(path: &Path, archive: Archive, allowance: Allowance) -> Result<Self, Error> {
        let mut members = BTreeMap::new();
        for (index, member) in archive.members.iter().enumerate() {
            let refuse = |fault: &str| Error::new(format!("the member '{}' {fault}", member.name));
            let inner = confined(&member.parts().collect::<PathBuf>()).ok_or_else(|| refuse("leaves the zip"))?;
            // A link may stand for a folder of rules, which would be passed over in silence.
            if member.is_link() {
                return Err(refuse("is a link").with_help("pack the file itself"));
            }
            if members.insert(inner, index).is_some() {
                return Err(refuse("is in the zip twice"));
            }
        }
        Ok(Self { path: path.to_owned(), archive, allowance, members })
    }

    /// Finds `plcs.toml` at the top, or else in a folder at the top, where zipping a whole folder puts it.
    pub fn configuration(&self) -> Result<PathBuf, Error> {
        let at_depth = |depth: usize| {
            let found = self.members.keys().filter(|it| it.ends_with(FILE_NAME) && it.components().count() == depth);
            Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        match at_depth(1).or_else(|| at_depth(2)).as_deref() {
            Some([only]) => Ok(self.path.join(only)),
            Some(_) => Err(Error::new(format!("several folders of the zip have a {FILE_NAME}"))),
            None => Err(Error::new(format!("the zip has no {FILE_NAME} at its top"))),
        }
    }

    /// Returns the path within the zip, or an error if `path` leads out of it.
    pub fn inner(&self, path: &Path) -> Result<PathBuf, Error> {
        path.strip_prefix(&self.path).ok().and_then(confined).ok_or_else(|| {
            let written = paths::with_slashes(path.strip_prefix(&self.path).unwrap_or(path));
            Error::new(format!("the path '{written}' leaves the zip"))
                .with_help("a gate in a zip must hold all that it names")
                .in_file(&paths::with_slashes(&self.path))
        })
    }
}

/// Resolves each `.` and `..`. Returns nothing if the path is absolute, or climbs above its start.
fn confined(path: &Path) -> Option<PathBuf> {
    let mut inner = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => inner.push(name),
            Component::CurDir => {}
            Component::ParentDir if inner.pop() => {}
            _ => return None,
        }
    }
    Some(inner)
}

impl Files for ZippedGate {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        let inner = self.inner(path)?;
        let name = paths::with_slashes(&self.path.join(&inner));
        let member = self.members.get(&inner).and_then(|index| self.archive.members.get(*index));
        let member = member.ok_or_else(|| Error::new("cannot be read: it is not in the zip").in_file(&name))?;
        let bytes = self.archive.read(member, &self.allowance).map_err(|error| error.in_file(&name))?;
        Ok((name, bytes))
    }

    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        let folder = self.inner(path).ok().filter(|folder| !self.members.contains_key(folder))?;
        let inside: Vec<&Path> = self.members.keys().filter_map(|member| member.strip_prefix(&folder).ok()).collect();
        let is_shown = |path: &&&Path| !path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
        let shown = inside.iter().filter(is_shown).map(|path| self.path.join(&folder).join(path));
        (!inside.is_empty()).then(|| Ok(shown.collect()))
    }
}

/// The members of some gates, and for any other path the files that those gates lie among.
pub struct WithGates<'a> {
    pub gates: &'a [ZippedGate],
    pub others: &'a dyn Files,
}

impl WithGates<'_> {
    fn holder(&self, path: &Path) -> &dyn Files {
        match self.gates.iter().find(|gate| path.starts_with(&gate.path)) {
            Some(gate) => gate,
            None => self.others,
        }
    }
}

impl Files for WithGates<'_> {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        self.holder(path).read(path)
    }

    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        self.holder(path).under(path)
    }
}
