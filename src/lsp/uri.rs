//! Converts between paths and `file:` URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

use crate::util::paths;

pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    // A Windows path is written `/C:/data`.
    Some(if cfg!(windows) { path.trim_start_matches('/').into() } else { path.as_ref().into() })
}

pub fn of_path(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", paths::percent_encoded(path.trim_start_matches('/'))).parse().ok()
}
