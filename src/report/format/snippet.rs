//! The line of source that a finding is shown with.

use crate::base::text::Location;
use crate::base::visible::visible;

/// A line, safe to show, in three parts. An ellipsis stands where it is cut.
#[derive(Debug, PartialEq, Eq)]
pub struct Snippet {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Snippet {
    /// At most `width` characters, around the marked text. It is cut between words.
    pub fn of(location: &Location, width: usize) -> Self {
        let excerpt = &location.excerpt;
        let part = |range| -> Vec<char> {
            visible(&excerpt.text.get::<std::ops::Range<usize>>(range).unwrap_or_default().replace('\t', " "))
                .chars()
                .collect()
        };
        let before = part(0..excerpt.highlight.start);
        let marked = part(excerpt.highlight.clone());
        let after = part(excerpt.highlight.end..excerpt.text.len());

        let marked_room = marked.len().min(width.saturating_sub(before.len().min(width / 3)));
        let room = width.saturating_sub(marked_room);
        let after_length = if marked_room < marked.len() { 0 } else { after.len() };
        let before_room = before.len().min(room - after_length.min(room / 3));
        let after_room = after_length.min(room - before_room);

        let is_cut_before = excerpt.is_cut_before || before_room < before.len();
        let is_cut_after = excerpt.is_cut_after || after_room < after.len() || marked_room < marked.len();
        let before_room = before_room - usize::from(is_cut_before) * split_word(before.iter().rev(), before_room);
        let after_room = after_room - usize::from(is_cut_after) * split_word(after.iter(), after_room);
        let split = if marked_room < marked.len() { split_word(marked.iter(), marked_room) } else { 0 };
        let marked_room = if split < marked_room { marked_room - split } else { marked_room };
        let ellipsis = |is_cut: bool| is_cut.then_some(&'…');
        Self {
            before: ellipsis(is_cut_before).into_iter().chain(before.iter().skip(before.len() - before_room)).collect(),
            marked: marked.iter().take(marked_room).collect(),
            after: after.iter().take(after_room).chain(ellipsis(is_cut_after)).collect(),
        }
    }

    pub fn line(&self) -> String {
        format!("{}{}{}", self.before, self.marked, self.after)
    }
}

/// How many of the first characters that are kept belong to a word that goes on, or may go on, past them.
fn split_word<'a>(characters: impl Iterator<Item = &'a char> + Clone, kept: usize) -> usize {
    let is_inside = |character: &char| character.is_ascii_alphanumeric() || *character == '_';
    if !characters.clone().nth(kept).is_none_or(is_inside) {
        return 0;
    }
    characters.take(kept).fold(0, |length, character| if is_inside(character) { length + 1 } else { 0 })
}
