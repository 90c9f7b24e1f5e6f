//! A text that is open in the editor.

use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::positions::{Positions, Unit};
use super::uri;
use crate::api::Checker;
use crate::base::paths;
use crate::report::Diagnostic;
use crate::source::Source;

/// A larger text is checked when it is opened or saved, and not at each key.
pub const LIVE_BYTES: usize = 8 << 20;

pub struct Document {
    pub uri: Uri,
    /// `None` for a text that was never saved.
    pub path: Option<PathBuf>,
    pub version: i32,
    pub source: Source,
    /// A check is wanted, as soon as the editor has nothing more to say.
    pub is_due: bool,
    /// What the last check used, and found. A change to the text clears both.
    pub checked: Option<(Rc<Checker>, Vec<Diagnostic>)>,
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let path = uri::to_path(&item.uri.0);
        let name = path.as_ref().map_or_else(|| item.uri.to_string(), |path| paths::with_slashes(path));
        let source = Source::from_text(&name, item.text);
        Self { uri: item.uri, path, version: item.version, source, is_due: true, checked: None }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>, unit: Unit) {
        let text = &mut self.source.text;
        for change in changes {
            match change {
                TextDocumentContentChangeEvent::TextDocumentContentChangePartial(part) => {
                    if unit == Unit::Utf16 {
                        split_surrogate_pair(text, part.range.start);
                        split_surrogate_pair(text, part.range.end);
                    }
                    text.replace_range(Positions::new(text, unit).span(part.range).range(), &part.text);
                }
                TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole) => *text = whole.text,
            }
        }
        (self.version, self.checked) = (version, None);
        self.is_due = self.is_live();
    }

    pub fn is_live(&self) -> bool {
        self.source.text.len() <= LIVE_BYTES
    }
}

/// An edit may start or end between the two halves of a surrogate pair. Each half then becomes U+FFFD, as any lone half
/// does, so that the text keeps the length that it has in the editor.
fn split_surrogate_pair(text: &mut String, position: Position) {
    if text.is_ascii() || position.character == 0 {
        return;
    }
    let positions = Positions::new(text, Unit::Utf16);
    let start = positions.offset(position);
    // A position within a character stands for its start, which is also what the position before it stands for.
    let is_within = positions.offset(Position::new(position.line, position.character - 1)) == start;
    let character = text.get(start..).and_then(|rest| rest.chars().next());
    if let Some(pair) = character.filter(|it| is_within && it.len_utf16() == 2) {
        text.replace_range(start..start + pair.len_utf8(), "\u{fffd}\u{fffd}");
    }
}
