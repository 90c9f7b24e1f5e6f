//! Text inside XML or HTML.

use std::fmt;

use crate::base::visible::visible;

/// Displays a text so that it stays text, in an element or in an attribute in double quotes.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&quick_xml::escape::escape(visible(self.0)))
    }
}

/// Escapes a text, and sets what stands between a pair of backticks as code.
pub fn with_code(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return Escaped(text).to_string();
    }
    let parts = text.split('`').map(Escaped).zip([false, true].into_iter().cycle());
    parts.map(|(part, is_code)| if is_code { format!("<code>{part}</code>") } else { part.to_string() }).collect()
}
