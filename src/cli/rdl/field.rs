//! The layout that `plcs rdl info` and `plcs rdl show` share.

use crate::base::visible::visible;

/// A heading, and its entries in a column beside it.
pub fn write_field<T: AsRef<str>>(
    out: &mut dyn std::io::Write,
    heading: &str,
    entries: impl IntoIterator<Item = T>,
) -> std::io::Result<()> {
    let headings = std::iter::once(heading).chain(std::iter::repeat(""));
    headings.zip(entries).try_for_each(|(heading, entry)| writeln!(out, "  {heading:<12} {}", visible(entry.as_ref())))
}
