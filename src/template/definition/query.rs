//! A rule over many records as it is written: a `.sql` file, whose opening comments say what it is.

use std::path::Path;

use super::bundled::Profile;
use crate::base::error::Error;
use crate::base::text::Span;
use crate::finding::Severity;

const FIRST_LINE: &str = "-- plcs-rules 1";

#[derive(Debug, Clone)]
pub struct QueryRule {
    pub name: String,
    pub path: String,
    pub text: String,
    pub profile: Option<Profile>,
    pub severity: Severity,
    pub about: Option<String>,
    pub help: Option<String>,
    /// A run with no period leaves the rule out, and does not report it as not checked.
    pub is_only_for_periods: bool,
    /// The first line after the opening comments.
    pub opening: Span,
}

impl QueryRule {
    /// The name of the rule that a file would hold, if it is a `.sql` file.
    pub fn name_of(path: &str) -> Option<&str> {
        let path = Path::new(path);
        path.extension().filter(|it| it.eq_ignore_ascii_case("sql")).and(path.file_stem()?.to_str())
    }

    /// The version of the language that a text's first line asks for. A text with none is no rule.
    pub fn version(text: &str) -> Option<&str> {
        Some(text.lines().next()?.trim().strip_prefix("--")?.trim_start().strip_prefix("plcs-rules")?.trim())
    }

    pub fn parse(path: &str, text: &str, profile: Option<Profile>) -> Result<Self, Error> {
        let fault = |message: &str, offset: usize| Error::new(message).at(path, text, Span::at(offset));
        if Self::version(text) != Some("1") {
            return Err(fault(&format!("this plcs reads only queries that begin with `{FIRST_LINE}`"), 0));
        }
        let mut rule = Self {
            name: Self::name_of(path).unwrap_or_default().to_owned(),
            path: path.to_owned(),
            text: text.to_owned(),
            profile,
            severity: Severity::Error,
            about: None,
            help: None,
            is_only_for_periods: false,
            opening: Span::default(),
        };
        let (mut offset, mut is_in_block) = (0, false);
        for line in text.split_inclusive('\n') {
            if is_in_block || line.trim_start().starts_with("/*") {
                is_in_block = !line.contains("*/");
                if is_in_block || line.trim_end().ends_with("*/") {
                    offset += line.len();
                    continue;
                }
            }
            let comment = line.trim().strip_prefix("--");
            if comment.is_none() && !line.trim().is_empty() {
                rule.opening = Span::new(offset, offset + line.trim_end().len());
                break;
            }
            let (key, value) = comment.and_then(|it| it.split_once(':')).unwrap_or_default();
            let joined = |earlier: Option<String>| Some(earlier.map_or(String::new(), |it| it + " ") + value.trim());
            match (key.trim().to_ascii_lowercase().as_str(), value.trim()) {
                ("about", _) => rule.about = joined(rule.about),
                ("help", _) => rule.help = joined(rule.help),
                ("severity", "error") => rule.severity = Severity::Error,
                ("severity", "warning") => rule.severity = Severity::Warning,
                ("severity", _) => return Err(fault("the severity is `error` or `warning`", offset)),
                ("without-period", "skip") => rule.is_only_for_periods = true,
                ("without-period", _) => return Err(fault("`without-period` takes only `skip`", offset)),
                _ => {}
            }
            offset += line.len();
        }
        Ok(rule)
    }

    /// The note on a `.sql` file that is no rule.
    pub fn passed_over(path: &str) -> Error {
        Error::new("passed over, since it is not marked as a rule")
            .in_file(path)
            .with_help(format!("a rule's first line is `{FIRST_LINE}`"))
    }

    /// The text after the opening comments.
    pub fn statement(&self) -> &str {
        self.text.get(self.opening.start as usize..).unwrap_or_default()
    }

    /// Whether the query may read a table. It cannot without having the name in its text.
    pub fn mentions(&self, table: &str) -> bool {
        self.statement().to_ascii_lowercase().contains(&table.to_ascii_lowercase())
    }
}
