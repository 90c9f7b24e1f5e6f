//! How well a header fits a role, by the words of `rules/tables/headers.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

static WORDS: LazyLock<BTreeMap<String, Vec<String>>> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../rules/tables/headers.toml")).expect("the bundled headers.toml is sound")
});

/// The words of a header in small letters: `AircraftID` and `aircraft_id` both give `aircraft` and `id`.
pub fn of(header: &str) -> Vec<String> {
    let (mut words, mut before) = (vec![String::new()], ' ');
    let afters = header.chars().skip(1).chain([' ']);
    for (character, after) in header.chars().zip(afters) {
        let starts_word = character.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        if !character.is_alphanumeric() || starts_word {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.extend(character.to_lowercase());
        }
        before = character;
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Less is better: a header that is one of the role's names comes before a header that only holds one.
pub fn misfit(role: &str, header: &str) -> Option<(bool, usize)> {
    let (words, names) = (of(header), WORDS.get(role)?);
    let whole = words.concat();
    if let Some(index) = names.iter().position(|name| name.replace(' ', "") == whole) {
        return Some((false, index));
    }
    let holds = |name: &String| {
        let wanted = of(name);
        let run_together = name.replace(' ', "");
        // A short word such as `in` or `no` is part of too many other headers.
        let is_telling = run_together.len() > 3 || role == "work" || role == "value";
        is_telling && words.windows(wanted.len()).any(|it| it == wanted)
            || run_together.len() > 6 && whole.contains(&run_together)
    };
    names.iter().position(holds).map(|index| (true, index))
}
