//! Text inside XML or HTML.

use std::fmt;

use crate::util::visible::visible;

/// Displays a text so that it stays text, in an element or in an attribute in double quotes.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&quick_xml::escape::escape(visible(self.0)))
    }
}
