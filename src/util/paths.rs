//! Names a file in the same way whatever the working directory.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

/// An absolute path through no linked folder. The file itself may be a link, and need not exist. What follows the
/// last folder on the way is kept as it is, such as a zip and the name of a member.
pub fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // A path that ends in `..` has no name of its own to keep.
    let kept_parts = usize::from(absolute.file_name().is_some());
    let through_folder = || {
        let folder = absolute.ancestors().skip(kept_parts).find(|folder| folder.is_dir())?;
        let mut resolved = folder.canonicalize().ok()?;
        resolved.extend(absolute.strip_prefix(folder).ok()?);
        Some(resolved)
    };
    through_folder().unwrap_or(absolute)
}

/// The zip that a path such as `march.zip/a.stp` leads into.
pub fn enclosing_file(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|ancestor| ancestor.is_file())
}

pub fn file_name(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// The way from a resolved folder to a file, with `/` between its parts.
pub fn relative_to(folder: &Path, file: &Path) -> String {
    let file = resolved(file);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> =
        up.chain(file.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy()).collect();
    parts.join("/")
}

pub fn working_directory() -> PathBuf {
    Path::new(".").canonicalize().unwrap_or_default()
}

/// A path as it may stand in a URI.
pub fn percent_encoded(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
