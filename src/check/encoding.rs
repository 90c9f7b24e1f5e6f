//! What follows from an encoding that had to be guessed: a warning, and no safe repair that depends on the guess.

use crate::base::text::Span;
use crate::finding::fact::TableFact;
use crate::finding::{Applicability, Finding, Findings, Replacement};
use crate::source::{Encoding, EncodingFault, Source};

/// A word processor puts these in the place of plain quotes and spaces, so a repair may take them away.
const TYPOGRAPHY: [char; 9] = ['‘', '’', '‚', '“', '”', '„', '´', '\u{a0}', '\u{feff}'];

/// For a table or a file of calls. The readers of exchange files have findings of their own.
pub fn finding(source: &Source, is_table: bool) -> Option<Finding> {
    let finding = match (source.encoding, &source.encoding_fault) {
        (Encoding::Named(_), Some(EncodingFault::BadBytes { encoding })) => {
            let at = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
            let span = Span::new(at, source.text.ceil_char_boundary(at + 1));
            Finding::of(TableFact::BadBytes { encoding: encoding.to_string() }, span)
        }
        (Encoding::Detected(encoding), _) => {
            let (name, span) = (encoding.name(), source.first_foreign_character());
            let rest = source.text.get(span.start as usize..).unwrap_or_default();
            let words: String = rest.chars().take_while(|it| it.is_alphanumeric() || *it == ' ').take(30).collect();
            let words = if words.is_empty() { span.of(&source.text) } else { words.trim_end() };
            Finding::of(
                TableFact::GuessedEncoding { encoding: name.to_owned(), sample: words.to_owned(), is_table },
                span,
            )
        }
        (Encoding::Windows1252(_), _) => {
            let span = garbled_letters(&source.text)?;
            Finding::of(TableFact::GarbledLetters { letters: span.of(&source.text).to_owned(), is_table }, span)
        }
        _ => return None,
    };
    let span = cell_around(source, finding.span).unwrap_or(finding.span);
    Some(Finding { identity: Some("encoding".to_owned()), span, ..finding })
}

/// The first three characters in a row that no Western word has. A short name is too little for the detector to tell
/// its encoding, but it is enough to tell that Windows-1252 is doubtful.
fn garbled_letters(text: &str) -> Option<Span> {
    let is_western = |it: char| matches!(it, '\u{80}'..='\u{2dc}' | '\u{2013}'..='\u{2122}');
    let mut last = [(0, ' '); 3];
    text.char_indices().find_map(|(at, character)| {
        last = [last[1], last[2], (at, character)];
        let [a, b, c] = last.map(|(_, it)| it);
        let is_run = [a, b, c].into_iter().all(is_western) && [a, b, c].iter().any(|it| it.is_alphabetic());
        let has_sign_inside = a.is_alphabetic() && "•¶†‡‰".contains(b) && c.is_alphabetic();
        (is_run && ![a, b, c].contains(&'\u{a0}') || has_sign_inside).then(|| Span::new(last[0].0, at + c.len_utf8()))
    })
}

/// In a table, a finding's place stands for a whole cell.
fn cell_around(source: &Source, span: Span) -> Option<Span> {
    let (sheet, row, _) = source.grid.get()?.find(span)?;
    let cell = sheet.cells_of(row).iter().rfind(|cell| cell.span.start <= span.start)?;
    Some(sheet.place(row, cell.column))
}

/// Makes unsafe each repair that would garble the text for good if the guess at its encoding is wrong.
pub fn doubt_repairs(source: &Source, findings: &mut Findings) {
    if !source.encoding.is_guess() {
        return;
    }
    // Where each byte was read as one character, a character that a repair copies is written as the same byte again.
    let copies_bytes = source.undecoded.as_ref().is_some_and(|bytes| bytes.len() == source.text.chars().count());
    findings.change(
        |head| head.applicability() == Some(Applicability::Safe),
        |finding| {
            if let Some(patch) = &mut finding.patch
                && (patch.recodes
                    || patch.replacements.iter().any(|it| relies_on_guess(it, &source.text, copies_bytes)))
            {
                patch.applicability = Applicability::Unsafe;
            }
        },
    );
}

fn relies_on_guess(replacement: &Replacement, text: &str, copies_bytes: bool) -> bool {
    let foreign =
        |text: &str| -> String { text.chars().filter(|it| !it.is_ascii() && !TYPOGRAPHY.contains(it)).collect() };
    let written = replacement.span.of(text);
    let (old, new) = (foreign(written), foreign(&replacement.text));
    // In Shift_JIS, GBK and Big5, the second byte of a character may be that of a backslash.
    let before = text.get(..replacement.span.start as usize).unwrap_or_default();
    let may_split = written.starts_with('\\') && before.ends_with(|it: char| !it.is_ascii());
    // Part 21 writes a foreign character as an escape, and typography within a text is such a character.
    let escapes = !written.is_ascii() && replacement.text.matches("\\X").count() > written.matches("\\X").count();
    may_split || escapes || old != new || !old.is_empty() && (!copies_bytes || written.contains('\\'))
}
