//! Finds templates by the words that a person has for them: `sortie`, `work order`, `product_usage`.

use super::catalog::Catalog;
use super::syntax::{Definition, Model, TemplateKind};
use crate::finding::one_of;

const MOST_SUGGESTIONS: usize = 3;
/// A shorter text is part of too many names.
const SHORTEST_PART: usize = 4;

impl Catalog {
    /// A help that names the templates which a word stands for, if there are any.
    pub fn suggest(&self, word: &str, model: Option<Model>) -> Option<String> {
        let word = plain(word);
        let candidates = self.definitions.iter().filter(|it| model.is_none_or(|model| it.model == model));
        let mut found: Vec<_> = candidates.filter_map(|it| Some((closeness(it, &word)?, it))).collect();
        let closest = found.iter().map(|(closeness, _)| *closeness).min()?;
        found.retain(|(closeness, _)| *closeness == closest);
        found.sort_by_key(|(_, it)| (it.model != Model::Ap239, it.kind != TemplateKind::Record));
        let names = found.iter().take(MOST_SUGGESTIONS).map(|(_, it)| format!("`{}`", it.name.text));
        Some(format!("did you mean {}?", one_of(names)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Called,
    PartOfName,
}

fn closeness(definition: &Definition, word: &str) -> Option<Closeness> {
    let name = &definition.name.text;
    let without_verb = name.split_once('_').map(|(_, rest)| rest);
    let mut words = definition.keywords.iter().chain(&definition.noun).map(String::as_str).chain(without_verb);
    if words.any(|known| plain(known) == word) {
        return Some(Closeness::Called);
    }
    (word.len() >= SHORTEST_PART && plain(name).contains(word)).then_some(Closeness::PartOfName)
}

/// The same for `Work orders` and `work_order`.
fn plain(word: &str) -> String {
    let letters: String = word.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    letters.trim_end_matches('s').to_owned()
}
