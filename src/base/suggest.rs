//! Finds the name that was probably meant.

/// Longer texts are no names, and comparing them takes quadratic time.
const LONGEST_NAME: usize = 160;

fn folded(name: &str) -> String {
    name.trim().chars().map(|c| if matches!(c, ' ' | '-') { '_' } else { c.to_ascii_lowercase() }).collect()
}

/// The candidate closest to `written`, if one is close enough to offer. Of equals, the first.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest_by(written, candidates, |name| name)
}

/// As [`nearest`], for things that have a name.
pub fn nearest_by<'a, T>(
    written: &str,
    candidates: impl IntoIterator<Item = T>,
    name_of: impl Fn(&T) -> &'a str,
) -> Option<T> {
    if written.len() > LONGEST_NAME {
        return None;
    }
    let written = folded(written);
    let mut reach = (written.len() / 3).max(1);
    let mut best = None;
    for candidate in candidates {
        let name = name_of(&candidate);
        if name.len().abs_diff(written.len()) > reach {
            continue;
        }
        let distance = strsim::osa_distance(&written, &folded(name));
        if distance == 0 {
            return Some(candidate);
        }
        if distance <= reach {
            (best, reach) = (Some(candidate), distance - 1);
        }
    }
    best
}

/// Whether `written` is surely a slip for `meant`, and not another word: `kilometers`, but not `mole` for `mile`.
pub fn is_slip(written: &str, meant: &str) -> bool {
    if written.len().abs_diff(meant.len()) > 3 || written.len() > LONGEST_NAME {
        return false;
    }
    let (written, meant) = (folded(written), folded(meant));
    let is_near = |word: &str| {
        let distance = strsim::osa_distance(word, &meant);
        let is_substitution = strsim::hamming(word, &meant) == Ok(1);
        match meant.len() {
            0..=4 => distance == 0 || (distance == 1 && !is_substitution),
            5..=11 => distance <= 1,
            _ => distance <= 2,
        }
    };
    is_near(&written) || written.strip_suffix('s').is_some_and(is_near)
}
