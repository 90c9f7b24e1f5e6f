//! Converts between paths and `file:` URIs. Editors differ in what they escape, so any character is taken as it comes.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::percent_decode_str;

use crate::base::paths;

/// Nothing for another scheme, and for a file on another host that this system has no path to.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    path_text(uri, cfg!(windows)).map(PathBuf::from)
}

fn path_text(uri: &str, is_windows: bool) -> Option<String> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest),
    };
    let [host, path] = [host, path].map(|part| percent_decode_str(part).decode_utf8_lossy());
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    match (is_windows, is_local) {
        (false, true) => Some(path.into_owned()),
        (false, false) => None,
        // A path with a drive is written `/C:/data`, and some editors write a share as `////server/share`.
        (true, true) if path.starts_with("//") => Some(path.replace('/', "\\")),
        (true, true) => Some(path.trim_start_matches('/').replace('/', "\\")),
        (true, false) => Some(format!("//{host}{path}").replace('/', "\\")),
    }
}

pub fn of_path(path: &Path) -> Option<Uri> {
    Some(paths::uri(&paths::with_slashes(&std::path::absolute(path).ok()?)).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_is_a_share_on_windows_and_no_local_path_elsewhere() {
        let both = |uri| (path_text(uri, false), path_text(uri, true));
        let (share, drive) = (Some(r"\\depot\data\a b.stp".to_owned()), Some(r"c:\a[1].stp".to_owned()));
        assert_eq!(both("file://depot/data/a%20b.stp"), (None, share));
        assert_eq!(both("file:///c%3A/a[1].stp"), (Some("/c:/a[1].stp".to_owned()), drive));
        assert_eq!(both("file://localhost/a.stp").0, both("FILE:/a.stp").0);
        assert_eq!(both("untitled:Untitled-1"), (None, None));
    }
}
