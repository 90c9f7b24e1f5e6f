//! Names a file in the same way whatever the working directory, and whatever the system.

use std::borrow::Cow;
use std::io;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// The path that the system itself knows a file by. On Windows that has the letter case of the disk, and comes with a
/// `\\?\` before it, which is dropped: no other path of a run has it, and nor does a person or a URI know it.
#[expect(clippy::disallowed_methods, reason = "this is what stands in for it")]
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    let canonical = path.canonicalize()?;
    Ok(canonical.to_str().and_then(without_verbatim_prefix).map_or(canonical, PathBuf::from))
}

fn without_verbatim_prefix(path: &str) -> Option<String> {
    let rest = path.strip_prefix(r"\\?\")?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}")),
        None => (rest.get(1..2) == Some(":")).then(|| rest.to_owned()),
    }
}

/// An absolute path through no linked folder. The file itself may be a link, and need not exist. What follows the
/// last folder on the way is kept as it is, such as the name of a member after that of its zip.
pub fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // A path that ends in `..` has no name of its own to keep.
    let kept_parts = usize::from(absolute.file_name().is_some());
    let is_folder = |(index, start): &(usize, &Path)| *index >= kept_parts && start.is_dir();
    // Windows finds a file by its name in any letter case, and only the canonical name says which is its own.
    let may_differ_in_case = |start: &Path| cfg!(windows) && start.is_file() && !start.is_symlink();
    let start = absolute.ancestors().enumerate().find(|it| is_folder(it) || may_differ_in_case(it.1));
    start.and_then(|(_, start)| with_canonical_start(&absolute, start)).unwrap_or(absolute)
}

/// As [`resolved`], and through no linked file either.
pub fn without_links(path: &Path) -> PathBuf {
    let resolved = resolved(path);
    let file = resolved.ancestors().find(|start| start.is_file());
    file.and_then(|file| with_canonical_start(&resolved, file)).unwrap_or(resolved)
}

fn with_canonical_start(path: &Path, start: &Path) -> Option<PathBuf> {
    let mut joined = canonical(start).ok()?;
    joined.extend(path.strip_prefix(start).ok()?);
    Some(joined)
}

/// The zip that a path such as `march.zip/a.stp` leads into.
pub fn enclosing_file(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|ancestor| ancestor.is_file())
}

pub fn file_name(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// The way from a resolved folder to a file, with `/` between its parts. No way leads to another drive or share, so
/// a file there keeps its whole path: `D:/data/march.stp`.
pub fn relative_to(folder: &Path, file: &Path) -> String {
    let file = resolved(file);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return with_slashes(&file);
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> =
        up.chain(file.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy()).collect();
    parts.join("/")
}

/// How a report names a path, so that it is the same on every system.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

pub fn working_directory() -> PathBuf {
    canonical(Path::new(".")).unwrap_or_default()
}

/// A path as it may stand in a URI.
pub fn percent_encoded(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(path, ESCAPED).to_string()
}

/// The URI of a path that is written with `/`. That of a relative path is relative too.
pub fn uri(path: &str) -> String {
    match path.split_once(":/") {
        _ if path.starts_with("//") => format!("file:{}", percent_encoded(path)),
        _ if path.starts_with('/') => format!("file://{}", percent_encoded(path)),
        Some((drive, rest)) if cfg!(windows) && drive.len() == 1 => {
            format!("file:///{drive}:/{}", percent_encoded(rest))
        }
        _ => percent_encoded(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wine names a share by the drive that its folder is on, so no test of the program for Windows comes here.
    #[test]
    fn a_share_is_named_as_a_person_and_a_uri_name_it() {
        assert_eq!(without_verbatim_prefix(r"\\?\UNC\depot\plcs\a b.stp").unwrap(), r"\\depot\plcs\a b.stp");
        assert_eq!(without_verbatim_prefix(r"\\?\D:\a.stp").unwrap(), r"D:\a.stp");
        assert_eq!(without_verbatim_prefix(r"\\?\Volume{1}\a.stp"), None);
        assert_eq!(uri("//depot/plcs/a b.stp"), "file://depot/plcs/a%20b.stp");
    }
}
