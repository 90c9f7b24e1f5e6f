//! Guards a file that is repaired in place against the loss of an edit that is saved meanwhile.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::base::error::Error;
use crate::source;

/// The size of a file and the time of its last change, taken before the file is first read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(Option<(u64, Option<SystemTime>)>);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        Self(fs::metadata(path).ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
    }
}

/// The state of a file from which its repairs were worked out.
pub struct Original {
    stamp: Stamp,
    /// Some file systems count time in seconds, so an edit can leave the stamp as it was.
    digest: [u8; 32],
}

impl Original {
    pub fn new(stamp: Stamp, bytes: &[u8]) -> Self {
        Self { stamp, digest: Sha256::digest(bytes).into() }
    }

    /// The stamp is compared last because that is quick, which leaves the least time for an edit to go unseen.
    pub(super) fn require_unchanged(&self, path: &Path) -> io::Result<()> {
        let has_same_bytes = source::read_file(path).is_ok_and(|now| Sha256::digest(now)[..] == self.digest);
        if has_same_bytes && Stamp::of(path) == self.stamp {
            return Ok(());
        }
        Err(io::Error::other("it has changed since it was read, and is left as it is now"))
    }
}

/// Replacing a file takes only the right to write to its folder, and root may write to any file. So both the file's
/// permissions and the system's answer are needed.
pub fn require_writable(path: &Path) -> Result<(), Error> {
    let is_denied = || File::options().write(true).open(path).is_err_and(|it| it.kind() == ErrorKind::PermissionDenied);
    if fs::metadata(path).is_ok_and(|it| it.is_file() && (it.permissions().readonly() || is_denied())) {
        let error = Error::new("the file is read-only, and is left as it is");
        let help = "make it writable, or write the repaired file elsewhere with --output FILE";
        return Err(error.with_help(help).in_file(&path.display().to_string()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::OutputFile;
    use super::*;

    #[test]
    fn an_edit_that_is_saved_while_the_repair_is_written_is_kept_even_with_the_same_size_and_time() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.stp");
        fs::write(&path, "before").unwrap();
        let modified = fs::metadata(&path).unwrap().modified().unwrap();
        let output = OutputFile::in_place(&path, Original::new(Stamp::of(&path), b"before")).unwrap();
        let outcome = output.write(|out| {
            fs::write(&path, "edited")?;
            File::options().write(true).open(&path)?.set_modified(modified)?;
            out.write_all(b"repaired")
        });
        assert!(outcome.unwrap_err().message().contains("has changed since it was read"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "edited");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
