//! What readers and checks report: plain data, placed by a file's id and a span.

mod code;
mod explanation;
pub mod fact;
mod gist;
mod list;
mod pack;
mod particulars;
mod patch;
pub mod policy;
mod repeats;
mod stream;
pub mod wording;

use std::sync::Arc;

pub use code::{Code, Severity};
pub use gist::{Gist, Particular};
pub use list::{Findings, Position};
pub use pack::{Head, Packed, Site};
pub use patch::{Applicability, Patch, Replacement};
pub use repeats::Repeats;

use self::fact::Fact;
use crate::base::text::{FileId, Span};
use crate::base::visible::visible;

/// In characters.
const LONGEST_QUOTE: usize = 80;

/// One finding, as a check builds it. Where there can be many, they are kept in [`Findings`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub file: FileId,
    pub span: Span,
    /// What is so. [`Self::word`] turns it into the message, the label and the help. A parser gives those texts itself.
    pub fact: Option<Arc<Fact>>,
    pub message: String,
    /// A few words under the marked text.
    pub label: Option<String>,
    pub help: Option<String>,
    pub related: Vec<Related>,
    pub patch: Option<Box<Patch>>,
    /// The index of the instance that holds the text. The checker derives `instance`, `record` and `identity` from
    /// it, where they are not set.
    pub subject: Option<u32>,
    /// The index of the instance that has the fault, where that is not the subject: a shared owner, say.
    pub cause: Option<u32>,
    pub instance: Option<String>,
    pub template: Option<String>,
    pub parameter: Option<String>,
    /// The broken rule of a schema or of a pack.
    pub rule: Option<Arc<str>>,
    /// The business record, as a person names it: `product usage 'SORTIE-17'`.
    pub record: Option<String>,
    /// What a baseline knows the finding by. It holds no line and no instance name.
    pub identity: Option<String>,
    /// Tells apart the findings of one code on one instance, in the identity: an attribute's or a rule's name.
    pub aspect: Option<String>,
    /// The records that the fault touches, where a baseline is to know them.
    pub users: Vec<Arc<str>>,
}

/// What [`Finding::users`] holds. A baseline must be compared with what the release that wrote it would have named.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum NamedUsers {
    #[default]
    None,
    /// The records that use a faulty instance.
    Records,
    /// Also the rows for which one finding on a table or a column stands.
    RecordsAndRows,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    pub file: FileId,
    pub span: Span,
    pub message: String,
}

impl Finding {
    /// The span is of the file that is being checked, as are those given to [`Self::related`] and [`Self::patch`].
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.default_severity(),
            file: FileId::CURRENT,
            span,
            fact: None,
            message: message.into(),
            label: None,
            help: None,
            related: Vec::new(),
            patch: None,
            subject: None,
            cause: None,
            instance: None,
            template: None,
            parameter: None,
            rule: None,
            record: None,
            identity: None,
            aspect: None,
            users: Vec::new(),
        }
    }

    /// A finding that has no words yet.
    pub fn of(fact: impl Into<Fact>, span: Span) -> Self {
        let fact = fact.into();
        let finding = Self::new(fact.code(), span, String::new());
        Self { fact: Some(Arc::new(fact)), ..finding }
    }

    /// Adds a second place, whose note comes from the wording of the fact.
    pub fn see(self, span: Span) -> Self {
        self.related(span, String::new())
    }

    pub fn identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    pub fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// It may have several lines, of which the indented ones are to be pasted. So any text from the file must be
    /// [`quoted`], which spells out its line breaks.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Related { file: FileId::CURRENT, span, message: message.into() });
        self
    }

    pub fn patch(self, patch: impl Into<Option<Patch>>) -> Self {
        Self { patch: patch.into().map(Box::new), ..self }
    }

    /// A patch of one replacement, after which the data means what it meant.
    pub fn safe_patch(self, span: Span, text: impl Into<String>) -> Self {
        self.patch(Patch::safe([(span, text.into())]))
    }

    /// A patch of one replacement, which a person should confirm.
    pub fn unsafe_patch(self, span: Span, text: impl Into<String>) -> Self {
        self.patch(Patch::guessed([(span, text.into())]))
    }

    pub fn on(self, instance: impl Into<u32>) -> Self {
        Self { subject: Some(instance.into()), ..self }
    }

    pub fn parameter(self, parameter: impl Into<String>) -> Self {
        Self { parameter: Some(parameter.into()), ..self }
    }

    pub fn rule(self, rule: &str) -> Self {
        Self { rule: Some(rule.into()), ..self }
    }

    pub fn aspect(self, aspect: impl Into<String>) -> Self {
        Self { aspect: Some(aspect.into()), ..self }
    }

    /// Its own place, those of its notes, and those that its patch changes.
    pub fn places(&self) -> impl Iterator<Item = (FileId, Span)> {
        let edits = self.patch.iter().flat_map(|patch| &patch.replacements).map(|it| (self.file, it.span));
        std::iter::once((self.file, self.span))
            .chain(self.related.iter().map(|note| (note.file, note.span)))
            .chain(edits)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// A text from a file, in quotes, and cut where it would drown a message.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len().min(LONGEST_QUOTE) + 2);
    push_quoted(&mut quoted, text);
    quoted
}

pub fn push_quoted(out: &mut String, text: &str) {
    let cut = (text.len() > LONGEST_QUOTE).then(|| text.char_indices().nth(LONGEST_QUOTE)).flatten();
    match cut {
        Some((cut, _)) => out.extend(["'", &visible(&text[..cut]), "…'"]),
        None => out.extend(["'", &visible(text), "'"]),
    }
}

/// `a part`, `an Activity_method`.
pub fn with_article(noun: &str) -> String {
    let lower = noun.to_ascii_lowercase();
    let takes_an =
        lower.starts_with(['a', 'e', 'i', 'o', 'u']) && !lower.starts_with("uni") && !lower.starts_with("us");
    format!("{} {noun}", if takes_an || lower.starts_with("hour") { "an" } else { "a" })
}

/// `a, b or c`.
pub fn one_of<T: AsRef<str>>(choices: impl IntoIterator<Item = T>) -> String {
    listed(choices, "or")
}

/// `a, b and c`.
pub fn all_of<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    listed(items, "and")
}

fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let items: Vec<T> = items.into_iter().collect();
    let names: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
        None => String::new(),
    }
}
