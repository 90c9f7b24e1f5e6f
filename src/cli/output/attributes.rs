//! Gives a new file what the file that it replaces has besides its content.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Copies the owner, the extended attributes and the permissions. On Linux an access control list is such an attribute.
pub fn copy(old: &Path, metadata: &fs::Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        copy_owner(metadata, new);
        copy_extended(old, new)?;
    }
    #[cfg(not(unix))]
    let _ = old;
    new.set_permissions(metadata.permissions())
}

/// Only root may give a file away, and others only to a group of their own, so a refusal is no fault.
#[cfg(unix)]
fn copy_owner(old: &fs::Metadata, new: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(unix)]
fn copy_extended(old: &Path, new: &File) -> io::Result<()> {
    use xattr::FileExt;
    const ACCESS_LIST: &str = "system.posix_acl_access";

    // A file system that has no extended attributes cannot list them.
    let Ok(names) = xattr::list(old) else { return Ok(()) };
    // The new file may have inherited a list from its folder, which would let in people whom the old file kept out.
    let _ = new.remove_xattr(ACCESS_LIST);
    for name in names {
        let copied = xattr::get(old, &name).and_then(|value| value.map_or(Ok(()), |it| new.set_xattr(&name, &it)));
        // The system keeps other attributes, such as security labels, for itself, and may refuse to have them set.
        let is_the_users = name == ACCESS_LIST || name.as_encoded_bytes().starts_with(b"user.");
        if let (Err(cause), true) = (copied, is_the_users) {
            return Err(io::Error::other(format!("its attribute {} cannot be kept: {cause}", name.display())));
        }
    }
    Ok(())
}
